import { spawnSync } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { PROJECT_ROOT } from "./project-root.js";

/** Says what V8 makes of the bytecode that the launcher offers it. */
const SPY = `const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(...all) { super(...all); console.log("rejected:", this.cachedDataRejected); }
  };
  require(process.argv[1]);`;

test.each(["calyx", "fud2", "runt"])("V8 accepts the bytecode that the build saved for %s", (name) => {
  const launcher = join(PROJECT_ROOT, "dist", "bin", `${name}.js`);
  const { stdout } = spawnSync(process.execPath, ["-e", SPY, launcher, "-V"], { encoding: "utf8", env: {} });
  expect(stdout).toMatch(/^rejected: false\n/);
});

test.each([
  ["a flag", "", ["--plugin", "shout.mjs"]],
  ["fud2.toml", 'plugins = ["shout.mjs"]', []],
])("fud2 loads a plugin that %s names, though its script cannot", (_, config, flags) => {
  const plugin = 'export const states = [{ name: "loud" }];';
  const cwd = scratchFolder({ "fud2.toml": config, "shout.mjs": plugin });
  const argv = [join(PROJECT_ROOT, "dist", "bin", "fud2.js"), "list", ...flags];
  const { stdout, stderr } = spawnSync(process.execPath, argv, {
    cwd,
    encoding: "utf8",
    env: { XDG_CONFIG_HOME: cwd },
  });
  expect([stderr, stdout]).toEqual(["", expect.stringContaining("loud")]);
});

test("another version of V8 saves its bytecode beside that of the build", () => {
  const root = scratchFolder({ "other-v8.cjs": 'Object.defineProperty(process.versions, "v8", { value: "99.0" });' });
  for (const path of ["dist/bin", "dist/fast", "package.json"])
    cpSync(join(PROJECT_ROOT, path), join(root, path), { recursive: true });
  const saved = () => readdirSync(join(root, "dist/fast")).filter((name) => /^calyx.*bytecode$/.test(name));
  const before = saved();
  const argv = ["--require", "./other-v8.cjs", "dist/bin/calyx.js", "--version"];
  spawnSync(process.execPath, argv, { cwd: root, env: { CALYX_SAVE_BYTECODE: "1" } });
  expect(saved().sort()).toEqual([...before, before[0].replace(/(-\w+)-.*/, "$1-99.0.bytecode")].sort());
});
