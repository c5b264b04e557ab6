// npm run check-package [-- --git]
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ensureDependencies } from "./dependencies.js";
import { ensureIcarus } from "./icarus.js";
import { PROJECT_ROOT } from "./project-root.js";
import { runScript, SetupError } from "./steps.js";

/** @typedef {{ cwd: string, env: NodeJS.ProcessEnv }} Place */

const SHIPPED =
  /^(toolkit\/editors\/(vim\/.*|calyx\.tmLanguage\.json)|package\.json|README\.md|LICENSE|docs\/.*|primitives\/.*\.(futil|sv)|dist\/.*\.(c?js|d\.ts|json|bytecode|map|css|txt))$/;
const TEST_CODE = /\.test\.|scratch-folder|test-project|planted-faults|(^|\/)(testing|suites|setup)\//;
const TSC = join(PROJECT_ROOT, "node_modules", ".bin", "tsc");
const SCALED = /"5",\s+"0",\s+"-2",\s+"3"/;

/**
 * What a user might run first, and what it must print.
 * @type {readonly [string, RegExp][]}
 */
const USES = [
  ["calyx scale.futil -b verilog", /module std_add[\s\S]*module main/],
  ["calyx --plugin drop-zero-adds.mjs pass-help drop-zero-adds", /drop-zero-adds/],
  ["calyx --plugin drop-zero-adds.mjs add-zero.futil -p tidy -m file --verify-each", /component main/],
  ["calyx-gen systolic -tl 2 -td 3 -ll 2 -ld 3", /component systolic_array/],
  ["calyx-pass-explorer scale.futil --print", /tdcc/],
  ["calyx-pass-explorer scale.futil --html -", /<!doctype html>/],
  ["cider scale.futil --data scale.json", SCALED],
  ["cider debug scale.futil --data scale.json --cycle 3", /At cycle 3/],
  // With no client these end at once, having loaded their protocol's library.
  ["cider-dap", /^$/],
  ["calyx-lsp", /^$/],
  ["cider-data-converter scale.json --to cider", /"samples"/],
  ["data-gen scale.futil", /"samples"/],
  ["flag-compare scale.futil scale.json", /cycles/],
  ["fud2 scale.futil --to dat --through icarus -s sim.data=scale.json", SCALED],
  ["fud e scale.futil --to dat --through icarus-verilog -s verilog.data scale.json", SCALED],
  ["mrxl dot.mrxl --data dot.json --interpret", /'total': 57/],
  ["runt", /1 passing \/ 0 failing/],
];

/**
 * @param {readonly string[]} words
 * @param {Place} place
 * @param {RegExp} [wanted]
 * @returns {void}
 */
function expectSuccess([program, ...args], place, wanted = /^/) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { ...place, encoding: "utf8" });
  if (status === 0 && wanted.test(stdout)) return;
  const fault = error?.message ?? (status === 0 ? `did not print ${wanted}` : "failed");
  throw new SetupError(`${[program, ...args].join(" ")}: ${fault}\n${stdout ?? ""}${stderr ?? ""}`);
}

/**
 * @param {string} folder
 * @returns {string} The tarball's path.
 */
function pack(folder) {
  ensureDependencies(PROJECT_ROOT);
  expectSuccess(["npm", "pack", "--pack-destination", folder], { cwd: PROJECT_ROOT, env: process.env });
  return join(folder, readdirSync(folder)[0]);
}

/**
 * @param {string} installed
 * @returns {void}
 */
function checkContents(installed) {
  const strays = readdirSync(installed, { recursive: true, encoding: "utf8" }).filter(
    (path) => /\.\w+$/.test(path) && !path.startsWith("node_modules") && (!SHIPPED.test(path) || TEST_CODE.test(path)),
  );
  if (strays.length > 0) throw new SetupError(`the package should not hold ${strays.join(", ")}`);
}

/**
 * @param {string} source What npm is to install.
 * @param {Place} place
 * @returns {void}
 */
function checkInstalled(source, place) {
  writeFileSync(join(place.cwd, "package.json"), '{ "private": true }\n');
  expectSuccess(["npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source], place);
  const installed = join(place.cwd, "node_modules", "calyx-toolkit");
  checkContents(installed);
  const { bin, version } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  for (const command of Object.keys(bin)) {
    expectSuccess([command, "--help"], place, /^Examples:$/m);
    expectSuccess([command, "--version"], place, new RegExp(`^${command} ${version}$`, "m"));
    if (!USES.some(([line]) => line.startsWith(`${command} `) || line === command))
      throw new SetupError(`toolkit/setup/check-package.js has no use of ${command}`);
  }
  for (const folder of [join(installed, "docs", "examples"), join(PROJECT_ROOT, "suites", "installed")])
    cpSync(folder, place.cwd, { recursive: true });
  for (const [line, wanted] of USES) expectSuccess(line.split(" "), place, wanted);
  const walkthrough = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(installed, "docs", "builder.md"), "utf8"))?.[1];
  writeFileSync(join(place.cwd, "walkthrough.mts"), walkthrough ?? "");
  const scripts = ["user.mts", "builder-types.mts", "walkthrough.mts"];
  expectSuccess([TSC, "--strict", "--module", "nodenext", "--target", "es2022", ...scripts], place);
  expectSuccess(["node", "walkthrough.mjs"], place, /^({ samples: \[ 3, 60, 100, 100 \], report: \[ 2 \] }\n){2}$/);
  // It loads only under vitest, which a user need not have.
  expectSuccess(["node", "-e", 'require.resolve("calyx-toolkit/testbench/vitest")'], place);
  expectSuccess(["node", "user.mjs"], place, /^true\n5,0,-2,3\n$/);
}

await runScript(async () => {
  const option = process.argv.slice(2).join(" ");
  if (option !== "" && option !== "--git") throw new SetupError("the only option is --git");
  const { PATH = "" } = ensureIcarus(PROJECT_ROOT);
  const folder = mkdtempSync(join(tmpdir(), "calyx-package-"));
  try {
    const source = option ? `git+${pathToFileURL(PROJECT_ROOT).href.replace(/\/$/, "")}` : pack(folder);
    const cwd = join(folder, "a project");
    mkdirSync(cwd);
    const env = { ...process.env, NO_COLOR: "1", PATH: [join(cwd, "node_modules", ".bin"), PATH].join(delimiter) };
    checkInstalled(source, { cwd, env });
    process.stdout.write(`The package works when installed from ${option ? "git" : "its tarball"}.\n`);
    return 0;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
