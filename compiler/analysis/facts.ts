import type { Component, Program } from "../ir/program.js";
import { EffectAnalysis } from "./effects.js";
import { VolatilityAnalysis } from "./volatility.js";
import { ProgramWiring } from "./wiring.js";

/** The analyses that need the whole program. Each works only when asked, and remembers its answers for one pass. */
export class Facts {
  readonly wiring: ProgramWiring;
  readonly volatility: VolatilityAnalysis;

  constructor(readonly program: Program) {
    this.wiring = new ProgramWiring(program);
    this.volatility = new VolatilityAnalysis(this.wiring);
  }

  effects(component: Component): EffectAnalysis {
    return new EffectAnalysis(this.wiring.of(component), this.volatility);
  }
}
