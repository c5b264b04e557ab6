import { memoized } from "../ir/collections.js";
import type { Component, Program } from "../ir/program.js";
import { EffectAnalysis } from "./effects.js";
import { ObserverAnalysis } from "./observers.js";
import { VolatilityAnalysis } from "./volatility.js";
import { ProgramWiring } from "./wiring.js";

/** The analyses that need the whole program. Each works only when asked, and remembers its answers until a pass changes the program. */
export class Facts {
  readonly wiring: ProgramWiring;
  readonly volatility: VolatilityAnalysis;
  readonly observers = new ObserverAnalysis(this);
  private readonly knownEffects = new Map<Component, EffectAnalysis>();

  constructor(readonly program: Program) {
    this.wiring = new ProgramWiring(program);
    this.volatility = new VolatilityAnalysis(this.wiring);
  }

  effects(component: Component): EffectAnalysis {
    return memoized(this.knownEffects, component, () => new EffectAnalysis(this.wiring.of(component), this.volatility));
  }
}
