import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { externalPackages, licencesOf, REQUIRE_BANNER } from "./bundled-packages.js";
import { commandAsScript, saveBytecode, warmWorkerScript } from "./fast-start.js";
import { SetupError } from "./steps.js";

/**
 * The file under toolkit/commands/ that starts each command in package.json's `bin`.
 * @type {Readonly<Record<string, string>>}
 */
const COMMAND_SOURCES = {
  calyx: "calyx/bin.ts",
  "calyx-gen": "calyx-gen/bin.ts",
  "calyx-pass-explorer": "explorer/bin.ts",
  cider: "cider/bin.ts",
  "cider-dap": "cider-dap/bin.ts",
  "cider-data-converter": "cider-data-converter/bin.ts",
  "data-gen": "data-gen/bin.ts",
  "flag-compare": "flag-compare/bin.ts",
  fud: "fud2/fud-bin.ts",
  fud2: "fud2/bin.ts",
  mrxl: "mrxl/bin.ts",
  runt: "runt/bin.ts",
};

/** The other outputs under dist/: the libraries, and what worker threads start from. */
export const MODULES = {
  compiler: "./toolkit/host/index.ts",
  builder: "./toolkit/builder/index.ts",
  frontends: "./toolkit/frontends/index.ts",
  testbench: "./toolkit/testbench/index.ts",
  "workers/explorer": "./toolkit/commands/explorer/engine/worker.ts",
  "workers/warm-commands": "./toolkit/commands/runt/warm-worker/commands.ts",
  "workers/flag-compare": "./toolkit/commands/flag-compare/fuzz/worker.ts",
};

/**
 * Bundles the library and every command into dist/. Commands may be running from there meanwhile, so it is updated
 * in place, and left alone if the sources do not compile.
 * @param {string} root
 * @returns {Promise<void>}
 */
export async function bundle(root) {
  const dist = join(root, "dist");
  // Loaded late, as a fresh clone imports this file before it installs anything.
  const esbuild = await import("esbuild").catch(() => {
    throw new SetupError("cannot load esbuild; run npm install");
  });
  const launcher = join(root, "toolkit", "commands", "calyx", "launcher.cjs");
  const files = await compile(esbuild, root, dist);
  const script = existsSync(launcher) ? await commandAsScript(esbuild, root) : undefined;
  const isIn = (/** @type {string} */ folder, /** @type {string} */ path) => dirname(path) === join(dist, folder);
  // Chunks go first, so that no entry ever imports a file that is not there yet.
  for (const { path, contents } of files) if (isIn("chunks", path)) replaceIfChanged(path, contents, 0o644);
  for (const { path, contents } of files) if (!isIn("chunks", path)) replaceIfChanged(path, contents, 0o644);
  if (script) {
    replaceIfChanged(join(dist, "fast", "calyx.cjs"), script, 0o644);
    replaceIfChanged(join(dist, "workers", "warm.cjs"), await warmWorkerScript(esbuild, root), 0o644);
  }
  // Node starts CommonJS sooner than it does a module, which calyx's launcher needs.
  replaceIfChanged(join(dist, "bin", "package.json"), Buffer.from('{ "type": "commonjs" }\n'), 0o644);
  const starters = files
    .filter(({ path }) => isIn("commands", path))
    .map(({ path }) => join(dist, "bin", basename(path)));
  for (const path of starters) {
    const isCompiler = script && basename(path) === "calyx.js";
    replaceIfChanged(
      path,
      isCompiler
        ? readFileSync(launcher)
        : Buffer.from(`#!/usr/bin/env node\nimport("../commands/${basename(path)}");\n`),
      0o755,
    );
  }
  const current = new Set([...files.map((file) => file.path), ...starters]);
  for (const folder of ["bin", "commands", "chunks"].map((name) => join(dist, name)).filter(existsSync)) {
    const paths = readdirSync(folder).map((name) => join(folder, name));
    for (const path of paths) if (path.endsWith(".js") && !current.has(path)) rmSync(path, { force: true });
  }
  if (script) saveBytecode(root, script);
}

/**
 * @param {string[]} commands
 * @returns {Record<string, string>} Each output's path under dist/, less its extension, and the source it starts from.
 */
function entryPoints(commands) {
  const entries = commands.map((name) => {
    const source = COMMAND_SOURCES[name];
    if (!source) throw new SetupError(`package.json has a bin "${name}" that toolkit/setup/bundle.js does not list`);
    return [`commands/${name}`, `./toolkit/commands/${source}`];
  });
  return { ...MODULES, ...Object.fromEntries(entries) };
}

/**
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @param {string} dist
 * @returns {Promise<{ path: string, contents: Uint8Array }[]>}
 */
async function compile(esbuild, root, dist) {
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  try {
    const { outputFiles, metafile } = await esbuild.build({
      absWorkingDir: root,
      entryPoints: entryPoints(Object.keys(manifest.bin)),
      outdir: dist,
      chunkNames: "chunks/[name]-[hash]",
      bundle: true,
      splitting: true,
      external: externalPackages(manifest),
      banner: { js: REQUIRE_BANNER },
      metafile: true,
      platform: "node",
      format: "esm",
      target: "node20",
      write: false,
      logLevel: "warning",
    });
    const licences = Buffer.from(licencesOf(root, Object.keys(metafile.inputs)));
    return [...outputFiles, { path: join(dist, "licences.txt"), contents: licences }];
  } catch (error) {
    // esbuild has already printed each error with its place.
    if (error instanceof Error && "errors" in error) throw new SetupError("the build failed; dist/ is unchanged");
    throw error;
  }
}

/**
 * @param {string} path
 * @param {Uint8Array} contents
 * @param {number} mode
 * @returns {void}
 */
function replaceIfChanged(path, contents, mode) {
  if (existsSync(path) && readFileSync(path).equals(contents)) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, contents, { mode });
  renameSync(draft, path);
}
