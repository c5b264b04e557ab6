import { expect, test } from "vitest";
import { compareBytes } from "./compare-bytes.js";
import { renderAnsi } from "./render-ansi.js";

const compare = (before, after) => compareBytes(Buffer.from(before), Buffer.from(after));
const changes = ({ lines }) => lines.filter(({ kind }) => kind !== "same");

test.each([
  ["a\r\nb\r\n", "a\nb\n", ["differs only in line ends (CRLF and LF)"]],
  ["a\nb\n", "a \t\nb\n", ["differs only in trailing spaces"]],
  ["a\n", "a", ["differs only in the last newline"]],
  ["a\n---CODE---\n1\n", "a---CODE---\n1\n", ["differs only in the last newline"]],
  ["a \nb\n", "a\nb", ["differs only in trailing spaces and the last newline"]],
  ["a b\n", "a  b\n", []],
])("%j against %j", (before, after, notes) => {
  expect(compare(before, after).notes).toEqual(notes);
});

test("a huge text shows its first change, at its true line", () => {
  const text = Array.from({ length: 300_000 }, (_, index) => `${index + 1}\n`).join("");
  const comparison = compare(text, text.replace("\n200000\n", "\nnew\n200000\n"));
  expect(changes(comparison)).toMatchObject([{ kind: "added", text: "new", newNumber: 200_000 }]);
  expect(comparison.lines.length).toBeLessThan(20_000);
});

test("binary output shows a few rows around its first difference", () => {
  const comparison = compare(Buffer.alloc(100_000), Buffer.alloc(100_000).fill(65, 4096, 4097));
  expect(comparison.notes[0]).toContain("first difference at byte 4096");
  expect(changes(comparison).map(({ text }) => text.slice(0, 15))).toEqual(["00001000  00 00", "00001000  41 00"]);
});

test("a long line is cut around its change", () => {
  const line = (word) => `${"x ".repeat(5000)}${word}${" y".repeat(5000)}\n`;
  const drawn = renderAnsi([compare(line("old"), line("new")).lines], { color: false, mostColumns: 40 });
  expect(drawn).toMatch(/^.{0,30}old.{0,40}\n.{0,30}new.{0,40}\n$/);
});
