/**
 * From sources to a program for vvp. The harness must name each signal that it serves, and only the compiled design
 * lists those. So the first compile has a harness for the top module's ports alone, and a second one adds the rest.
 * That second compile takes many times as long as the design's own, so for a large design it is put off.
 */
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { withMarkedErrors } from "../../../simulation/simulators/marks.js";
import { TimeScale } from "../../time-scale.js";
import type { Access, Build, Executable } from "../built-design.js";
import { fingerprint } from "../cache.js";
import { type Declaration, isDriven } from "../hierarchy.js";
import { placeSources } from "../sources.js";
import {
  compileFailure,
  type Job,
  runStep,
  type Toolchain,
  toolEnvironment,
  toolPath,
  type Workplace,
  withoutFolder,
} from "../toolchain.js";
import { literal, preprocessorArguments } from "../verilog-arguments.js";
import {
  ACCESS_TAG,
  HARNESS_MODULE,
  type HarnessPlan,
  harness,
  isPossible,
  type Objections,
  tagOf,
} from "./harness.js";
import { type Listing, portSignature, readListing } from "./listing.js";

const HARNESS_FILE = "harness$.sv";
const OUTPUT_FILE = "output";
const COARSEST_STEP = -12;

/** A design that compiles to more than this, which is about 1,500 signals, starts with a harness for its ports. */
const MOST_BYTES_SERVED_AT_ONCE = 300_000;
/** A wider harness also serves the signals beside the one that was wanted, and the arrays, if there are no more than this. */
const MOST_NEIGHBOURS = 100;
/** After this many wider harnesses, the next serves everything. */
const MOST_WIDENINGS = 2;

