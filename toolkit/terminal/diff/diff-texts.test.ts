import fc from "fast-check";
import { expect, test } from "vitest";
import { alignLines, diffTexts } from "./diff-texts.js";

const side = (lines, without) =>
  lines
    .filter((line) => line.kind !== without)
    .map((line) => line.text + (line.lacksNewline ? "" : "\n"))
    .join("");
const text = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const marked = (hunks) => hunks.flat().flatMap((line) => line.changed.map((s) => line.text.slice(s.start, s.end)));

test("both texts can be read back from the lines, whose numbers count up", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "b", " ", "\n", "\r", "😀"), size: "medium" });
  fc.assert(
    fc.property(texts, texts, (before, after) => {
      const lines = alignLines(before, after);
      expect([side(lines, "added"), side(lines, "removed")]).toEqual([before, after]);
      for (const key of ["oldNumber", "newNumber"]) {
        const numbers = lines.flatMap((line) => line[key] ?? []);
        expect(numbers).toEqual(numbers.map((_, index) => index + 1));
      }
    }),
  );
});

test("distant changes make separate hunks, and equal texts none", () => {
  const before = text(30, (index) => index + 1);
  const hunks = diffTexts(before, before.replace("5\n", "").replace("20\n", "20\nnew\n"), 1);
  expect(hunks.map((hunk) => hunk.map((line) => `${line.oldNumber ?? "+"}/${line.newNumber ?? "-"}`))).toEqual([
    ["4/4", "5/-", "6/5"],
    ["20/19", "+/20", "21/21"],
  ]);
  expect(diffTexts(before, before)).toEqual([]);
});

test("marks changed words, but not in lines that were rewritten", () => {
  expect(marked(diffTexts("add.left = x.out;\n", "add.right = x.out;\n"))).toEqual(["left", "right"]);
  expect(marked(diffTexts("r.in = 1;\n", "r.in = 2;\nq\n"))).toEqual(["1", "2", "q"]);
  expect(marked(diffTexts("one thing\n", "another matter\n"))).toEqual([]);
});

test.each([
  ["unrelated", (index) => `other ${index}`, 0],
  ["reversed", (index) => `line ${99_999 - index}`, 1],
  ["swapped in pairs", (index) => `line ${index ^ 1}`, 50_000],
])("aligns huge texts that are %s", (_, line, same) => {
  const [before, after] = [text(100_000, (index) => `line ${index}`), text(100_000, line)];
  const lines = alignLines(before, after);
  expect(lines.filter((line) => line.kind === "same")).toHaveLength(same);
  expect(side(lines, "added") === before && side(lines, "removed") === after).toBe(true);
});
