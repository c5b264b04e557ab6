#!/usr/bin/env node
// What every command starts as. For `calyx`, `fud2` and `runt`, loading modules and compiling JavaScript would take longer
// than most of their work, so they run from one CommonJS file each, with the bytecode that V8 made of it during the build.
// That halves the time of a short compile, and the bytecode alone saves a quarter.
const { existsSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const { basename, join } = require("node:path");
const { Script } = require("node:vm");

const NAME = basename(__filename, ".js");
const ROOT = join(__dirname, "..", "..");
const FOLDER = join(ROOT, "dist", "fast");
/** Only a checkout has it. */
const STALE_BUILD = join(ROOT, "toolkit", "setup", "stale-build.cjs");

/** A script made this way cannot import a module, as these options need to. */
const NEEDS_MODULES = new Map([
  ["calyx", /^--plugin/],
  ["fud2", /--plugin|^register$|cocotb/],
  ["runt", /^--(?:watch|review)$/],
]).get(NAME);

/** @returns {{ main(runAsModules: () => Promise<unknown>): Promise<void> }} */
function loadCompiled() {
  const filename = join(FOLDER, `${NAME}.cjs`);
  const source = readFileSync(filename, "utf8");
  // The script's first line is a digest of it. V8 checks only the length, and each version has its own bytecode.
  const cache = join(FOLDER, `${source.slice(3, source.indexOf("\n"))}-${process.versions.v8}.bytecode`);
  let cachedData;
  try {
    cachedData = readFileSync(cache);
  } catch {
    // It is only slower without.
  }
  const script = new Script(source, { filename, cachedData });
  if (process.env.CALYX_SAVE_BYTECODE) {
    process.on("exit", () => {
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    });
  }
  return script.runInThisContext()(require, {}, FOLDER);
}

/**
 * @param {string} part
 * @returns {void}
 */
function ensureBuilt(part) {
  if (!process.env.CALYX_SAVE_BYTECODE && existsSync(STALE_BUILD)) require(STALE_BUILD).ensureBuilt(ROOT, part);
}

/** @returns {Promise<unknown>} */
function runAsModules() {
  ensureBuilt("modules");
  return import(`../commands/${NAME}.js`);
}

const isScript = NEEDS_MODULES && !process.argv.some((word) => NEEDS_MODULES.test(word));
if (isScript) ensureBuilt(NAME);
// `npm start` waits for this.
module.exports = isScript ? loadCompiled().main(runAsModules) : runAsModules();
