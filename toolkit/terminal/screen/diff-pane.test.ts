import fc from "fast-check";
import { expect, test } from "vitest";
import { alignLines } from "../diff/diff-texts.js";
import { DiffPane, plainContent } from "./diff-pane.js";
import { tokensOf } from "./highlight.js";
import { plainText, toWidth, wrapLine } from "./styled-text.js";

function open(content, width, height) {
  const pane = new DiffPane();
  pane.size = { width, height };
  pane.show(content);
  const press = (...keys) => {
    for (const key of keys) pane.handle(key);
    return pane.render(false).map((row) => plainText(row).trimEnd());
  };
  return { pane, press };
}

test("wrapping loses no character, and no row is too wide", () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom(..."ab 日😀"), maxLength: 20 }), { maxLength: 4 });
  const holds = (parts, width) => {
    const rows = wrapLine(
      parts.map((text) => ({ text })),
      width,
    );
    expect(rows.map(plainText).join("")).toBe(parts.join(""));
    for (const row of rows) expect(plainText(toWidth(row, width)).startsWith(plainText(row))).toBe(true);
  };
  fc.assert(fc.property(texts, fc.integer({ min: 2, max: 12 }), holds), { seed: 1 });
});

test("a line taller than the pane can be scrolled through and searched, and W cuts it", () => {
  const { pane, press } = open(plainContent("top\naaaa bbbb cccc dddd eeee ffff\nend", "text"), 8, 2);
  expect(press()).toEqual(["1  top", "2  aaaa"]);
  expect(press("down", "down")).toEqual(["   bbbb", "   cccc"]);
  expect(press("end")).toEqual(["   ffff", "3  end"]);
  pane.search(1, "eeee");
  expect(press()).toContain("   eeee");
  expect(press("W")).toEqual(["2  aaaa", "3  end"]);
});

test("side by side, a row is as tall as its longer side", () => {
  const { press } = open({ lines: alignLines("a\nz\n", "bbbb cccc\nz\n"), language: "text" }, 17, 3);
  expect(press("v")).toEqual(["1 -a    │1 +bbbb", "        │  +cccc", "2  z    │2  z"]);
});

test("fsm and default are keywords only in an fsm block's syntax", () => {
  const firstToken = (line) => tokensOf(line, "calyx")[0];
  expect(["fsm m {", "default -> 0,", "fsm = std_reg(2);", "fsm.in = x;"].map(firstToken)).toEqual([
    "keyword",
    "keyword",
    undefined,
    undefined,
  ]);
});
