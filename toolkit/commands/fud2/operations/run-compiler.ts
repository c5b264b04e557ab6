/** The compiler, built in or `calyx.exe`, for any operation. `words` are the operation's flags, and start with `-b`. */
import { BACKENDS } from "../../../../compiler/backends/table.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../../compiler/ir/program.js";
import { BUILT_IN } from "../../../../compiler/pipeline.js";
import { planSteps } from "../../../../compiler/plan.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { type CompileHooks, compileWithFlags } from "../../../host/compiling/compile-with-flags.js";
import { parseFlags } from "../../../host/compiling/flag-string.js";
import { addCompilerFlags, type CompilerFlags } from "../../../host/compiling/flags.js";
import { compile, DISK } from "../../../host/compiling/on-disk.js";
import type { Artifact, Step } from "../operation.js";
import { wordsOf } from "../settings.js";
import { hidesWarnings } from "../warnings.js";
import { asOperand, runProgram } from "./run-program.js";

type Words = readonly string[];

function allWords({ settings }: Step, words: Words): string[] {
  const library = settings.get("calyx.lib_path") ?? settings.get("calyx.base");
  return [...words, ...wordsOf(settings, "calyx.args"), ...(library === undefined ? [] : ["-l", library])];
}

/** The folders that `-l` names, which is all that we understand of another compiler's flags. */
export function librariesOf(step: Step, words: Words = []): string[] {
  return allWords(step, words).filter((_, index, all) => /^(-l|--lib-path)$/.test(all[index - 1]));
}

/** With no `path`, the command reads standard input. */
function compilerCommand(step: Step, words: Words, path: string | undefined): string[] {
  const file = path === undefined || path === "-" ? [] : [asOperand(path)];
  return [step.settings.get("calyx.exe") ?? "calyx", ...file, ...allWords(step, words)];
}

/** The line that `-m cmds` shows. `output` is the file that a later step reads. */
export function compilerLine(step: Step, words: Words, output?: string): string {
  const { request, route, later } = step;
  const isFirst = route.edges.length === later.length + 1;
  const target = later.length === 0 ? request.output : output;
  const command = compilerCommand(step, words, isFirst ? request.input : undefined);
  return (isFirst ? "" : "| ") + shellLine([...command, ...(target === undefined ? [] : ["-o", target])]);
}

export function runOtherCompiler({ path, text }: Artifact, step: Step, words: Words): Promise<string> {
  return runProgram(compilerCommand(step, words, path), step, { input: path === undefined ? text : undefined });
}

/** Runs the built-in compiler's passes, whatever `calyx.exe` says. */
export async function compileToProgram(
  input: Artifact,
  step: Step,
  words: Words,
  hooks: CompileHooks & { readonly plugins?: Words } = {},
): Promise<{ program: Program; flags: CompilerFlags }> {
  const { io } = step;
  const given = parseFlags<CompilerFlags>("calyx.args", allWords(step, words), addCompilerFlags);
  if (given.output !== undefined || given.backend !== words[1])
    fail("calyx.args cannot set -o or -b", undefined, { help: "give the driver -o and --to" });
  const log = hidesWarnings(step) && given.log === "warn" ? "error" : given.log;
  const flags = { ...given, log, plugin: [...(given.plugin ?? []), ...(hooks.plugins ?? [])] };
  // Standard output is for the result alone.
  return { program: await compileWithFlags(async () => input, flags, { ...io, stdout: io.stderr }, hooks), flags };
}

/** The program as it was written, or after `passes`. Of `calyx.args`, only the libraries count. */
export function loadProgram(input: Artifact, step: Step, passes: Words = ["none"]): Program {
  const { cwd, importCache } = step.io;
  return compile(input, planSteps(BUILT_IN, { passes }), { cwd, importCache, libraries: librariesOf(step) });
}

/** What the back end that `words` name writes, and the program that it was given, if it is the built-in one. */
export async function compileToArtifact(
  input: Artifact,
  step: Step,
  words: Words,
): Promise<Pick<Artifact, "text" | "program">> {
  if (step.settings.has("calyx.exe")) return { text: await runOtherCompiler(input, step, words) };
  const { program, flags } = await compileToProgram(input, step, words);
  const backend = BACKENDS.find(({ name }) => name === flags.backend);
  const onRemark = (text: string): unknown => hidesWarnings(step) || step.io.stderr.write(text);
  return { program, text: (await backend?.emit(program, { ...flags, host: DISK, onRemark })) ?? "" };
}
