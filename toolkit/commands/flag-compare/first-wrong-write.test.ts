/**
 * The victim loads x = 40 and y = 100, and takes 5 from x three times by way of f.kept: 35, 30, 25. As x < y, it makes
 * y = 125 and stores that in m[3]. Each expected write was worked out from that, and from the fault, by hand.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { split } from "shlex";
import { expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { faultyPlugin, VICTIM, VICTIM_DATA } from "../../../suites/support/planted-faults.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { cider } from "../cider/command.js";
import { flagCompare } from "./command.js";

const LIBRARY = JSON.stringify(join(packageRoot(), "dist", "compiler.js"));

async function bisected(fault, ...flags) {
  const plugin = faultyPlugin(fault).replace('"calyx-toolkit"', LIBRARY);
  const cwd = scratchFolder({ "v.futil": VICTIM, "v.json": VICTIM_DATA, "fault.mjs": plugin });
  const argv = ["v.futil", "v.json", "--through", "cider", "--plugin", "fault.mjs", "--bisect", "--json", ...flags];
  return { cwd, ...JSON.parse((await capture(flagCompare, argv, { cwd })).stdout) };
}

const lineOf = (group) => VICTIM.split("\n").findIndex((line) => line.includes(`group ${group} `)) + 1;

function summary({ isWritten, cell, index, value, group, place }) {
  const target = `${cell}${index ? `[${index}]` : ""}`;
  if (!isWritten) return `${target} stays ${value}`;
  expect([place.file, place.line]).toEqual(["v.futil", lineOf(group)]);
  return `${target} = ${value} in ${group}`;
}

const changes = ({ fedBy }) =>
  Object.values(fedBy).flatMap((diff) => Array.from(diff.matchAll(/│([-+]) *(.*)/g), ([, sign, text]) => sign + text));

// A group or a test takes two cycles, and a call three. So x and y are loaded in cycles 0 and 2, f.kept is written in
// 4, 9 and 14, x in 7, 12 and 17, y in 21 and m in 23.
test.each([
  [
    "wrong constant",
    "constant-port-prop",
    "f.kept = 35 in take",
    4,
    "f.kept = 33 in take",
    4,
    ["-sub.right = 8'd5;", "+sub.right = 8'd7;"],
  ],
  [
    "dropped assignment",
    "dead-assign-removal",
    "f.kept = 35 in take",
    4,
    "f.kept = 40 in take",
    4,
    ["-sub.right = 8'd5;"],
  ],
  ["over-eager share", "cell-share", "f.kept = 35 in take", 4, "f.kept = 95 in take", 4, ["+x.in = m.read_data;"]],
  ["hang", "comb-prop", "f.kept = 35 in take", 4, "f.kept stays 0", 3, ["-kept.write_en = 1'd1;"]],
  ["reordered seq", "group2seq", "m[3] = 125 in store", 23, "m[3] = 100 in store", 19, ["store;"]],
  [
    "lowering",
    "compile-repeat",
    "f.kept stays 25",
    18,
    "f.kept = 20 in take",
    undefined,
    ["-@unpipelined repeat 3 {", "idx.out != 3'd4"],
  ],
  [
    "lost iteration",
    "collapse-control",
    "f.kept = 25 in take",
    14,
    "f.kept stays 30",
    13,
    ["-@unpipelined repeat 3 {", "+@unpipelined repeat 2 {"],
  ],
  [
    "wrong address",
    "dead-cell-removal",
    "m[3] = 125 in store",
    23,
    "m[2] = 125 in store",
    23,
    ["-m.addr0 = 2'd3;", "+m.addr0 = 2'd2;"],
  ],
  [
    "swapped comparison",
    "comb-prop",
    "y = 125 in sum",
    21,
    "y stays 100",
    18,
    ["-lt.left = x.out;", "+lt.right = x.out;"],
  ],
  ["wrong operator", "infer-share", "y = 125 in sum", 21, "y = 0 in sum", 21, ["-add = std_add(8);"]],
])("%s, in %s alone", async (fault, pass, before, beforeCycle, after, afterCycle, lines) => {
  const { culprit, firstWrongWrite: write } = await bisected(fault, "--left", "-p none", "--right", `-p ${pass}`);
  expect([culprit, summary(write.before), summary(write.after)]).toEqual([pass, before, after]);
  expect([write.before.cycle, write.after.cycle]).toEqual([beforeCycle, afterCycle ?? expect.any(Number)]);
  expect(changes(write)).toEqual(expect.arrayContaining(lines.map((line) => expect.stringContaining(line))));
});

// By then take has been inlined, and at tdcc merged into a static group. Its register has a new name, or shares x.
test.each([
  ["second occurrence", []],
  ["exposed lowering", []],
  ["option", ["--right", "-x tdcc:risky"]],
])("%s, in the whole pipeline, and the debugger opens there", async (fault, flags) => {
  const { cwd, firstWrongWrite: write } = await bisected(fault, ...flags);
  const { cell } = write.after;
  expect([summary(write.before), summary(write.after)]).toEqual([`${cell} = 35 in take`, `${cell} = 33 in take`]);
  const commands = `eval ${cell}.write_en\neval ${cell}.in\n`;
  const { stdout } = await capture(cider, split(write.debugger).slice(1), { cwd, stdin: commands });
  expect(stdout).toMatch(/\b1\n.*\b33\n/);
});

test("--waves saves both sides, and the stages around the culprit", async () => {
  const { cwd, waves } = await bisected("wrong address", "--left-through", "icarus", "--waves", "new/waves");
  expect(waves).toEqual(["left", "right", "before", "after"].map((name) => `new/waves/${name}.vcd`));
  const [left, , before, after] = waves.map((name) => readFileSync(join(cwd, name), "utf8"));
  expect(left).toContain("Icarus");
  const addresses = (vcd) => {
    const code = /\$var wire 2 (\S+) m_addr0 /.exec(vcd)[1];
    return vcd.split("\n").flatMap((line) => (line.endsWith(` ${code}`) ? line.split(" ")[0] : []));
  };
  expect([addresses(before), addresses(after)]).toEqual([
    ["b0", "b1", "b0", "b11", "b0"],
    ["b0", "b1", "b0", "b10", "b0"],
  ]);
});