/** Sources with none of these need no run of the preprocessor. */
const EXPANDED_DIRECTIVE = /`(?!timescale\b|default_nettype\b)/;

/** A design that does these cannot be run a second time unnoticed. */
const SIDE_EFFECT = /\$(?:fopen|system|dumpfile|dumpvars)\b/;

interface Compiled {
  readonly succeeded: boolean;
  readonly ending: string;
  readonly stderr: string;
  readonly image: string;
  readonly objections: Objections;
}

function iverilog(workplace: Workplace, flags: readonly string[], files: readonly string[]): string[] {
  const { options, cwd, folder } = workplace;
  return [
    "iverilog",
    "-g2012",
    "-o",
    join(folder, OUTPUT_FILE),
    ...flags,
    ...preprocessorArguments(options, cwd),
    ...files,
  ];
}

function topFlags({ top, options }: Job): string[] {
  const parameters = Object.entries(options.parameters ?? {});
  return [`-s${top}`, ...parameters.map(([name, value]) => `-P${top}.${name}=${literal(name, value)}`)];
}

function outcome(
  folder: string,
  result: { succeeded: boolean; ending: string; stdout: string; stderr: string },
): Compiled {
  const { succeeded, ending, stdout, stderr } = result;
  const image = succeeded ? withoutFolder(readFileSync(join(folder, OUTPUT_FILE), "latin1"), folder) : "";
  return { succeeded, ending, stderr: withoutFolder(stderr + stdout, folder), image, objections: {} };
}

/** The commands that compile the design with a harness, each answered with how it went, until one succeeds. */
function* attempts(job: Job, plan: Omit<HarnessPlan, "objections">): Generator<string[], Compiled, Compiled> {
  const [objections, path] = [{} as Objections, join(job.folder, HARNESS_FILE)];
  let text = harness({ ...plan, objections });
  const key = fingerprint(job.content, text);
  const kept = job.cache.find<Compiled>(key);
  if (kept) return kept;
  const files = [...placeSources(job.sources, job.folder), path];
  for (;;) {
    writeFileSync(path, text, "latin1");
    const result = yield iverilog(job, [...topFlags(job), `-s${HARNESS_MODULE}`], files);
    if (result.succeeded) return job.cache.keep(key, { ...result, image: withMarkedErrors(result.image), objections });
    const lines = text.split("\n");
    const places = result.stderr.matchAll(/^harness\$\.sv:(\d+):(?! *(?::|warning))/gm);
    const tags = new Set(
      Array.from(places).flatMap(([, line]) => ACCESS_TAG.exec(lines[Number(line) - 1] ?? "")?.[1] ?? []),
    );
    if (tags.size === 0) return result;
    for (const tag of tags) {
      // Every access fails while the signal is named wrongly, which says nothing about the others.
      const reading = tagOf(Number.parseInt(tag, 10), "read");
      if (tag === reading || !tags.has(reading)) objections[tag] = (objections[tag] ?? 0) + 1;
    }
    text = harness({ ...plan, objections });
  }
}

async function compile(job: Job, plan: Omit<HarnessPlan, "objections">): Promise<Compiled> {
  const steps = attempts(job, plan);
  let step = steps.next();
  while (!step.done) step = steps.next(outcome(job.folder, await runStep(step.value, job)));
  return step.value;
}

/** For when a test is in the middle of reading a signal. */
function compileAtOnce(job: Job, plan: Omit<HarnessPlan, "objections">): Compiled {
  const steps = attempts(job, plan);
  let step = steps.next();
  while (!step.done) {
    const [tool, ...words] = step.value;
    const env = toolEnvironment(job.folder);
    const run = spawnSync(toolPath(tool), words, { cwd: job.cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
    step = steps.next(
      outcome(job.folder, { ...run, succeeded: run.status === 0, ending: run.signal ?? `status ${run.status}` }),
    );
  }
  return step.value;
}

/** Compiles with no harness: the design itself, or else `standIn`. */
async function compileAlone(job: Job, standIn?: string): Promise<Compiled> {
  const key = fingerprint(job.content, standIn ?? "alone");
  const kept = job.cache.find<Compiled>(key);
  if (kept) return kept;
  const sources = standIn === undefined ? job.sources : { files: [{ name: "ports.sv", text: standIn }] };
  const result = outcome(
    job.folder,
    await runStep(iverilog(job, topFlags(job), placeSources(sources, job.folder)), job),
  );
  return result.succeeded ? job.cache.keep(key, result) : result;
}

function required(compiled: Compiled): Compiled {
  if (compiled.succeeded) return compiled;
  throw compileFailure("iverilog", compiled);
}

/** Whether an output is a net or a variable shows only in the module's body, so it cannot be written yet. */
function servesPort(declaration: Declaration, access: Access): boolean {
  const isLooking = access === "read" || access === "watch";
  return declaration.direction !== undefined && !declaration.dimensions && (isLooking || isDriven(declaration));
}

/** The design with a harness for its ports, if these can be told from the top module's header. */
async function compileWithPorts(job: Job): Promise<Compiled | undefined> {
  const { top, outline } = job;
  const unit = outline.units.get(top);
  // The harness's time scale depends on the design's precision, which is known only if it is the usual one.
  if (!unit || /\d\s*fs\b/.test(outline.text)) return undefined;
  const header = await compileAlone(job, outline.portsOnly(unit));
  if (!header.succeeded) return undefined;
  const guess = readListing(header.image, top);
  const plan = { top, scale: new TimeScale(COARSEST_STEP), declarations: guess.declarations, serves: servesPort };
  const compiled = await compile(job, plan);
  const signature = portSignature(header.image, top);
  return compiled.succeeded && signature !== undefined && signature === portSignature(compiled.image, top)
    ? compiled
    : undefined;
}

function executableOf({ image, objections }: Compiled): Executable {
  return {
    bytes: image.length,
    install(folder) {
      writeFileSync(join(folder, "design.vvp"), image, "latin1");
      return [toolPath("vvp"), "-n", join(folder, "design.vvp")];
    },
    obstacle(declaration, access) {
      if (access === "write" && declaration.dimensions && declaration.isNet) return "it is an array of nets";
      return isPossible(declaration, access, objections) ? undefined : "Icarus does not allow that from outside";
    },
    isListedFlat: ({ id }) => tagOf(id, "read") in objections,
  };
}

/** One whose harness serves the ports, and the signals with the ids `served`. */
function partialExecutable(
  job: Job,
  planOf: () => Omit<HarnessPlan, "objections" | "serves">,
  compiled: Compiled,
  served: ReadonlySet<number>,
  widenings: number,
): Executable {
  const serving =
    (ids: ReadonlySet<number>) =>
    (declaration: Declaration, access: Access): boolean =>
      ids.has(declaration.id) || servesPort(declaration, access);
  const widen = (folder: string, wanted?: Declaration): Executable => {
    const plan = planOf();
    const build = (serves: HarnessPlan["serves"]): Compiled =>
      required(compileAtOnce({ ...job, folder }, { ...plan, serves }));
    if (!wanted || widenings === MOST_WIDENINGS) return executableOf(build(() => true));
    const scopeOf = ({ path }: Declaration): string => path.slice(0, -1).join(".");
    const groups = [
      [wanted],
      plan.declarations.filter((each) => scopeOf(each) === scopeOf(wanted)),
      plan.declarations.filter(({ dimensions }) => dimensions),
    ];
    const ids = new Set([
      ...served,
      ...groups
        .filter(({ length }) => length <= MOST_NEIGHBOURS)
        .flat()
        .map(({ id }) => id),
    ]);
    return partialExecutable(job, planOf, build(serving(ids)), ids, widenings + 1);
  };
  return { ...executableOf(compiled), partial: { serves: serving(served), widen } };
}

/** A warning's further lines are indented, or start with a place and a colon. Those about our own files are no use. */
function usersWarnings(stderr: string, { sources }: Job): string {
  const isOurs = (warning: string): boolean =>
    [HARNESS_FILE, sources.generated].some((name) => warning.startsWith(`${name}:`));
  return stderr
    .split(/^(?!\s|.*?:\d+: +:)/m)
    .filter((warning) => !isOurs(warning))
    .join("");
}

async function build(job: Job): Promise<Build> {
  const first = await compileWithPorts(job);
  const listed = first ?? required(await compileAlone(job));
  let known: Listing | undefined;
  const listing = (): Listing => {
    known ??= readListing(listed.image, job.top);
    return known;
  };
  const scale = new TimeScale(first ? COARSEST_STEP : Math.min(listing().precision, COARSEST_STEP));
  const planOf = (): Omit<HarnessPlan, "objections" | "serves"> => ({
    top: job.top,
    scale,
    declarations: listing().declarations,
  });
  const canWait = listed.image.length > MOST_BYTES_SERVED_AT_ONCE && !SIDE_EFFECT.test(job.outline.text);
  const executable = canWait
    ? partialExecutable(
        job,
        planOf,
        first ?? required(await compile(job, { ...planOf(), serves: servesPort })),
        new Set(),
        0,
      )
    : executableOf(required(await compile(job, { ...planOf(), serves: () => true })));
  return {
    executable,
    scale,
    warnings: usersWarnings(listed.stderr, job),
    get top() {
      return listing().top;
    },
  };
}

export const ICARUS: Toolchain = {
  compiler: "iverilog",
  async preprocess(workplace) {
    const command = iverilog(workplace, ["-E"], placeSources(workplace.sources, workplace.folder));
    const texts = workplace.sources.files.map(
      ({ name, text }) => text ?? readFileSync(resolve(workplace.cwd, name), "utf8"),
    );
    if (!texts.some((text) => EXPANDED_DIRECTIVE.test(text))) return texts.join("\n");
    return Buffer.from(
      required(outcome(workplace.folder, await runStep(command, workplace))).image,
      "latin1",
    ).toString();
  },
  build,
};
