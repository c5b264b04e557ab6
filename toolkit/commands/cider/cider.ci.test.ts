import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { PseudoTerminal } from "../../../suites/support/pseudo-terminal.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { fud2 } from "../fud2/fud2.js";
import { cider } from "./command.js";

const read = (path) => readFileSync(join(packageRoot(), path), "utf8");
const built = (name) => join(packageRoot(), "dist", "bin", `${name}.js`);
const CALLS = read("suites/debugger/calls.futil");

/** Prints an FST file as VCD, with GTKWave's own reader, of which Verilator ships a copy. */
const FST_TO_VCD = `#include "fstapi.h"
int main(int count, char **words) {
  void *file = fstReaderOpen(words[1]);
  if (!file || !fstReaderProcessHier(file, stdout)) return 1;
  fstReaderSetFacProcessMaskAll(file);
  return !fstReaderIterBlocks(file, 0, 0, stdout);
}`;

test("GTKWave's reader finds each change in a waveform of several blocks", async () => {
  const program = `import "primitives/core.futil"; component main() -> () {
    cells { r = std_reg(1001); add = std_add(1001); }
    wires { group g { add.left = r.out; add.right = 1001'd3; r.in = add.out; r.write_en = 1'd1; g[done] = r.done; } }
    control { repeat 4500 { g; } } }`;
  const cwd = scratchFolder({ "p.futil": program, "read.c": FST_TO_VCD });
  expect((await capture(cider, ["p.futil", "--wave-file", "w.fst"], { cwd })).status).toBe(0);
  const run = (tool, ...words) => execFileSync(tool, words, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  const library = join(run("verilator", "--getenv", "VERILATOR_ROOT").trim(), "include", "gtkwave");
  const sources = ["fstapi.c", "fastlz.c", "lz4.c"].map((name) => join(library, name));
  run("cc", "-w", '-DFST_CONFIG_INCLUDE="fst_config.h"', `-I${library}`, "read.c", ...sources, "-lz", "-o", "read");
  const vcd = run("./read", "w.fst");
  const changesOf = (port) => {
    const [, code] = new RegExp(`\\$scope module r \\$end.*?\\$var wire \\d+ (\\S+) ${port} `, "s").exec(vcd);
    let time = 0;
    return vcd.split("\n").flatMap((line) => {
      if (line[0] === "#") time = Number(line.slice(1));
      const [, bits, name] = /^b([01]+) (\S+)$/.exec(line) ?? /^([01])(\S+)$/.exec(line) ?? [];
      return name === code ? [`${time}: ${BigInt(`0b${bits}`)}`] : [];
    });
  };
  expect(changesOf("out")).toEqual(
    Array.from({ length: 4501 }, (_, count) => `${Math.max(0, 2 * count - 1)}: ${3 * count}`),
  );
  expect(changesOf("done")).toEqual(Array.from({ length: 9001 }, (_, cycle) => `${cycle}: ${cycle % 2}`));
});

test("on a terminal it prompts, completes, remembers and can be interrupted", async () => {
  const cwd = scratchFolder({ "p.futil": CALLS.replace("by = 8'd3", "by = 8'd0") });
  const open = async (line) => {
    const terminal = new PseudoTerminal(["sh", "-c", line, built("cider")], { cwd, env: { XDG_CACHE_HOME: cwd } });
    onTestFinished(() => terminal.kill());
    await terminal.waitFor(/^ >/m);
    return terminal;
  };
  const first = await open('exec "$0" debug p.futil');
  first.type("c\r");
  await first.waitFor(" > c\n");
  first.type("\x03");
  await first.waitFor(/Interrupted in cycle \d+/);
  for (const [keys, shown] of [
    ["print-s", " > print-s"],
    ["\t", "print-state"],
    [" f.ke", "f.ke"],
    ["\t", "f.kept"],
    ["\r", "main.f.kept: 00000000"],
  ]) {
    first.type(keys);
    await first.waitFor(shown);
  }
  first.type("\x04");
  expect(await first.exited).toBe(0);
  const second = await open('"$0" debug < p.futil');
  second.type("\x1b[A");
  await second.waitFor(" > print-state f.kept");
  second.type("\x03quit\r");
  expect(await second.exited).toBe(0);
});

test("on a terminal, a failed run says how to open it", async () => {
  const cwd = scratchFolder({ "p.futil": CALLS.replace("!flag.out ? ", "") });
  const terminal = new PseudoTerminal([built("cider"), "p.futil", "--check"], { cwd, height: 40 });
  expect(await terminal.exited).toBe(1);
  expect(terminal.text).toContain("To look into it: cider debug --at-failure p.futil --check");
});

test("fud2 runs the interpreter and the converter that it is given", async () => {
  const cwd = scratchFolder({
    "p.futil": read("docs/examples/design.futil"),
    "d.json": read("docs/examples/data.json"),
  });
  const keys = [
    `cider.exe=${built("cider")}`,
    `cider-converter.exe=${built("cider-data-converter")}`,
    "sim.data=d.json",
  ];
  const argv = ["p.futil", "--to", "dat", "--through", "cider", "-v", ...keys.flatMap((key) => ["-s", key])];
  const { stdout, stderr } = await capture(fud2, argv, { cwd });
  expect(JSON.parse(stdout)).toEqual({
    A: [
      [1, -2],
      [6, 127],
    ],
  });
  expect(stderr).toMatch(/converter.js --to cider .*cider.js --data .*converter.js --to json/s);
});
