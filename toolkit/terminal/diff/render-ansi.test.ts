import { expect, test } from "vitest";
import { diffTexts } from "./diff-texts.js";
import { renderAnsi } from "./render-ansi.js";

test("shows both line numbers, gaps and a missing newline", () => {
  const hunks = diffTexts("a\nb\nc\nd\ne\nf\n", "b\nc\nd\ne\nf", 1);
  expect(renderAnsi(hunks, { color: false }).split("\n")).toEqual([
    "  1   │-a",
    "  2 1 │ b",
    "      ┆",
    "  5 4 │ e",
    "  6   │-f",
    "    5 │+f",
    "      │\\ no newline at the end",
    "",
  ]);
});

test("colours the line and inverts the changed word", () => {
  const output = renderAnsi(diffTexts("width 32\n", "width 16\n"), { color: true });
  expect(output).toContain("\x1b[31m-width \x1b[7m32\x1b[27m\x1b[39m");
  expect(output).toContain("\x1b[32m+width \x1b[7m16\x1b[27m\x1b[39m");
});

test("spells out control characters", () => {
  expect(renderAnsi(diffTexts("", "\x1b[2J\r\n"), { color: false })).toBe("    1 │+\\x1b[2J\\r\n");
});

test("counts the lines past its limit", () => {
  const output = renderAnsi(diffTexts("", "a\nb\nc\n"), { color: false, mostLines: 1 });
  expect(output).toBe("    1 │+a\n      │… 2 more not shown\n");
});
