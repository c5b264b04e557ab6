import { expect, test } from "vitest";
import { attributesOf } from "./attributes.js";
import { parseSourceInfo, printSourceInfo, sourceLinesOf } from "./source-info.js";

const TEXT = "FILES\n  0: a b.py\n  3: c:/gen.py\nPOSITIONS\n  0: 0 10\n  7: 3 4:9\nMEMORY_LOCATIONS\n  0: main.m[1,2]";

test("prints what it has read, whatever the line ends and the spacing were", () => {
  expect(printSourceInfo(parseSourceInfo(TEXT))).toBe(TEXT);
  expect(printSourceInfo(parseSourceInfo(`\r\n ${TEXT.replaceAll("\n", " \r\n")}\r\n`))).toBe(TEXT);
  expect(parseSourceInfo(undefined)).toEqual({ files: new Map(), positions: new Map() });
});

test("finds the lines of a node", () => {
  expect(sourceLinesOf(parseSourceInfo(TEXT), attributesOf({ "pos{}": [7, 5, 0], pos: 0 }))).toEqual([
    { path: "c:/gen.py", line: 4, endLine: 9 },
    { path: "a b.py", line: 10 },
  ]);
});

test.each([
  ["0: a.py", "comes before the heading FILES"],
  ["FILES\na.py", "should have the form ID: PATH"],
  ["FILES\n0: a\n0: b", "defines the file 0 again"],
  ["FILES\n0: a\nPOSITIONS\n0: 0", "should have the form ID: FILE LINE[:END]"],
  ["FILES\n0: a\nPOSITIONS\n0: 1 1", "names the file 1"],
  ["FILES\n0: a\nPOSITIONS\n0: 0 1\n0: 0 2", "defines the position 0 again"],
])("refuses %j", (text, problem) => expect(() => parseSourceInfo(text)).toThrow(problem));
