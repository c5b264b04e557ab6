import { CompileError, error } from "../../../../compiler/diagnostics/diagnostic.js";
import { derived, memoized } from "../../../../compiler/ir/collections.js";
import type { Program } from "../../../../compiler/ir/program.js";
import { planSteps, type Registry } from "../../../../compiler/plan.js";
import { PassCrash } from "../../../../compiler/run.js";
import { emitVerilog, runSteps } from "../../../host/compiling/on-disk.js";
import type { Design } from "../../../simulation/simulators/simulator.js";
import type { Fault } from "../outcome.js";
import type { Settings } from "../settings.js";
import type { Source } from "../subject.js";
import { type Compiler, hangOf, isFault, passOfOption, type Recipe, SWITCHES } from "./compiler.js";
import { endsWithin, QUICK_SECONDS } from "./time-limit.js";

function faultOf(problem: unknown, origin: string): Fault {
  if (problem instanceof CompileError) return { kind: "refusal", origin, diagnostics: problem.diagnostics };
  const message = problem instanceof PassCrash ? problem.message : `internal error in ${origin}: ${String(problem)}`;
  return { kind: "crash", origin, diagnostics: [error(message)] };
}

function optionsOf(pass: string, { options }: Recipe): string[] {
  return options.filter((option) => passOfOption(option) === pass);
}

/** What the first `count` passes gave. It is replaced in one step, as the time limit can strike between any two. */
interface Stage {
  readonly result: Program | Fault;
  readonly count: number;
}

export class BuiltInCompiler implements Compiler {
  /** What each pass made of each program. Pipelines share a prefix, and all that follows a pass that did nothing. */
  private readonly results = derived((_: Program) => new Map<string, Program | Fault>());

  constructor(
    readonly registry: Registry,
    readonly plugins: readonly string[],
    private readonly settings: Settings,
  ) {}

  async program(source: Source, recipe: Recipe, seconds: number): Promise<Program | Fault> {
    const { passes } = recipe;
    let stage: Stage = { result: source.program, count: 0 };
    const isOver = (): boolean => stage.count === passes.length || isFault(stage.result);
    const advance = (work: (before: Program, name: string) => Program | Fault): void => {
      const { result, count } = stage;
      if (isFault(result) || count === passes.length) return;
      const name = passes[count];
      const key = JSON.stringify([name, optionsOf(name, recipe), recipe.switches.includes(SWITCHES.verifyEach)]);
      stage = { result: memoized(this.results(result), key, () => work(result, name)), count: count + 1 };
    };
    const runPass = (before: Program, name: string): Program | Fault => this.runPass(before, name, recipe);
    while (!isOver()) {
      // One watchdog serves all the quick passes. The one that it cuts short starts again, with the whole allowance.
      const start = stage;
      await endsWithin(Math.min(seconds, QUICK_SECONDS), () => {
        while (!isOver()) advance(runPass);
      });
      const hasHadItsTime = stage === start && seconds <= QUICK_SECONDS;
      if (!isOver() && (hasHadItsTime || !(await endsWithin(seconds, () => advance(runPass)))))
        advance((_, name) => ({ ...hangOf(`the pass ${name}`, seconds), origin: name }));
    }
    return stage.result;
  }

  async hardware(source: Source, recipe: Recipe, seconds: number): Promise<Design | Fault> {
    const program = await this.program(source, recipe, seconds);
    if (isFault(program)) return program;
    const [nested, disableVerify] = [SWITCHES.nested, SWITCHES.disableVerify].map((flag) =>
      recipe.switches.includes(flag),
    );
    try {
      return { program, verilog: emitVerilog(program, { nested, disableVerify }) };
    } catch (problem) {
      return faultOf(problem, "the back end");
    }
  }

  private runPass(before: Program, name: string, recipe: Recipe): Program | Fault {
    const { cwd, libraries } = this.settings;
    const steps = planSteps(this.registry, { passes: [name], options: optionsOf(name, recipe) });
    try {
      return runSteps(before, steps, { cwd, libraries, verifyEach: recipe.switches.includes(SWITCHES.verifyEach) });
    } catch (problem) {
      return faultOf(problem, name);
    }
  }
}
