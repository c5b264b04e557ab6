/** Our compiler beside another, on a folder of programs: cycles, area and compile time, all in one run. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { fail } from "../../compiler/diagnostics/diagnostic.js";
import { entryOf, type Program } from "../../compiler/ir/program.js";
import { repeatFlag } from "../../toolkit/host/compiling/flag-words.js";
import { compile } from "../../toolkit/host/compiling/on-disk.js";
import { readSource } from "../../toolkit/host/files/read-source.js";
import { isInstalled, requireTool } from "../../toolkit/host/processes/find-tool.js";
import { describeDifference, differingWords } from "../../toolkit/simulation/data-format/compare-memories.js";
import { externalMemories } from "../../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../../toolkit/simulation/data-format/read-data.js";
import { icarus } from "../../toolkit/simulation/simulators/icarus.js";
import { lutsOf } from "../../toolkit/simulation/synthesis/area.js";
import { synthesize, YOSYS } from "../../toolkit/simulation/synthesis/yosys.js";
import { commandPath, execute, fastestInTurns } from "./measure.js";

const USAGE = "npm run bench -- peer --calyx PATH DIR [-l LIBRARY] [--only cycles|area|time] [--cycle-limit N]";
const TIMED_RUNS = 3;

/** A program, and the command that starts each compiler on it: ours, then the other. */
interface Contest {
  readonly path: string;
  readonly program: Program;
  readonly commands: readonly (readonly string[])[];
  readonly cwd: string;
  readonly cycleLimit: number;
}

/** Our figure, then the other compiler's. Undefined if the measure does not apply to the program. */
type Measure = (contest: Contest) => Promise<number[] | undefined>;

function verilogOf({ commands, cwd }: Contest, ...flags: string[]): string[] {
  return commands.map((command) => execute([...command, "-b", "verilog", ...flags], cwd));
}

const cycles: Measure = async (contest) => {
  const { path, program, cycleLimit } = contest;
  const [shapes, dataPath] = [externalMemories(program), `${path}.data`];
  if (shapes.size > 0 && !existsSync(dataPath)) return undefined;
  const data = shapes.size > 0 ? readData(readSource(dataPath, dataPath), shapes) : undefined;
  const results = [];
  for (const verilog of verilogOf(contest))
    results.push(await icarus.run({ program, verilog }, { env: process.env, data, cycleLimit }));
  const [word] = differingWords(results[0].memories, results[1].memories);
  return word
    ? fail(`the results differ, ours vs theirs: ${describeDifference(word)}`)
    : results.map((each) => each.cycles);
};

const area: Measure = async (contest) => {
  const sizes = [];
  for (const verilog of verilogOf(contest, "--synthesis", "-p", "external")) {
    // wrap-main may have put a main around the entry point.
    const top = /^module main\b/m.test(verilog) ? "main" : entryOf(contest.program).name;
    const { area: found } = await synthesize(verilog, { env: process.env, top });
    sizes.push(lutsOf(found) + found.registers);
  }
  return sizes;
};

const time: Measure = ({ commands: [ours, theirs], cwd }) => {
  const compiling = (command: readonly string[]) => () => execute([...command, "-b", "verilog"], cwd);
  return fastestInTurns(TIMED_RUNS, compiling(ours), compiling(theirs));
};

const MEASURES = {
  cycles: { measure: cycles, unit: "cycles" },
  area: { measure: area, unit: "LUTs and flip-flops" },
  time: { measure: time, unit: "ms" },
} as const;

function parseRequest(args: string[]) {
  const options = {
    calyx: { type: "string" },
    "lib-path": { type: "string", short: "l", multiple: true },
    only: { type: "string", multiple: true },
    "cycle-limit": { type: "string", default: "10000000" },
  } as const;
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (problem) {
    return fail((problem as Error).message, undefined, { help: USAGE });
  }
}

function summary(name: string, ratios: readonly number[]): string {
  if (ratios.length === 0) return `${name}: no program was measured`;
  const mean = Math.exp(ratios.reduce((sum, each) => sum + Math.log(each), 0) / ratios.length);
  return `${name}: ${ratios.length} measured, geometric mean ${mean.toFixed(2)}, worst ${Math.max(...ratios).toFixed(2)}`;
}

/** Yields the lines of the report. Paths start at `cwd`. A program on which a measure fails is named, and left out of it. */
export async function* comparePeer(args: string[], cwd: string): AsyncGenerator<string> {
  const { values: flags, positionals } = parseRequest(args);
  const names = flags.only ?? Object.keys(MEASURES);
  const cycleLimit = Number(flags["cycle-limit"]);
  if (
    flags.calyx === undefined ||
    positionals.length !== 1 ||
    !(cycleLimit > 0) ||
    names.some((name) => !Object.hasOwn(MEASURES, name))
  )
    fail("peer needs another compiler and one folder of programs, and takes only these flags", undefined, {
      help: USAGE,
    });
  const [peer, folder] = [requireTool(flags.calyx, process.env, cwd), resolve(cwd, positionals[0])];
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) fail(`${positionals[0]} is not a folder`);
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".futil"));
  if (files.length === 0) fail(`${positionals[0]} holds no .futil file`);
  const libraries = flags["lib-path"] ?? [];
  const summaries: string[] = [];
  for (const name of names as (keyof typeof MEASURES)[]) {
    const { measure, unit } = MEASURES[name];
    if (name === "area" && !isInstalled({ tools: [YOSYS] }, process.env)) {
      summaries.push("area: not measured, since Yosys is not installed");
      continue;
    }
    yield `${name}, ours / theirs`;
    const ratios: number[] = [];
    for (const file of files.sort()) {
      const path = join(folder, file);
      // Each compiler is measured with its own library.
      const commands = [
        [commandPath("calyx"), path],
        [peer, path, ...repeatFlag("-l", libraries)],
      ];
      try {
        const program = compile(readSource(path, file), [], { cwd });
        const [ours, theirs] =
          (await measure({ path, program, commands, cwd, cycleLimit })) ?? fail(`there is no ${file}.data`);
        if (ours === 0 || theirs === 0) fail(`${ours} / ${theirs} ${unit} gives no ratio`);
        ratios.push(ours / theirs);
        yield `  ${file.padEnd(48)} ${(ours / theirs).toFixed(2)}  ${ours.toFixed(0)} / ${theirs.toFixed(0)} ${unit}`;
      } catch (problem) {
        yield `  ${file.padEnd(48)} left out: ${(problem as Error).message.split("\n")[0]}`;
      }
    }
    summaries.push(summary(name, ratios));
  }
  yield* summaries;
}
