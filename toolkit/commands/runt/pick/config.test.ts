import { expect, test, vi } from "vitest";
import { parseConfig } from "./config.js";

const GOOD = 'ver = "0.4.1"\n[[tests]]\nname = "s"\npaths = ["*.in"]\ncmd = "cat {}"\n';

test.each(["0.4.1", "0.3", "0.12.0"])("accepts version %s", (version) => {
  expect(parseConfig(GOOD.replace("0.4.1", version), "runt.toml", vi.fn())).toMatchObject([
    { name: "s", patterns: ["*.in"], command: "cat {}", timeoutSeconds: 1200 },
  ]);
});

test.each([
  [GOOD.replace("0.4.1", "1.0.0"), 'runt.toml:1: ver is "1.0.0"; it must be a 0.x version'],
  [GOOD.replace('"s"', "s"), "runt.toml:3:8: "],
  ['ver = "0.4.1"', "tests is missing"],
  [GOOD.replace('["*.in"]', '"*.in"'), 'runt.toml:4: suite "s": paths is "*.in"; it must be a list'],
  [`${GOOD}timeout = -1`, 'runt.toml:6: suite "s": timeout is -1'],
  [`${GOOD}[[tests]]\npaths = []`, "runt.toml:6: suite 2: name is missing"],
])("names the place and cause of mistake %#", (text, message) => {
  expect(() => parseConfig(text, "runt.toml", vi.fn())).toThrow(message);
});

test("warns of a key that it does not know", () => {
  const warn = vi.fn();
  parseConfig(`${GOOD}expect-dir = "out"`, "runt.toml", warn);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('runt.toml:6: suite "s": unknown key expect-dir')]]);
});
