import { emitVerilog } from "../../../compiler/backends/verilog.js";
import { CompileError, error } from "../../../compiler/diagnostics/diagnostic.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { Program } from "../../../compiler/ir/program.js";
import { planSteps, type Registry, type Step } from "../../../compiler/plan.js";
import { PassCrash, runSteps } from "../../../compiler/run.js";
import type { Design } from "../../simulators/simulator.js";
import type { Fault } from "../outcome.js";
import type { Settings } from "../settings.js";
import type { Source } from "../subject.js";
import { type Compiler, isFault, passOfOption, type Recipe, SWITCHES } from "./compiler.js";
import { TimeLimit } from "./time-limit.js";

function faultOf(problem: unknown, origin: string): Fault {
  if (problem instanceof CompileError) return { kind: "refusal", origin, diagnostics: problem.diagnostics };
  const message = problem instanceof PassCrash ? problem.message : `internal error in ${origin}: ${String(problem)}`;
  return { kind: "crash", origin, diagnostics: [error(message)] };
}

export class BuiltInCompiler implements Compiler {
  /** What each pass made of each program. Pipelines share a prefix, and all that follows a pass that did nothing. */
  private readonly results = new WeakMap<Program, Map<string, Program | Fault>>();
  private readonly limit = new TimeLimit();

  constructor(
    readonly registry: Registry,
    readonly plugins: readonly string[],
    private readonly settings: Settings,
  ) {}

  async program(source: Source, { passes, options, switches }: Recipe, seconds: number): Promise<Program | Fault> {
    const verifyEach = switches.includes(SWITCHES.verifyEach);
    let program = source.program;
    for (const name of passes) {
      const own = options.filter((option) => passOfOption(option) === name);
      const known = this.results.get(program) ?? new Map<string, Program | Fault>();
      this.results.set(program, known);
      const result = memoized(known, JSON.stringify([name, own, verifyEach]), () =>
        this.runPass(program, planSteps(this.registry, { passes: [name], options: own })[0], verifyEach, seconds),
      );
      if (isFault(result)) return result;
      program = result;
    }
    return program;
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

  private runPass(program: Program, step: Step, verifyEach: boolean, seconds: number): Program | Fault {
    const { cwd, libraries } = this.settings;
    const origin = step.pass.name;
    const result = this.limit.run(seconds, () => {
      try {
        return runSteps(program, [step], { cwd, libraries, verifyEach });
      } catch (problem) {
        return faultOf(problem, origin);
      }
    });
    const help = "if it is only slow, raise --timeout";
    const message = `the pass ${origin} did not end within ${seconds} s`;
    return result ?? { kind: "compiler-hang", origin, diagnostics: [error(message, undefined, { help })] };
  }
}
