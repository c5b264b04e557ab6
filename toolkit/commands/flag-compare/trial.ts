import { setImmediate as nextTurn } from "node:timers/promises";
import { CompileError, error } from "../../../compiler/diagnostics/diagnostic.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { Program } from "../../../compiler/ir/program.js";
import { type FailureKind, failRun, RunFailure } from "../../host/processes/run-failure.js";
import { interpreter } from "../../simulation/simulators/interpreter.js";
import type { Design, Simulator } from "../../simulation/simulators/simulator.js";
import { isFault } from "./compilers/compiler.js";
import type { Fault, FaultKind, Outcome } from "./outcome.js";
import { isInterpreted, type Pipeline, type Sides } from "./sides.js";
import type { Subject } from "./subject.js";

/** The failures that say something about the design. The rest say something about the machine. */
const FAULTS: Partial<Record<FailureKind, FaultKind>> = {
  "cycle-limit": "hang",
  hang: "hang",
  loop: "hang",
  conflict: "runtime-error",
  "out-of-range": "runtime-error",
  assertion: "runtime-error",
  race: "race",
  undriven: "undriven",
  protocol: "protocol",
  timing: "timing",
  undefined: "undefined",
  build: "invalid",
  unsupported: "unsupported",
};

function faultOf(problem: unknown): Fault {
  if (!(problem instanceof RunFailure)) {
    // A pass can leave a program so broken that the interpreter trips on it.
    const diagnostics =
      problem instanceof CompileError ? problem.diagnostics : [error(`the program is malformed: ${String(problem)}`)];
    return { kind: "invalid", diagnostics };
  }
  const kind = FAULTS[problem.kind];
  if (!kind) throw problem;
  const help = "if it is only slow, raise --cycle-limit";
  const diagnostics = problem.diagnostics.map((each) => (problem.kind === "cycle-limit" ? { ...each, help } : each));
  return { kind, origin: kind === "runtime-error" ? problem.kind : undefined, diagnostics };
}

export function isInterruption(problem: unknown): boolean {
  return problem instanceof RunFailure && problem.kind === "interrupted";
}

/** Runs one program and its data through any number of pipelines, and never simulates the same design twice. */
export class Trial {
  simulations = 0;
  private readonly outcomes = new Map<string, Map<Program | string, Promise<Outcome>>>();

  constructor(
    readonly sides: Sides,
    readonly subject: Subject,
    readonly cycleLimit: number,
    private readonly seconds = sides.settings.timeoutSeconds,
  ) {}

  async compile(pipeline: Pipeline): Promise<Program | Fault> {
    await this.heedInterruption();
    return pipeline.compiler.program(this.subject, pipeline, this.seconds);
  }

  async run(pipeline: Pipeline): Promise<Outcome> {
    const design = await this.design(pipeline);
    if (isFault(design)) return design;
    return this.simulateOnce(pipeline.simulator, design, design.verilog ?? design.program ?? "");
  }

  interpret(program: Program): Promise<Outcome> {
    return this.simulateOnce(interpreter(), { program }, program);
  }

  /** The design that `run` simulates. */
  async design(pipeline: Pipeline): Promise<Design | Fault> {
    await this.heedInterruption();
    if (!isInterpreted(pipeline)) return pipeline.compiler.hardware(this.subject, pipeline, this.seconds);
    const program = await this.compile(pipeline);
    return isFault(program) ? program : { program };
  }

  /** Runs a design again, for its waveform up to its end or its failure. */
  async waveform(simulator: Simulator, design: Design): Promise<Uint8Array | undefined> {
    let waveform: Uint8Array | undefined;
    await this.simulate(simulator, design, (vcd) => {
      waveform = vcd;
    });
    return waveform;
  }

  /** The program as written, stopping at behaviour that Calyx leaves undefined. */
  checkSource(): Promise<Outcome> {
    return this.simulate(interpreter({ check: true }), { program: this.subject.program });
  }

  private simulateOnce(simulator: Simulator, design: Design, key: Program | string): Promise<Outcome> {
    const known = memoized(this.outcomes, simulator.name, () => new Map<Program | string, Promise<Outcome>>());
    return memoized(known, key, () => this.simulate(simulator, design));
  }

  private async simulate(
    simulator: Simulator,
    design: Design,
    onWaveform?: (vcd: Uint8Array) => void,
  ): Promise<Outcome> {
    await this.heedInterruption();
    this.simulations++;
    const { settings, signal } = this.sides;
    const options = { env: settings.env, data: this.subject.data, cycleLimit: this.cycleLimit, signal, onWaveform };
    try {
      return { kind: "finished", ...(await simulator.run(design, options)) };
    } catch (problem) {
      return faultOf(problem);
    }
  }

  /** Passes and short runs never yield, and Ctrl-C is heard only between turns of the event loop. */
  private async heedInterruption(): Promise<void> {
    await nextTurn();
    if (this.sides.signal.aborted) failRun("interrupted", "interrupted");
  }
}
