/** A reduced program as a runt test. */
import { accessSync, constants, mkdirSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { repeatFlag } from "../../../host/compiling/flag-words.js";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import { writeFile } from "../../../host/files/write-output.js";
import { dataJson, memoriesJson, resultJson } from "../../../simulation/data-format/write-json.js";
import { passFlags } from "../compilers/compiler.js";
import type { Finished } from "../outcome.js";
import type { Settings } from "../settings.js";
import { isInterpreted, type Pipeline } from "../sides.js";
import type { Subject } from "../subject.js";

export interface TestFiles {
  readonly program: string;
  readonly data: string;
  readonly expect: string;
}

export function testFilesOf(program: string): TestFiles {
  const stem = program.slice(0, program.length - extname(program).length);
  return { program, data: `${program}.data`, expect: `${stem}.expect` };
}

/** Makes the folder that is to hold `file`. */
export function prepareFolder(file: string, cwd: string): void {
  const folder = dirname(resolve(cwd, file));
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (problem) {
    fail(`cannot write ${file}: ${describeFileError(problem)}`);
  }
}

/** The interpreter's output has no cycle count, and two correct flag sets differ in theirs. */
function showsCycles(pipeline: Pipeline, { countsCycles }: Settings): boolean {
  return countsCycles && !isInterpreted(pipeline);
}

/** jq keeps the digits of a number, but writes its exponent with a capital. */
function asJqPrints(json: string): string {
  return json.replace(/^( *-?[\d.]+)e/gm, "$1E");
}

export function writeTest(
  files: TestFiles,
  { file, data }: Subject,
  expected: Finished,
  tested: Pipeline,
  settings: Settings,
): void {
  const { cwd } = settings;
  writeFile(files.program, file.text, cwd);
  writeFile(files.data, dataJson(data), cwd);
  const memories = memoriesJson(expected.memories);
  const filtered = isInterpreted(tested) ? memories : asJqPrints(memories);
  writeFile(files.expect, showsCycles(tested, settings) ? resultJson(expected) : filtered, cwd);
}

/** The table for a runt.toml in the working folder, under which the test fails until the fault is mended. */
export function runtSuite(files: TestFiles, tested: Pipeline, cycleLimit: number, settings: Settings): string {
  const [{ libraries }, executable] = [settings, tested.compiler.path];
  const flags = shellLine([
    ...repeatFlag("--plugin", tested.compiler.plugins),
    ...repeatFlag("-l", libraries),
    ...(tested.request && !tested.request.passes ? ["-p", "all"] : []),
    ...passFlags(tested),
    ...tested.switches,
  ]);
  const keys = [
    `sim.cycle_limit=${cycleLimit}`,
    ...(executable === undefined ? [] : [`calyx.exe=${executable}`]),
    `${isInterpreted(tested) ? "cider.calyx-passes" : "calyx.args"}=${flags}`,
  ];
  const isFiltered = !isInterpreted(tested) && !showsCycles(tested, settings);
  const [state, filter] = isFiltered ? ["jq", " -s jq.expr=.memories"] : ["dat", ""];
  const route = `--to ${state} --through ${tested.simulator.name}`;
  const command = `fud2 {} ${route} -s sim.data={}.data ${shellLine(repeatFlag("-s", keys))}${filter}`;
  const quoted = JSON.stringify;
  return `[[tests]]\nname = ${quoted(files.program)}\npaths = [${quoted(files.program)}]\ncmd = ${quoted(command)}\n`;
}
