import { spawnSync } from "node:child_process";
import { linkSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { calyx } from "../toolkit/commands/calyx/command.js";
import { cider } from "../toolkit/commands/cider/command.js";
import { dataGen } from "../toolkit/commands/data-gen/command.js";
import { explorer } from "../toolkit/commands/explorer/command.js";
import { flagCompare } from "../toolkit/commands/flag-compare/command.js";
import { fud2 } from "../toolkit/commands/fud2/fud2.js";
import { commandPath } from "./benchmarks/measure.js";
import { capture } from "./support/capture.js";
import { scratchFolder } from "./support/scratch-folder.js";

const FILES = {
  "p.futil": 'import "only-imports.futil";\ncomponent main() -> () { cells {} wires { done = 1\'d1; } control {} }\n',
  "only-imports.futil": 'import "externs.futil";\n',
  "externs.futil": 'extern "own.sv" { comb primitive own(in: 1) -> (out: 1); }\n',
  "own.sv": "module own(input logic in, output logic out); assign out = in; endmodule\n",
  "plugin.mjs": "export const passes = [];\n",
  "d.json": "{}",
  "sim-log.txt": "{}",
};

function project() {
  const cwd = scratchFolder(FILES);
  symlinkSync("p.futil", join(cwd, "soft.futil"));
  linkSync(join(cwd, "p.futil"), join(cwd, "hard.futil"));
  const contents = () => Object.keys(FILES).map((name) => readFileSync(join(cwd, name), "utf8"));
  return { cwd, contents };
}

const PROGRAM_FILES = ["./p.futil", "soft.futil", "hard.futil", "only-imports.futil", "externs.futil"];
const WRITERS = [
  [calyx, "p.futil -o"],
  [calyx, "soft.futil -b verilog -o"],
  [cider, "p.futil --wave-file"],
  [dataGen, "p.futil -o"],
  [explorer, "p.futil --html"],
  [fud2, "p.futil --to verilog -o"],
  [fud2, "p.futil --to dat --through cider -o"],
];

test.each([
  ...WRITERS.flatMap(([command, line]) => [...PROGRAM_FILES, "own.sv"].map((file) => [`${line} ${file}`, command])),
  ...PROGRAM_FILES.map((file) => [`p.futil --reduce ${file}`, flagCompare]),
  ["p.futil -x tdcc:dump-fsm-json=externs.futil", calyx],
  ["p.futil --plugin plugin.mjs -o plugin.mjs", calyx],
  ["p.futil --like d.json -o d.json", dataGen],
  ["p.futil --to dat --through icarus -s sim.data=sim-log.txt --dir .", fud2],
])("no command overwrites its input: %s", async (line, command) => {
  const { cwd, contents } = project();
  const { status, stderr } = await capture(command, line.split(" "), { cwd });
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining("would overwrite")]);
  expect(contents()).toEqual(Object.values(FILES));
});

test("nor the file behind its standard input", () => {
  const { cwd, contents } = project();
  const { stderr } = spawnSync("sh", ["-c", '"$0" -o p.futil < p.futil', commandPath("calyx")], { cwd });
  expect(`${stderr}`).toContain("would overwrite p.futil");
  expect(contents()).toEqual(Object.values(FILES));
});

test("a program may be formatted in place", async () => {
  const { cwd, contents } = project();
  expect((await capture(calyx, ["format", "p.futil", "-o", "p.futil"], { cwd })).status).toBe(0);
  expect(contents()[0]).toContain("  wires {\n    done = 1'd1;\n");
});
