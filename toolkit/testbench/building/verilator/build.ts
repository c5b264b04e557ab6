/** From sources to a program of its own: Verilator writes a model in C++, which is compiled with the harness. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { markedModel } from "../../../simulation/simulators/verilator-marks.js";
import {
  includeFolder,
  includeLines,
  linkCommand,
  readyRuntime,
} from "../../../simulation/simulators/verilator-runtime.js";
import { TimeScale } from "../../time-scale.js";
import type { Build } from "../built-design.js";
import { fingerprint } from "../cache.js";
import type { DesignScope } from "../hierarchy.js";
import { placeSources } from "../sources.js";
import {
  compileFailure,
  type Job,
  runStep,
  type Toolchain,
  toolEnvironment,
  toolIdentity,
  type Workplace,
  withoutFolder,
} from "../toolchain.js";
import { literal, preprocessorArguments } from "../verilog-arguments.js";
import { HARNESS, HOOKS, MODEL_CLASS, PRECISION_ARGUMENT } from "./harness.js";
import { type Listing, PUBLIC_VARIABLE, readListing } from "./listing.js";
import { ModelCode } from "./model-code.js";

const MODEL_FLAGS = [
  ...["--cc", "--prefix", MODEL_CLASS, "--timing", "--assert", "--x-assign", "0", "--x-initial", "0", "-Wno-fatal"],
  // It then takes `#0`, though it may resume the process at another point of the time step than Icarus does.
  "-Wno-ZERODLY",
  // Every signal keeps a variable, and logic reads that variable and not what it was computed from.
  ...["--public-flat-rw", "-fno-dfg"],
  // Otherwise each instance has a copy of the clock, with an edge of its own to look for.
  ...["--inline-mult", "0"],
];

/** What the cache keeps. */
interface Model {
  readonly program: Uint8Array;
  readonly top: DesignScope;
  readonly precision: number;
  readonly warnings: string;
}

async function run(command: readonly string[], workplace: Workplace): Promise<{ stdout: string; stderr: string }> {
  const result = await runStep(command, workplace);
  if (result.succeeded) return result;
  // The warnings come first, and would leave no room for the errors.
  const errors = result.stderr.split(/^(?=%)/m).filter((message) => !message.startsWith("%Warning"));
  throw compileFailure(command[0], { ...result, stderr: errors.join("") });
}

function verilator(workplace: Workplace, flags: readonly string[]): Promise<{ stdout: string; stderr: string }> {
  const { options, cwd, folder, sources } = workplace;
  return run(
    ["verilator", ...flags, ...preprocessorArguments(options, cwd), ...placeSources(sources, folder)],
    workplace,
  );
}

/** Verilator reads no escapes in a string on its command line, so one that needs them goes as its bits. */
function parameterValue(name: string, value: unknown): string {
  if (typeof value !== "string" || /^[\w ./-]*$/.test(value)) return literal(name, value);
  return `${8 * Buffer.byteLength(value)}'h${Buffer.from(value).toString("hex")}`;
}

function entryTable({ variables }: Listing, code: ModelCode, { outline }: Job): string {
  const [usedByLogic, setOnce] = [code.usedByLogic(), code.setOnce()];
  // The model sets a net that is tied to a constant just as it does a variable in an initial block.
  const assigned = new Set(
    Array.from(outline.text.matchAll(/\b(?:assign|wire)\b[^;=]*?([\w$]+)\s*=/g), ([, name]) => name),
  );
  const rows = variables.map(({ declaration: { path, width, dimensions, isNet }, member }) => {
    const words = dimensions?.reduce((product, { count }) => product * count, 1) ?? 0;
    const name = member.replace(/^TOP\./, "");
    const isTied = setOnce.has(name) && assigned.has(path[path.length - 1]);
    const feedsLogic = !isNet || usedByLogic.has(name);
    return `{offsetof(${MODEL_CLASS}__Syms, ${member}), ${width}, ${words}, ${isNet}, ${isTied}, ${feedsLogic}},\n`;
  });
  return `static const harness::Entry ENTRIES[] = {\n${rows.join("")}{}};\n`;
}

