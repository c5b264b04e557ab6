/** The parts of dist/ that let `calyx` start quickly, alone or in a warm worker. toolkit/calyx/launcher.cjs uses them. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

/** Between them these reach most of the compiler, and only functions that have run have bytecode to keep. */
const WARM_UP = `import "primitives/math.futil";
import "primitives/memories/seq.futil";
component scale(by: 32) -> () {
  cells { ref r = std_reg(32); m = std_mult_pipe(32); }
  wires { group g { m.left = r.out; m.right = by; m.go = !m.done ? 1'd1; r.in = m.out; r.write_en = m.done; g[done] = r.done; } }
  control { g; }
}
component main<"pos"={0}>() -> () {
  cells { @external a = seq_mem_d1(32, 2, 1); x = std_reg(32); y = std_reg(32); lt = std_lt(32); k = std_const(32, 3); s = scale(); p = pow(); }
  wires {
    comb group c { lt.left = x.out; lt.right = 32'x20; }
    static<2> group t { x.in = %0 ? k.out; x.write_en = %[0:1] & (y.out < 32'd9 | lt.out) ? 1'd1; }
    group u { y.in = p.out; y.write_en = 1'd1; u[done] = y.done; }
    group v { a.addr0 = 1'd0; a.content_en = 1'd1; a.write_en = 1'd1; a.write_data = y.out; v[done] = a.done; }
  }
  control {
    static repeat 2 { static if y.out { t; } }
    while lt.out with c { par { invoke s[r = x](by = k.out)(); repeat 2 { invoke p(base = k.out, exp = k.out)(); } } }
    if lt.out with c { u; } else { u; v; }
  }
}`;

/** Modules that take time to load, with the one function of each that calyx names but seldom calls. */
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
  define: { "import.meta.url": "scriptUrl" },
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
    entryPoints: ["./toolkit/calyx/main.ts"],
    charset: "ascii",
    plugins: [LAZY_MODULES],
    write: false,
  });
  // The launcher reads it as single bytes, which is quicker.
  const body = outputFiles[0].text.replace(
    /[^\0-\x7f]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const digest = createHash("sha256").update(body).digest("hex").slice(0, 16);
  return Buffer.from(`// ${digest}\n(function (require, module, scriptUrl) {${body}return module.exports;})\n`);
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
    entryPoints: ["./toolkit/warm-worker/worker.ts"],
    banner: { js: '"use strict"; const scriptUrl = require("node:url").pathToFileURL(__filename).href;' },
    write: false,
  });
  return outputFiles[0].contents;
}

/**
 * Runs the command once, to leave its bytecode beside the script, and removes that of earlier builds.
 * @param {string} dist
 * @param {Buffer} script
 * @returns {void}
 */
export function saveBytecode(dist, script) {
  const wanted = `${script.toString("latin1", 3, script.indexOf("\n"))}.bytecode`;
  const folder = join(dist, "fast");
  for (const name of readdirSync(folder))
    if (name.endsWith(".bytecode") && name !== wanted) rmSync(join(folder, name), { force: true });
  if (existsSync(join(folder, wanted))) return;
  // If a pass that is being worked on fails here, the bytecode of what did run still serves.
  const options = { input: WARM_UP, env: { CALYX_SAVE_BYTECODE: "1" }, timeout: 10_000 };
  spawnSync(process.execPath, [join(dist, "bin", "calyx.js"), "-b", "verilog"], options);
}
