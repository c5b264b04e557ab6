import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { validPrograms } from "../../suites/support/programs.js";
import { compile } from "../../toolkit/host/compiling/on-disk.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { KEYWORDS, Lexer } from "./lexer.js";
import { parseFile } from "./parse-file.js";
import { SourceIndex } from "./source-index.js";

const samples = validPrograms().map((name) => ({ name, text: readFileSync(join(packageRoot(), name), "utf8") }));
const importCache = new Map();

function parse(text) {
  const index = new SourceIndex();
  return { index, ...parseFile({ name: "t.futil", text }, { locate: (path) => path, isImported: false, index }) };
}

function errorsOf(file) {
  try {
    compile(file, [], { cwd: packageRoot(), importCache });
    return [];
  } catch (problem) {
    if (!problem.diagnostics) throw problem;
    return problem.diagnostics.filter(({ severity }) => severity === "error");
  }
}

test("one wrong token seldom gives more than one error", () => {
  const small = samples.filter(({ text }) => text.length < 3000 && parse(text).verbatim.size === 0);
  const change = fc.tuple(fc.nat(), fc.nat(), fc.constantFrom("", "", "", "$ ", "; ", "{ ", "} ", "( ", "= ", '" '));
  const counts = fc.sample(fc.noBias(change), { seed: 1, numRuns: 500 }).flatMap(([which, place, inserted]) => {
    const { name, text } = small[which % small.length];
    const tokens = [];
    for (const lexer = new Lexer({ name, text }); lexer.kind !== "end"; lexer.next())
      tokens.push(lexer.spanOf(lexer.start, lexer.end));
    const { start, end } = tokens[place % tokens.length];
    const changed = `${text.slice(0, start)}${inserted || " "}${text.slice(inserted ? start : end)}`;
    if (!parse(changed).damage.isPresent) return [];

    return [errorsOf({ name, text: changed }).length];
  });
  expect(counts.length).toBeGreaterThan(300);
  // To delete a name where it is defined is to make its uses wrong too.
  expect(Math.min(...counts)).toBe(1);
  expect(counts.filter((count) => count > 1).length / counts.length).toBeLessThan(0.06);
});

test("the statements around broken ones are kept", () => {
  const { definitions, diagnostics } = parse(`component main(a: 1, b, c: 2) -> (d: 3) {
    cells { x = std_reg(1); y = ; z = std_reg(1); }
    wires {
      group g { x.in = a; x. ; g[done] = x.done;
      group h { h[done] = z.done; }
    }
    control { seq { g; invoke ; if { g; } h; } }
  }
  component next() -> () { cells {} wires {} control {} }`);
  const [main, next] = definitions;
  expect(diagnostics).toHaveLength(5);
  expect([...main.ports.keys()]).toEqual(["a", "c", "go", "clk", "reset", "d", "done"]);
  expect([...main.cells.keys()]).toEqual(["x", "z"]);
  expect([...main.groups.values()].map(({ assignments }) => assignments.length)).toEqual([2, 1]);
  expect(main.control.children.flatMap(({ group }) => group ?? [])).toEqual(["g", "invoke", "h"]);
  expect(next.name).toBe("next");
});

test("each name's span holds that name, and the parser acts on just the listed keywords", () => {
  const keywords = new Set();
  for (const { text } of [...samples, { text: "metadata #{ }# sourceinfo #{ }#" }]) {
    const { mentions } = parse(text).index;
    const isWrong = ({ name, start, end }, at) => text.slice(start, end) !== name || start < mentions[at - 1]?.end;
    expect(mentions.filter(isWrong)).toEqual([]);
    for (const { kind, name } of mentions) if (kind === "keyword") keywords.add(name);
  }
  expect([...keywords].sort()).toEqual(KEYWORDS.toSorted());
});