/** Its notes are no use, and nor are warnings about the Verilog that we wrote. */
function usersWarnings(stderr: string, { sources }: Job): string {
  return stderr
    .split(/^(?=%|- )/m)
    .filter((message) => !message.startsWith("- ") && !message.split("\n")[0].includes(` ${sources.generated}:`))
    .join("");
}

async function buildModel(job: Job, traces: boolean): Promise<Model> {
  const { options, folder, top } = job;
  const [generated, program] = [join(folder, "model"), join(folder, "program")];
  const parameters = Object.entries(options.parameters ?? {}).map(
    ([name, value]) => `-G${name}=${parameterValue(name, value)}`,
  );
  const tracing = traces ? ["--trace", "--trace-underscore"] : [];
  const { stderr } = await verilator(job, [
    ...MODEL_FLAGS,
    ...tracing,
    "--Mdir",
    generated,
    "--top-module",
    top,
    ...parameters,
  ]);

  const code = new ModelCode(generated);
  const listing = readListing(code, top);
  if (!traces) code.dropCopies(listing.mirrors);
  const table = entryTable(listing, code, job);
  code.addHooks();
  // The harness has a table of its own, which compiles far sooner.
  code.rewrite(
    (name) => name.includes("__Syms"),
    PUBLIC_VARIABLE,
    () => "",
  );
  const hasDelays = /^VM_TIMING = 1/m.test(code.text((name) => name.endsWith(".mk")));
  const isSlow = (name: string): boolean => /__Slow|__Syms/.test(name);
  const parts = (slow: boolean): string =>
    withoutFolder(
      code.text((name) => name.endsWith(".cpp") && isSlow(name) === slow),
      folder,
    );
  const source = [
    `#define VM_TIMING ${Number(hasDelays)}\n${includeLines([`${MODEL_CLASS}__Syms.h`])}`,
    ...[HOOKS, parts(false), table, HARNESS],
    // What runs only once is half of the code, and not worth optimising.
    ...['#pragma GCC optimize("O0")', parts(true)],
  ];
  writeFileSync(join(generated, "all.cpp"), source.join("\n"), "latin1");

  const fallback = join(folder, "runtime");
  mkdirSync(fallback);
  const settings = { env: toolEnvironment(folder), signal: options.signal, folder, traces, hasDelays };
  const runtime = await readyRuntime(includeFolder(join(generated, `${MODEL_CLASS}.mk`)), fallback, settings);
  await run([...linkCommand(runtime, join(generated, "all.cpp"), program, settings), "-O1"], job);
  const precision = Number((await run([program, PRECISION_ARGUMENT], job)).stdout);
  return { program: readFileSync(program), top: listing.top, precision, warnings: usersWarnings(stderr, job) };
}

async function build(job: Job): Promise<Build> {
  const traces = job.options.vcd !== undefined;
  // With our own part in it, so that an entry from another release is not taken.
  const ours = [MODEL_FLAGS, HOOKS, HARNESS, ModelCode, markedModel, readListing, buildModel].map(String);
  const key = fingerprint(job.content, toolIdentity("c++"), traces, ours);
  const { program, top, precision, warnings } =
    job.cache.find<Model>(key) ?? job.cache.keep(key, await buildModel(job, traces));
  const install = (folder: string): string[] => {
    writeFileSync(join(folder, "design"), program, { mode: 0o755 });
    return [join(folder, "design")];
  };
  const executable = { install, bytes: program.length, obstacle: () => undefined, isListedFlat: () => false };
  return { executable, top, scale: new TimeScale(precision), warnings };
}

export const VERILATOR: Toolchain = {
  compiler: "verilator",
  preprocess: async (workplace) =>
    withoutFolder((await verilator(workplace, ["-E", "--timing", "--pp-comments"])).stdout, workplace.folder),
  build,
};
