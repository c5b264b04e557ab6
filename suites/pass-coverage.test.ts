/** No pass or option is registered without a golden test and a place in the manual. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN } from "../toolkit/host/index.js";
import { calyxFiles } from "./support/programs.js";

const read = (path) => readFileSync(join(packageRoot(), path), "utf8");
const manual = read("docs/passes.md").split("\n");

describe.each([...BUILT_IN.passes.values()])("$name", ({ name, role, options }) => {
  test("has golden tests that run it and set each option", () => {
    const flags = calyxFiles(join("suites", "passes", name))
      .filter((path) => existsSync(join(packageRoot(), path.replace(/\.futil$/, ".expect"))))
      .flatMap((path) => read(path).split("\n")[0].split(/[\s=]/));
    expect(flags).toContain(name);
    for (const option of Object.keys(options)) expect(flags).toContain(`${name}:${option}`);
  });

  test("is in the manual, with its role and options", () => {
    expect(manual.some((line) => line.startsWith(`| \`${name}\` | ${role} |`))).toBe(true);
    for (const option of Object.keys(options)) expect(manual.join("\n")).toContain(`\`${name}:${option}\``);
  });
});
