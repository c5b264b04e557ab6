import { expect, test } from "vitest";
import { parseRegex } from "./parse-regex.js";

const matches = (pattern, text) => text.match(parseRegex(pattern, "gm"))?.join("|") ?? "";
const ASCII = String.fromCharCode(...Array(128).keys());

test.each([
  ["[[:digit:]]+", "a12 d:] 3", "12|3"],
  ["[^[:alpha:][:space:]]+", "ab 1-\tc", "1-"],
  ["[[:blank:]-x]+", "a -x\tA", " -x\t"],
  ["[[:punct:]]\\p{L}", "a[é b", "[é"],
  ["\\[[:digit:]\\]", "[d] [1]", "[d]"],
  ["\\Aa|b\\z", "ab\nab", "a|b"],
  ["\\\\A", "\\A", "\\A"],
  ["(?P<n>a)\\k<n>", "aa a", "aa"],
  ["[(?P<]+", "P<", "P<"],
])("%s", (pattern, text, found) => {
  expect(matches(pattern, text)).toBe(found);
});

test("each POSIX class has as many ASCII characters as the standard gives it", () => {
  const sizes = { alnum: 62, alpha: 52, ascii: 128, blank: 2, cntrl: 33, digit: 10, graph: 94 };
  const more = { lower: 26, print: 95, punct: 32, space: 6, upper: 26, word: 63, xdigit: 22 };
  for (const [name, size] of Object.entries({ ...sizes, ...more }))
    expect([name, ASCII.match(parseRegex(`[[:${name}:]]`, "g")).length]).toEqual([name, size]);
});

test.each(["[:^digit:]", "[:digits:]"])("%s is refused, not misread", (name) => {
  expect(parseRegex(`[${name}]`)).toBe(`the class ${name} is not supported`);
});
