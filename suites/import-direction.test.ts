/** The patterns in biome.json refuse each import that points the wrong way, and no other. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { scratchFolder } from "./support/scratch-folder.js";

const REFUSED = {
  "compiler/run.ts": "../toolkit/host/command/io.js",
  "compiler/passes/lower/a.ts": "../../../toolkit/host/command/io.js",
  "compiler/passes/lower/b.ts": "../../pipeline.js",
  "compiler/backends/a.ts": "../passes/pass.js",
  "compiler/analysis/a.ts": "../passes/pass.js",
  "compiler/syntax/a.ts": "../analysis/wiring.js",
  "compiler/syntax/b.ts": "../builder/builder.js",
  "compiler/builder/a.ts": "../frontends/ntt.js",
  "compiler/frontends/a.ts": "../passes/pass.js",
  "compiler/ir/a.ts": "../analysis/wiring.js",
  "toolkit/host/files/a.ts": "../../simulation/simulators/icarus.js",
  "toolkit/host/files/b.ts": "../../terminal/diff/diff-texts.js",
  "toolkit/simulation/simulators/a.ts": "../../commands/fud2/job.js",
  "toolkit/simulation/simulators/b.ts": "../../terminal/diff/diff-texts.js",
  "toolkit/terminal/diff/a.ts": "../../testbench/index.js",
  "toolkit/testbench/building/a.ts": "../../commands/calyx/command.js",
  "toolkit/commands/brand-new/a.ts": "../calyx/command.js",
  "toolkit/commands/brand-new/b.ts": "../../../suites/support/capture.js",
  "toolkit/commands/runt/run/a.ts": "../../brand-new/command.js",
};

const ALLOWED = {
  "compiler/passes/lower/c.ts": "../../analysis/wiring.js",
  "compiler/limits.test.ts": "../toolkit/commands/calyx/command.js",
  "toolkit/host/files/c.ts": "../command/io.js",
  "toolkit/simulation/simulators/c.ts": "../../host/command/io.js",
  "toolkit/testbench/building/b.ts": "../calyx/top-component.js",
  "toolkit/commands/brand-new/c.ts": "../../simulation/simulators/icarus.js",
  "toolkit/commands/brand-new/d.ts": "../../testbench/index.js",
  "toolkit/commands/brand-new/part/a.ts": "../other-part/b.js",
  "toolkit/commands/brand-new/part/b.ts": "../../../host/command/io.js",
  "toolkit/commands/runt/warm-worker/a.ts": "../../calyx/command.js",
};

const FROM_NODE = [
  '{ readFileSync } from "node:fs"',
  "default process.env",
  "default Buffer",
  "default import.meta.url",
];
const PLUGIN = "toolkit/setup/no-import-meta.grit";
const read = (path) => readFileSync(join(packageRoot(), path), "utf8");

test("the linter holds the direction of imports, and keeps Node out of the compiler", () => {
  const config = JSON.parse(read("biome.json"));
  const usingNode = (folder) => FROM_NODE.map((use, index) => [`${folder}/node-${index}.ts`, `export ${use};\n`]);
  const sources = Object.entries({ ...REFUSED, ...ALLOWED }).map(([file, to]) => [
    file,
    `export { x } from "${to}";\n`,
  ]);
  const cwd = scratchFolder({
    ...Object.fromEntries([...sources, ...usingNode("compiler/syntax"), ...usingNode("toolkit/host")]),
    [PLUGIN]: read(PLUGIN),
    "biome.json": JSON.stringify({ ...config, vcs: undefined }),
  });
  const biome = join(packageRoot(), "node_modules", ".bin", "biome");
  const { stdout } = spawnSync(biome, ["lint", "--reporter=github", "--max-diagnostics=none"], {
    cwd,
    encoding: "utf8",
  });
  const found = stdout.matchAll(/^::error title=[^,]+,file=([^,]+)/gm);
  expect(Array.from(found, ([, file]) => file.replace(`${cwd}/`, "")).sort()).toEqual(
    [...Object.keys(REFUSED), ...usingNode("compiler/syntax").map(([file]) => file)].sort(),
  );
});
