import { error } from "../../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../../compiler/ir/program.js";
import type { PlanRequest, Registry } from "../../../../compiler/plan.js";
import { exactPasses, repeatFlag } from "../../../host/compiling/flag-words.js";
import type { Design } from "../../../simulation/simulators/simulator.js";
import type { Fault } from "../outcome.js";
import type { Source } from "../subject.js";

export const SWITCHES = {
  nested: "--nested",
  disableVerify: "--disable-verify",
  verifyEach: "--verify-each",
} as const;

/** What to ask of a compiler, with the aliases expanded. */
export interface Recipe {
  readonly passes: readonly string[];
  /** As after `-x`. */
  readonly options: readonly string[];
  /** Values of SWITCHES. */
  readonly switches: readonly string[];
  /** The same passes as the user wrote them, if the user did. */
  readonly request?: Omit<PlanRequest, "options">;
}

/** Each method gives up after `seconds`, and remembers its work for as long as the source lives. */
export interface Compiler {
  readonly registry: Registry;
  readonly plugins: readonly string[];
  /** Where another compiler is. The built-in one has no path. */
  readonly path?: string;
  program(source: Source, recipe: Recipe, seconds: number): Promise<Program | Fault>;
  hardware(source: Source, recipe: Recipe, seconds: number): Promise<Design | Fault>;
}

export function isFault(result: Program | Design | Fault): result is Fault {
  return "diagnostics" in result;
}

/** `culprit` is the pass or the compiler that was given up on. */
export function hangOf(culprit: string, seconds: number): Fault {
  const help = "if it is only slow, raise --timeout";
  const message = `${culprit} did not end within ${seconds} s`;
  return { kind: "compiler-hang", diagnostics: [error(message, undefined, { help })] };
}

export function passOfOption(option: string): string {
  return option.split(":")[0];
}

/** The recipe's `-p`, `-d`, `-i` and `-x` flags. */
export function passFlags({ passes, options, request }: Recipe): string[] {
  return [
    ...(request ? repeatFlag("-p", request.passes) : exactPasses(passes)),
    ...repeatFlag("-d", request?.disabled),
    ...repeatFlag("-i", request?.insertions),
    ...repeatFlag("-x", request ? options : options.filter((option) => passes.includes(passOfOption(option)))),
  ];
}

/** The recipe's first `count` passes. */
export function prefixOf<T extends Recipe>(recipe: T, count: number): T {
  return { ...recipe, passes: recipe.passes.slice(0, count), request: undefined };
}
