// node warm-up.js LAUNCHER FOLDER: compiles each program in the folder with the built `calyx`, for its bytecode.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

const [launcher, folder] = process.argv.slice(2);
/** @type {typeof import("../commands/calyx/main.js")} */
const { calyx } = createRequire(import.meta.url)(launcher);
const nowhere = { write() {}, isTerminal: false };
const io = {
  cwd: folder,
  env: {},
  stdout: nowhere,
  stderr: nowhere,
  readStdin: async () => new Uint8Array(),
  interruption: () => new AbortController().signal,
};

// Bytecode records which functions got machine code, and every start would then make all of that, needed or not.
setFlagsFromString("--no-sparkplug");
for (const name of readdirSync(folder)) if (name.endsWith(".futil")) await calyx([name, "-b", "verilog"], io);
// V8 refuses bytecode that was saved under other flags.
setFlagsFromString("--sparkplug");
