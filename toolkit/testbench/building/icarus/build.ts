/**
 * From sources to a program for vvp. The harness must name each signal that it serves, and only the compiled design
 * lists those. So the first compile has a harness for the top module's ports alone, and a second one adds the rest.
 * That second compile takes many times as long as the design's own, so for a large design it is put off.
 */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { TimeScale } from "../../time-scale.js";
import type { Access, Build, Executable } from "../built-design.js";
import { type Declaration, type DesignScope, isDriven } from "../hierarchy.js";
import { type Job, type Toolchain, toolPath } from "../toolchain.js";
import { type Compiled, compile, compileAlone, compileAtOnce, HARNESS_FILE, preprocess, required } from "./compile.js";
import { guessPorts } from "./guess-ports.js";
import { type HarnessPlan, isPossible, tagOf } from "./harness.js";
import { type Listing, readListing, readPortListing } from "./listing.js";
import { canRunTwice } from "./side-effects.js";

const COARSEST_STEP = -12;

/** A design that compiles to more than this, which is about 1,500 signals, starts with a harness for its ports. */
const MOST_BYTES_SERVED_AT_ONCE = 300_000;
/** A wider harness also serves the signals beside the one that was wanted, and the arrays, if there are no more than this. */
const MOST_NEIGHBOURS = 100;
/** After this many wider harnesses, the next serves everything. */
const MOST_WIDENINGS = 2;

const vvp = (program: string): string[] => [toolPath("vvp"), "-n", program];

/** Whether an output is a net or a variable shows only in the module's body, so it cannot be written yet. */
function servesPort(declaration: Declaration, access: Access): boolean {
  const isLooking = access === "read" || access === "watch";
  return declaration.direction !== undefined && !declaration.dimensions && (isLooking || isDriven(declaration));
}

/** All that a harness for the ports depends on. */
function signatureOf(ports: readonly Declaration[]): string {
  return JSON.stringify(ports.map((port) => [port.id, port.path, port.width, port.direction, isDriven(port)]));
}

/** The design with a harness for its ports, if these can be told from the top module's header. */
async function compileWithPorts(job: Job): Promise<(Compiled & { readonly ports: Listing }) | undefined> {
  const { top, outline } = job;
  // The harness's time scale depends on the design's precision, which is known only if it is the usual one.
  const declarations = /\d\s*fs\b/.test(outline.text) ? undefined : guessPorts(job);
  if (!declarations) return undefined;
  const plan = { top, scale: new TimeScale(COARSEST_STEP), declarations, serves: servesPort };
  const compiled = await compile(job, plan, { command: vvp, leastBytes: MOST_BYTES_SERVED_AT_ONCE });
  if (!compiled.succeeded) return undefined;
  const ports = readPortListing(compiled.image, top);
  return signatureOf(ports.declarations) === signatureOf(declarations) ? { ...compiled, ports } : undefined;
}

function executableOf({ image, objections }: Compiled): Executable {
  return {
    bytes: image.length,
    install(folder) {
      writeFileSync(join(folder, "design.vvp"), image, "latin1");
      return vvp(join(folder, "design.vvp"));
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

/** The top module, whose other names are read only if the test wants one. That takes long in a large design. */
function portsFirst(ports: DesignScope, whole: () => DesignScope): DesignScope {
  return {
    path: ports.path,
    ports: ports.members,
    get members() {
      return whole().members;
    },
  };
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
  const canWait = listed.image.length > MOST_BYTES_SERVED_AT_ONCE && canRunTwice(listed.image);
  const compiled =
    (canWait && first) || required(await compile(job, { ...planOf(), serves: canWait ? servesPort : () => true }));
  await job.launcher.completePreload(compiled.image);
  return {
    executable: canWait ? partialExecutable(job, planOf, compiled, new Set(), 0) : executableOf(compiled),
    scale,
    warnings: usersWarnings(listed.stderr, job),
    top: canWait && first ? portsFirst(first.ports.top, () => listing().top) : listing().top,
  };
}

export const ICARUS: Toolchain = { compiler: "iverilog", preprocess, build };
