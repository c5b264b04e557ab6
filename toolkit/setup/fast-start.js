/** The parts of dist/ that let `calyx` start quickly, alone or in a warm worker. toolkit/commands/calyx/launcher.cjs uses them. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

/** It must be short: for a large program `calyx` changes V8's flags, and bytecode saved after that is refused. */
const TYPICAL_PROGRAM = "matrix-multiply.futil";

/**
 * Modules that take time to load, with the one function of each that calyx names but seldom calls. Sparing a short
 * compile these and `node:v8` (see `expectLargeCompile`) saves a tenth of it, and they need much the same parts of Node.
 */
const RARELY_USED = new Map([
  ["node:child_process", "spawn"],
  ["node:os", "tmpdir"],
]);

/**
 * Loads those only when the function is called. Importing another name from one fails the build.
 * @type {import("esbuild").Plugin}
 */
const LAZY_MODULES = {
  name: "lazy-modules",
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path, namespace }) =>
      RARELY_USED.has(path) && namespace !== "lazy" ? { path, namespace: "lazy" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => {
      const name = RARELY_USED.get(path);
      return { contents: `export const ${name} = (...all) => require("${path}").${name}(...all);` };
    });
  },
};

/** @type {import("esbuild").BuildOptions} */
const AS_COMMONJS = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "undefined" },
  logLevel: "silent",
};

/**
 * The command as one script, whose value is a function that gives its exports. Its first line names its bytecode.
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @returns {Promise<Buffer>}
 */
export async function commandAsScript(esbuild, root) {
  const { outputFiles } = await esbuild.build({
    ...AS_COMMONJS,
    absWorkingDir: root,
    entryPoints: ["./toolkit/commands/calyx/main.ts"],
    plugins: [LAZY_MODULES],
    write: false,
  });
  const body = outputFiles[0].text;
  const digest = createHash("sha256").update(body).digest("hex").slice(0, 16);
  return Buffer.from(`// ${digest}\n(function (require, module, __dirname) {${body}return module.exports;})\n`);
}

/**
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @returns {Promise<Uint8Array>}
 */
export async function warmWorkerScript(esbuild, root) {
  const { outputFiles } = await esbuild.build({
    ...AS_COMMONJS,
    absWorkingDir: root,
    entryPoints: ["./toolkit/commands/runt/warm-worker/worker.ts"],
    write: false,
  });
  return outputFiles[0].contents;
}

/**
 * Runs the command once, to leave its bytecode for this Node beside the script, and removes that of earlier builds.
 * @param {string} root
 * @param {Buffer} script
 * @returns {void}
 */
export function saveBytecode(root, script) {
  const digest = script.toString("utf8", 3, script.indexOf("\n"));
  const folder = join(root, "dist", "fast");
  for (const name of readdirSync(folder))
    if (name.endsWith(".bytecode") && !name.startsWith(digest)) rmSync(join(folder, name), { force: true });
  if (existsSync(join(folder, `${digest}-${process.versions.v8}.bytecode`))) return;
  const launcher = join(root, "dist", "bin", "calyx.js");
  const program = join(root, "suites", "correctness", TYPICAL_PROGRAM);
  const output = join(folder, `${process.pid}.tmp`);
  // If a pass that is being worked on fails here, the bytecode of what did run still serves.
  const options = { env: { CALYX_SAVE_BYTECODE: "1" }, timeout: 10_000 };
  spawnSync(process.execPath, [launcher, program, "-b", "verilog", "-o", output], options);
  rmSync(output, { force: true });
}
