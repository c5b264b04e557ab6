#!/usr/bin/env node
// What `calyx` starts as. Loading modules and compiling JavaScript would take longer than compiling most designs, so this
// runs the command from one CommonJS file, with the bytecode that V8 made of it during the build. That halves
// the time of a short compile, and the bytecode alone saves a quarter.
const { readFileSync, renameSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const FOLDER = join(__dirname, "..", "fast");
const SCRIPT = join(FOLDER, "calyx.cjs");
const MODULE = "../commands/calyx.js";

/** @returns {typeof import("./main.js")} */
function loadCompiled() {
  const source = readFileSync(SCRIPT, "utf8");
  // The script's first line is a digest of it. V8 checks only the length, and each version has its own bytecode.
  const cache = join(FOLDER, `${source.slice(3, source.indexOf("\n"))}-${process.versions.v8}.bytecode`);
  let cachedData;
  try {
    cachedData = readFileSync(cache);
  } catch {
    // It is only slower without.
  }
  const script = new Script(source, { filename: SCRIPT, cachedData });
  if (process.env.CALYX_SAVE_BYTECODE) {
    process.on("exit", () => {
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    });
  }
  return script.runInThisContext()(require, {}, FOLDER);
}

// runt's warm workers take the command from here too.
if (require.main !== module) module.exports = loadCompiled();
// A script made this way cannot import a plugin.
else if (process.argv.some((word) => word.startsWith("--plugin"))) import(MODULE);
else loadCompiled().main();
