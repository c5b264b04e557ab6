/** The patterns in biome.json refuse each import that points the wrong way, and no other. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../compiler/package-root.js";
import { scratchFolder } from "../toolkit/files/scratch-folder.js";

const REFUSED = {
  "compiler/run.ts": "../toolkit/command/io.js",
  "compiler/passes/lower/a.ts": "../../../toolkit/command/io.js",
  "compiler/passes/lower/b.ts": "../../pipeline.js",
  "compiler/backends/a.ts": "../passes/pass.js",
  "compiler/analysis/a.ts": "../passes/pass.js",
  "compiler/syntax/a.ts": "../analysis/wiring.js",
  "compiler/ir/a.ts": "../analysis/wiring.js",
  "toolkit/simulators/a.ts": "../driver/job.js",
  "toolkit/simulators/b.ts": "../warm-worker/commands.js",
  "toolkit/runt/run/a.ts": "../../explorer/session.js",
  "toolkit/testbench/a.ts": "../calyx/command.js",
  "toolkit/testbench/building/a.ts": "../../calyx/command.js",
};

const ALLOWED = {
  "compiler/passes/lower/c.ts": "../../analysis/wiring.js",
  "compiler/limits.test.ts": "../toolkit/calyx/command.js",
  "toolkit/runt/run/b.ts": "../../warm-worker/commands.js",
  "toolkit/warm-worker/a.ts": "../calyx/command.js",
  "toolkit/testbench/building/b.ts": "../calyx/top-component.js",
};

test("the linter holds the direction of imports", () => {
  const config = JSON.parse(readFileSync(join(packageRoot(), "biome.json"), "utf8"));
  const sources = Object.entries({ ...REFUSED, ...ALLOWED }).map(([file, to]) => [
    file,
    `export { x } from "${to}";\n`,
  ]);
  const cwd = scratchFolder({
    ...Object.fromEntries(sources),
    "biome.json": JSON.stringify({ ...config, vcs: undefined }),
  });
  const biome = join(packageRoot(), "node_modules", ".bin", "biome");
  const { stdout } = spawnSync(biome, ["lint", "--reporter=github"], { cwd, encoding: "utf8" });
  const found = stdout.matchAll(/noRestrictedImports,file=([^,]+)/g);
  expect(Array.from(found, ([, file]) => file.replace(`${cwd}/`, "")).sort()).toEqual(Object.keys(REFUSED).sort());
});
