import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { markedProgram } from "./icarus-marks.js";
import { describeError, MARK, MARK_LETTER } from "./marks.js";
import { memoryTaskFailure, readMemoryTask } from "./memory-tasks.js";

const FILES = {
  short: "1 // of 4, good\n/* @9 */ x_Z",
  long: "1 2 3 4 123456",
  letter: "1 2g",
  far: "@4 1 @a 2",
};

const CALLS = [
  ['$readmemh("short", up)', undefined],
  ['$readmemh("long", down)', undefined],
  ['$readmemh("", up)', undefined],
  ['$readmemh("far", grid)', undefined],
  ['$writememh("saved", down)', undefined],
  ['$readmemh("letter", up)', '$readmemh cannot read letter: "g" is no hexadecimal digit'],
  ['$readmemb("long", up)', '$readmemb cannot read long: "2" is no binary digit'],
  ['$readmemh("far", down)', "$readmemh cannot read far: the address 10 is out of range for 4 to 7"],
  ['$readmemh("far", grid, one + 4)', "$readmemh cannot read far: the address 4 is out of range for 5 to 11"],
  ['$readmemh("short", up, one, 9)', "$readmemh cannot read short: the address 9 is out of range for 0 to 3"],
  ["$readmemh(GONE, up)", "$readmemh cannot read a, {b}: no such file"],
  ['$readmemh({text, " c"}, up)', "$readmemh cannot read ab c: no such file"],
  ["$readmemh(padded, up)", "$readmemh cannot read abc: no such file"],
  ["$readmemh(padded[15:0], up)", "$readmemh cannot read bc: no such file"],
  ['$writememb("no/where", up)', "$writememb cannot write no/where: no such file"],
];

test("each call of a memory task is marked, and judged by its file", () => {
  const cwd = scratchFolder({
    ...FILES,
    "top.sv": `module top; parameter GONE = "a, {b}"; string text = "ab"; reg [63:0] padded = "abc"; int one = 1;
      reg [7:0] up[0:3], down[7:4], grid[0:2][0:3];
      initial begin ${CALLS.map(([call]) => `${call};`).join("\n")} end endmodule`,
  });
  execFileSync("iverilog", ["-g2012", "-o", "top.vvp", "top.sv"], { cwd });
  writeFileSync(join(cwd, "top.vvp"), markedProgram(readFileSync(join(cwd, "top.vvp"), "latin1")), "latin1");
  const marks = execFileSync("vvp", ["-n", "top.vvp"], { cwd, encoding: "utf8" }).split(MARK + MARK_LETTER.memoryTask);
  const failures = marks.slice(1).map((text) => memoryTaskFailure(readMemoryTask(text.split("\n")[0]), cwd));
  expect(failures).toEqual(CALLS.map(([, failure]) => failure && expect.stringContaining(failure)));
});

test("a report in words that are not known is passed on", () => {
  expect(describeError("oh dear -> it broke\n")).toBe("oh dear -> it broke");
});
