// Whether dist/ is older than the sources. Every command of a checkout asks as it starts, so this is CommonJS, and loads
// nothing else. The build has parts, so that a saved pass costs the core tests only the part that they run in.
const { existsSync, readFileSync, statSync } = require("node:fs");
const { join } = require("node:path");

const PARTS = /** @type {const} */ (["starters", "runt", "worker", "calyx", "fud2", "modules"]);

/** @typedef {(typeof PARTS)[number]} Part */

/**
 * The file that lists a part's sources, each with its time when the part was built.
 * @param {string} root
 * @param {Part} part
 * @returns {string}
 */
function stampOf(root, part) {
  return join(root, "dist", "stamps", `${part}.json`);
}

/**
 * @param {string} root
 * @param {readonly Part[]} [parts]
 * @returns {Part[]}
 */
function staleParts(root, parts = PARTS) {
  return parts.filter((part) => {
    try {
      /** @type {[string, number][]} */
      const sources = JSON.parse(readFileSync(stampOf(root, part), "utf8"));
      return sources.some(([path, time]) => statSync(`${root}/${path}`).mtimeMs !== time);
    } catch {
      return true;
    }
  });
}

/**
 * Rebuilds if `part` is stale, and ends the process if that fails, since the old code would give misleading answers.
 * @param {string} root
 * @param {Part} part
 * @returns {void}
 */
function ensureBuilt(root, part) {
  if (staleParts(root, [part]).length === 0) return;
  if (!existsSync(join(root, "node_modules", "esbuild"))) {
    process.stderr.write(`warning: the build in ${root} is older than its sources; run npm install there\n`);
    return;
  }
  // Elsewhere, standard error may be compared with a golden file.
  if (process.stderr.isTTY) process.stderr.write("Rebuilding, as the sources have changed…\n");
  const build = [join(root, "toolkit", "setup", "build.js"), "--stale"];
  const { status, stderr } = require("node:child_process").spawnSync(process.execPath, build, { encoding: "utf8" });
  if (status === 0) return;
  const cause = `${stderr ?? ""}error: the build in ${root} is older than its sources, and they cannot be built\n`;
  require("node:fs").writeSync(2, cause);
  process.exit(2);
}

module.exports = { PARTS, ensureBuilt, staleParts, stampOf };
