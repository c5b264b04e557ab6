/** The quick check of types that goes with the daily loop. `npm test` has the last word, with `tsc`. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { constants, getPriority, setPriority } from "node:os";
import { dirname, join } from "node:path";

/** At the lowest priority of all, the check would never end on a busy machine. */
const YIELDING = 5;
/** Other files use a pass only through the type `Pass`, so a saved pass can be checked alone, in a tenth of the time. */
const PASS = /^compiler\/passes\/[^/]+\/[^/]+\.ts$/;

/**
 * @param {string} root
 * @param {string} folder
 * @returns {[string, number][]} Each source under the folder, and its time.
 */
function sourcesIn(root, folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return sourcesIn(root, path);
    const isSource = /^[^.].*(?<!\.test)\.(?:ts|c?js)$/.test(entry.name);
    return isSource ? [[path, statSync(`${root}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0]] : [];
  });
}

/**
 * @param {string} record
 * @returns {Record<string, number>}
 */
function readTimes(record) {
  try {
    return JSON.parse(readFileSync(record, "utf8"));
  } catch {
    return {};
  }
}

/**
 * @param {string} root
 * @param {string} path
 * @returns {boolean}
 */
function isLonePass(root, path) {
  const exports = PASS.test(path) ? readFileSync(join(root, path), "utf8").match(/^export .*/gm) : undefined;
  return exports?.every((line) => line.includes("= definePass(")) ?? false;
}

/**
 * Starts to check what has been saved since the last check that found nothing, at a lower priority than the tests.
 * @param {string} root
 * @returns {{ report: Promise<string>, stop(): void }} The report is empty if all is well, or the check was stopped.
 */
export function checkTypes(root) {
  const stopper = new AbortController();
  const report = check(root, stopper.signal).catch((error) =>
    stopper.signal.aborted ? "" : `warning: cannot check types: ${error.message.split("\n")[0]}\n`,
  );
  return { report, stop: () => stopper.abort() };
}

/**
 * @param {string} root
 * @param {AbortSignal} signal
 * @returns {Promise<string>}
 */
async function check(root, signal) {
  const folder = join(root, ".cache", "types");
  const record = join(folder, "clean.json");
  const before = readTimes(record);
  const now = Object.fromEntries(["compiler", "toolkit"].flatMap((each) => sourcesIn(root, each)));
  const saved = Object.keys({ ...before, ...now }).filter((path) => before[path] !== now[path]);
  if (saved.length === 0) return "";
  const project = saved.every((path) => path in now && isLonePass(root, path))
    ? { include: [], files: saved.map((path) => join(root, path)), compilerOptions: { types: [] } }
    : { compilerOptions: { incremental: true, tsBuildInfoFile: "all.tsbuildinfo" } };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ extends: "../../tsconfig.json", ...project }));
  // The package's own command would start one more Node to find this.
  const native = `@typescript/native-preview-${process.platform}-${process.arch}/package.json`;
  const program = join(dirname(createRequire(join(root, "package.json")).resolve(native)), "lib", "tsgo");
  const child = spawn(program, ["--project", folder, "--pretty", "false", "--singleThreaded"], { cwd: root, signal });
  let text = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (chunk) => {
      text += chunk;
    });
  const closed = once(child, "close");
  if (child.pid) setPriority(child.pid, Math.min(getPriority() + YIELDING, constants.priority.PRIORITY_LOW));
  const [status] = await closed;
  if (status === 0) writeFileSync(record, JSON.stringify(now));
  return status === 0 || status === null
    ? ""
    : `\nType errors:\n${text.replace(/^(.+)\((\d+),(\d+)\):/gm, "$1:$2:$3:")}`;
}
