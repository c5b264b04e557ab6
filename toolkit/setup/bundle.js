import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { withBuildLock } from "./build-lock.js";
import { externalPackages, licencesOf, REQUIRE_BANNER } from "./bundled-packages.js";
import { explorerPage } from "./explorer-page.js";
import { commandAsScript, FAST_COMMANDS, FOR_NODE, saveBytecode, warmWorkerScript } from "./fast-start.js";
import { PARTS, staleParts, stampOf } from "./stale-build.cjs";
import { SetupError } from "./steps.js";

/**
 * The file under toolkit/commands/ that starts each command in package.json's `bin`.
 * @type {Readonly<Record<string, string>>}
 */
const COMMAND_SOURCES = {
  calyx: "calyx/bin.ts",
  "calyx-gen": "calyx-gen/bin.ts",
  "calyx-lsp": "calyx-lsp/bin.ts",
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
  "testbench-vitest": "./toolkit/testbench/vitest.ts",
  "workers/calyx-lsp": "./toolkit/commands/calyx-lsp/worker.ts",
  "workers/explorer": "./toolkit/commands/explorer/engine/worker.ts",
  "workers/warm-commands": "./toolkit/commands/runt/warm-worker/commands.ts",
  "workers/flag-compare": "./toolkit/commands/flag-compare/fuzz/worker.ts",
};

/** @typedef {import("./stale-build.cjs").Part} Part */
/** @typedef {import("./fast-start.js").OutputFile} OutputFile */

const LAUNCHER = new URL("launcher.cjs", import.meta.url);
/** A file's time is taken from a clock that lags by up to this. */
const CLOCK_LAG_MILLISECONDS = 10;

/** @type {Record<Part, (esbuild: typeof import("esbuild"), root: string) => Promise<OutputFile[]>>} */
const BUILDERS = {
  starters: async (_, root) => starters(root),
  runt: (esbuild, root) => commandAsScript(esbuild, root, "runt"),
  worker: warmWorkerScript,
  calyx: (esbuild, root) => commandAsScript(esbuild, root, "calyx"),
  fud2: (esbuild, root) => commandAsScript(esbuild, root, "fud2"),
  modules: (esbuild, root) => compile(esbuild, root, join(root, "dist")),
};

/**
 * Bundles the library and every command into dist/. Commands may be running from there meanwhile, so it is updated
 * in place, and left alone if the sources do not compile.
 * @param {string} root
 * @param {readonly Part[]} [parts]
 * @returns {Promise<void>}
 */
export function bundle(root, parts = PARTS) {
  return withBuildLock(root, () => buildParts(root, parts));
}

/**
 * The same, for only the parts whose sources have changed.
 * @param {string} root
 * @param {readonly Part[]} [parts]
 * @returns {Promise<void>}
 */
export function bundleStale(root, parts = PARTS) {
  return withBuildLock(root, () => buildParts(root, staleParts(root, parts)));
}

/**
 * @param {string} root
 * @param {readonly Part[]} parts
 * @returns {Promise<void>}
 */
async function buildParts(root, parts) {
  if (parts.length === 0) return;
  const esbuild = loadEsbuild();
  const start = Date.now() - CLOCK_LAG_MILLISECONDS;
  /** @type {Map<string, import("esbuild").Message>[]} */
  const [errors, warnings] = [new Map(), new Map()];
  const results = await Promise.allSettled(parts.map((part) => buildPart(esbuild, root, part, errors, warnings)));
  // Most sources are in several parts, and each part would print the same message.
  const color = process.stderr.isTTY && !process.env.NO_COLOR;
  for (const [kind, messages] of /** @type {const} */ ([
    ["warning", warnings],
    ["error", errors],
  ]))
    if (messages.size > 0)
      process.stderr.write((await esbuild.formatMessages([...messages.values()], { kind, color })).join(""));
  if (errors.size > 0) throw new SetupError("the build failed; dist/ is unchanged");
  const built = results.map((result) => {
    if (result.status === "rejected") throw result.reason;
    return result.value;
  });
  const files = built.flatMap((each) => each.files);
  const isIn = (/** @type {string} */ folder, /** @type {string} */ path) =>
    dirname(path) === join(root, "dist", folder);
  // Chunks go first, so that no entry ever imports a file that is not there yet.
  for (const { path, contents } of files.toSorted((a, b) => +isIn("chunks", b.path) - +isIn("chunks", a.path)))
    replaceIfChanged(path, contents, isIn("bin", path) && path.endsWith(".js") ? 0o755 : 0o644);
  removeOthers(
    root,
    [...(parts.includes("starters") ? ["bin"] : []), ...(parts.includes("modules") ? ["commands", "chunks"] : [])],
    files,
  );
  for (const name of FAST_COMMANDS) if (parts.includes(name)) saveBytecode(root, name);
  for (const [index, part] of parts.entries())
    replaceIfChanged(stampOf(root, part), stamp(root, built[index].sources, start), 0o644);
}

