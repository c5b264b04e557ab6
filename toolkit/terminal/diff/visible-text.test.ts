import { expect, test } from "vitest";
import { decodeLosslessly, visibleText } from "./visible-text.js";

test("shows stray bytes by value and keeps the valid text around them", () => {
  const bytes = Buffer.concat([Buffer.from("é€😀"), Buffer.of(0xff, 0xe2, 0x82, 0xed, 0xa0, 0x80), Buffer.from("!")]);
  expect(visibleText(decodeLosslessly(bytes))).toBe("é€😀\\xff\\xe2\\x82\\xed\\xa0\\x80!");
});

test("spells out what a terminal would obey or hide", () => {
  expect(visibleText("\0\x07\x7f\x9b\u202e\ufeff\n\t")).toBe("\\x00\\x07\\x7f\\u{9b}\\u{202e}\\u{feff}\\n\t");
});
