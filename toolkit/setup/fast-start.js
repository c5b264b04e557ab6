/** The parts of dist/ that are one script each, so that they start quickly. launcher.cjs runs those of the commands. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { externalPackages } from "./bundled-packages.js";

export const FAST_COMMANDS = /** @type {const} */ (["calyx", "fud2", "runt"]);

/** @typedef {(typeof FAST_COMMANDS)[number]} FastCommand */
/** @typedef {{ path: string, contents: Uint8Array }} OutputFile */

/** It must be short: for a large program `calyx` changes V8's flags, and bytecode saved after that is refused. */
const TYPICAL_PROGRAM = "matrix-multiply.futil";
const TYPICAL_SUITES = ["cat {}", "cat {} | cat"].map(
  (cmd) => `[[tests]]\nname = "s"\npaths = ["*.toml"]\ncmd = "${cmd}"`,
);
/** For typical-run.futil. */
const TYPICAL_DATA = {
  words: { data: [...Array(2048).keys()], format: { numeric_type: "bitnum", is_signed: false, width: 32 } },
};
const NO_DIGEST = "0".repeat(16);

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
 * @param {RegExp} importers The files that it applies to.
 * @returns {import("esbuild").Plugin}
 */
function lazyModules(importers) {
  return {
    name: "lazy-modules",
    setup(build) {
      build.onResolve({ filter: /^node:(?:child_process|os)$/ }, ({ path, namespace, importer }) =>
        namespace === "lazy" || !importers.test(importer) ? undefined : { path, namespace: "lazy" },
      );
      build.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => {
        const name = RARELY_USED.get(path);
        return { contents: `export const ${name} = (...all) => require("${path}").${name}(...all);` };
      });
    },
  };
}

/**
 * Leaves out each back end that the table imports on request, and adds its source to `sources`. Inside the script it
 * would have to be read by every run, and would put all the modules that it shares behind lazy initialisers.
 * @param {string[]} sources
 * @returns {import("esbuild").Plugin}
 */
function backEndsApart(sources) {
  return {
    name: "back-ends-apart",
    setup(build) {
      build.onResolve({ filter: /^\.\/[\w-]+\.js$/ }, ({ path, kind, importer, resolveDir }) => {
        if (kind !== "dynamic-import" || !importer.endsWith(join("backends", "table.ts"))) return undefined;
        sources.push(join(resolveDir, path.replace(/js$/, "ts")));
        return { path: basename(path, ".js"), namespace: "back-end" };
      });
      build.onLoad({ filter: /./, namespace: "back-end" }, ({ path }) => ({
        contents: `module.exports = require(__dirname + "/back-ends/${path}.cjs");`,
      }));
    },
  };
}

/** @type {import("esbuild").BuildOptions} */
const AS_COMMONJS = {
  format: "cjs",
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "undefined" },
};

/** @type {import("esbuild").BuildOptions} */
export const FOR_NODE = {
  bundle: true,
  platform: "node",
  target: "node20",
  // Its main file requires the others in a way that a bundler cannot follow.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  // Nothing loads a map until there is a crash to explain.
  sourcemap: "external",
  sourcesContent: false,
  write: false,
};

/**
 * @param {string} root
 * @returns {Parameters<typeof externalPackages>[0]}
 */
function manifestOf(root) {
  return JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
}

/**
 * The command as one script, whose value is a function that gives its exports. Its first line names its bytecode.
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @param {FastCommand} name
 * @returns {Promise<OutputFile[]>}
 */
export async function commandAsScript(esbuild, root, name) {
  const outfile = join(root, "dist", "fast", `${name}.cjs`);
  /** @type {string[]} */
  const backEnds = [];
  const ownOptions = {
    calyx: { plugins: [lazyModules(/./), backEndsApart(backEnds)] },
    fud2: {
      plugins: [lazyModules(/node_modules.commander.|temporary-folder\.ts$/)],
      // The launcher starts the modules for the one operation that needs the whole testbench library.
      external: [...externalPackages(manifestOf(root)), "*/cocotb-axi.js"],
      // So that it requires those packages.
      supported: { "dynamic-import": false },
      // Every run has to read all of it, though few need more than a third.
      minifyWhitespace: true,
    },
    // The launcher starts the modules for these.
    runt: { external: ["*/watch/watch.js", "*/review/review.js"] },
  };
  const { outputFiles = [] } = await esbuild.build({
    ...FOR_NODE,
    ...AS_COMMONJS,
    ...ownOptions[name],
    absWorkingDir: root,
    entryPoints: [`./toolkit/commands/${name}/main.ts`],
    outfile,
    banner: { js: `// ${name}-${NO_DIGEST}\n(function (require, module, __dirname) {` },
    footer: { js: "return module.exports;})" },
  });
  const apart = await esbuild.build({
    ...FOR_NODE,
    ...AS_COMMONJS,
    absWorkingDir: root,
    entryPoints: [...new Set(backEnds)],
    outdir: join(root, "dist", "fast", "back-ends"),
    outExtension: { ".js": ".cjs" },
  });
  return [...(apart.outputFiles ?? []), ...outputFiles].map(({ path, contents }) => {
    if (path !== outfile) return { path, contents };
    const script = Buffer.from(contents);
    script.write(createHash("sha256").update(script).digest("hex").slice(0, 16), script.indexOf(NO_DIGEST));
    return { path, contents: script };
  });
}

/**
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @returns {Promise<OutputFile[]>}
 */
export async function warmWorkerScript(esbuild, root) {
  const { outputFiles = [] } = await esbuild.build({
    ...FOR_NODE,
    ...AS_COMMONJS,
    absWorkingDir: root,
    entryPoints: ["./toolkit/commands/runt/warm-worker/worker.ts"],
    outfile: join(root, "dist", "workers", "warm.cjs"),
    external: externalPackages(manifestOf(root)),
  });
  return outputFiles;
}

/**
 * Runs the command once, to leave its bytecode for this Node beside the script, and removes that of earlier builds.
 * @param {string} root
 * @param {FastCommand} name
 * @returns {void}
 */
export function saveBytecode(root, name) {
  const folder = join(root, "dist", "fast");
  const script = readFileSync(join(folder, `${name}.cjs`));
  const digest = script.toString("utf8", 3, script.indexOf("\n"));
  for (const file of readdirSync(folder).filter((each) => each.endsWith(".bytecode")))
    if (file.startsWith(name) && !file.startsWith(digest)) rmSync(join(folder, file), { force: true });
  if (existsSync(join(folder, `${digest}-${process.versions.v8}.bytecode`))) return;
  const cwd = mkdtempSync(join(tmpdir(), "calyx-build-"));
  writeFileSync(join(cwd, "runt.toml"), ['ver = "0.4.1"', ...TYPICAL_SUITES].join("\n"));
  writeFileSync(join(cwd, "data.json"), JSON.stringify(TYPICAL_DATA));
  const program = join(root, "suites", "correctness", TYPICAL_PROGRAM);
  const argv = {
    calyx: [program, "-b", "verilog", "-o", "out.sv"],
    fud2: [
      join(root, "toolkit", "setup", "typical-run.futil"),
      ..."--to dat --through cider -s sim.data=data.json".split(" "),
    ],
    runt: ["--diff"],
  }[name];
  // If a pass that is being worked on fails here, the bytecode of what did run still serves.
  const options = { cwd, env: { CALYX_SAVE_BYTECODE: "1", PATH: "/usr/bin:/bin" }, timeout: 10_000 };
  spawnSync(process.execPath, [join(root, "dist", "bin", `${name}.js`), ...argv], options);
  rmSync(cwd, { recursive: true, force: true });
}