/**
 * It is loaded late, as a fresh clone imports this file before it installs anything.
 * @returns {typeof import("esbuild")}
 */
function loadEsbuild() {
  try {
    return createRequire(import.meta.url)("esbuild");
  } catch {
    throw new SetupError("cannot load esbuild; run npm install");
  }
}

/**
 * Builds one part in memory, noting the files that went into it, and what esbuild has to say of them.
 * @param {typeof import("esbuild")} esbuild
 * @param {string} root
 * @param {Part} part
 * @param {Map<string, import("esbuild").Message>} errors
 * @param {Map<string, import("esbuild").Message>} warnings
 * @returns {Promise<{ files: OutputFile[], sources: Set<string> }>}
 */
async function buildPart(esbuild, root, part, errors, warnings) {
  const setup = dirname(fileURLToPath(LAUNCHER));
  const scripts = readdirSync(setup).filter((name) => /^[^.].*js$/.test(name));
  const recipe = ["package.json", "package-lock.json", ...scripts.map((name) => relative(root, join(setup, name)))];
  const sources = new Set(recipe);
  /** @type {(messages: import("esbuild").Message[], into: Map<string, import("esbuild").Message>) => void} */
  const note = (messages, into) => {
    for (const each of messages) into.set(JSON.stringify([each.text, each.location]), each);
  };
  /** @type {any} */
  const build = async (/** @type {import("esbuild").BuildOptions} */ options) => {
    const result = await esbuild.build({ ...options, metafile: true, logLevel: "silent" }).catch((failure) => {
      note(failure.errors ?? [], errors);
      throw failure;
    });
    note(result.warnings, warnings);
    for (const path of Object.keys(result.metafile.inputs)) if (!path.includes("node_modules/")) sources.add(path);
    return result;
  };
  return { files: await BUILDERS[part]({ ...esbuild, build }, root), sources };
}

/**
 * A file that was saved after `start` may have been read before, so it gets a time that it will not be found to have.
 * @param {string} root
 * @param {Set<string>} sources
 * @param {number} start
 * @returns {Buffer}
 */
function stamp(root, sources, start) {
  const times = [...sources].flatMap((path) => {
    const time = statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs;
    return time === undefined ? [] : [[path, time > start && time <= Date.now() ? -1 : time]];
  });
  return Buffer.from(JSON.stringify(times));
}

/**
 * Removes what earlier builds left in these folders of dist/.
 * @param {string} root
 * @param {string[]} folders
 * @param {OutputFile[]} files
 * @returns {void}
 */
function removeOthers(root, folders, files) {
  const current = new Set(files.map((file) => file.path));
  for (const folder of folders.map((name) => join(root, "dist", name)).filter(existsSync)) {
    const paths = readdirSync(folder).map((name) => join(folder, name));
    for (const path of paths) if (/\.js(?:\.map)?$/.test(path) && !current.has(path)) rmSync(path, { force: true });
  }
}

/**
 * @param {string} root
 * @returns {OutputFile[]}
 */
function starters(root) {
  const { bin } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const contents = readFileSync(LAUNCHER);
  return [
    // Node starts CommonJS sooner than it does a module.
    { path: join(root, "dist", "bin", "package.json"), contents: Buffer.from('{ "type": "commonjs" }\n') },
    ...Object.keys(bin).map((name) => ({ path: join(root, "dist", "bin", `${name}.js`), contents })),
  ];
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
  const { outputFiles = [], metafile } = await esbuild.build({
    ...FOR_NODE,
    absWorkingDir: root,
    entryPoints: entryPoints(Object.keys(manifest.bin)),
    outdir: dist,
    chunkNames: "chunks/[name]-[hash]",
    splitting: true,
    external: externalPackages(manifest),
    banner: { js: REQUIRE_BANNER },
    metafile: true,
    format: "esm",
  });
  const licences = Buffer.from(licencesOf(root, Object.keys(metafile.inputs)));
  return [
    ...outputFiles,
    ...(await explorerPage(esbuild, root)),
    { path: join(dist, "licences.txt"), contents: licences },
  ];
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
