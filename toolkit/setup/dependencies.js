import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runProgram, SetupError } from "./steps.js";

/**
 * The packages that package-lock.json asks for and node_modules lacks, or has in another version.
 * @param {string} root
 * @returns {string[]}
 */
export function stalePackages(root) {
  /** @type {Record<string, { version?: string, optional?: boolean }>} */
  const locked = readJson(join(root, "package-lock.json")).packages;
  return Object.keys(locked).filter((folder) => {
    if (folder === "") return false;
    const manifest = join(root, folder, "package.json");
    // Optional packages are mostly binaries for other platforms.
    return existsSync(manifest) ? readJson(manifest).version !== locked[folder].version : !locked[folder].optional;
  });
}

/**
 * @param {string} root
 * @returns {void}
 */
export function ensureDependencies(root) {
  if (stalePackages(root).length === 0) return;
  process.stderr.write("Installing dependencies…\n");
  // Without scripts, as `prepare` would do the build that comes next anyway.
  const flags = ["--include=dev", "--ignore-scripts", "--no-save", "--no-audit", "--no-fund"];
  if (runProgram("npm", ["install", ...flags], { cwd: root, stdio: ["ignore", 2, 2] }) !== 0) {
    throw new SetupError("cannot install the dependencies; see npm's message above, then run npm install");
  }
}

/**
 * @param {string} path
 * @returns {any}
 */
function readJson(path) {
  const text = readFileSync(path, "utf8");
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SetupError(`${path} is not valid JSON: ${/** @type {Error} */ (error).message}`);
  }
}
