import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { calyxFiles } from "../../suites/support/programs.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { readSource } from "../../toolkit/host/files/read-source.js";
import { printProgram } from "../ir/print.js";
import { formatSource } from "./format.js";
import { parseFile } from "./parse-file.js";

const format = (text) => formatSource({ name: "test.futil", text });
const read = (path) => readSource(join(packageRoot(), path)).text;
const commentsIn = (text) => (text.match(/\/\/.*|\/\*[\s\S]*?\*\//g) ?? []).map((comment) => comment.trimEnd());

/** What the parser makes of a file. Nothing is linked, so it need not be a whole program, or a valid one. */
function meaningOf(text) {
  const { imports, definitions, metadata, sourceInfo } = parseFile(
    { name: "", text },
    { locate: (path) => path, isImported: false },
  );
  const ofKind = (kind) => new Map(definitions.filter((each) => each.kind === kind).map((each) => [each.name, each]));
  const program = { primitives: ofKind("primitive"), components: ofKind("component"), metadata, sourceInfo };
  return printProgram({ ...program, imports: imports.map(({ path }) => path) }, "file");
}

function expectFaithful(text) {
  const formatted = format(text);
  expect(meaningOf(formatted)).toBe(meaningOf(text));
  expect(commentsIn(formatted)).toEqual(commentsIn(text));
  expect(format(formatted)).toBe(formatted);
}

describe("keeps meaning and comments, and changes nothing the second time", () => {
  const files = [...calyxFiles("suites"), ...calyxFiles("primitives")];

  test.each(files.filter((path) => !path.startsWith(join("suites", "errors"))))("%s", (path) => {
    expectFaithful(read(path));
  });

  test("with comments and line breaks between any two tokens", () => {
    const tokens = read("suites/format/cramped.futil").match(/"[^"]*"|\d+\.\d+|[\w']+|->|\S/g);
    const gap = fc.oneof(
      { arbitrary: fc.constant(" "), weight: 6 },
      fc.constantFrom("\n", "\n\n\n", "\r\n", " // line\n", "\n// alone\n\n", "/* block */", "\n/* a\n b */ "),
    );
    fc.assert(
      fc.property(fc.array(gap, { minLength: tokens.length, maxLength: tokens.length }), (gaps) =>
        expectFaithful(tokens.map((token, index) => gaps[index] + token).join("")),
      ),
      { seed: 1, numRuns: 200 },
    );
  });
});

test("refuses a file that does not parse", () => {
  expect(() => format("component main(")).toThrow("expected a port name");
});

test("leaves an empty file empty", () => {
  expect(format(" \n")).toBe("");
});
