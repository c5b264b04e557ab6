import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { bundle as bundleParts, MODULES } from "./bundle.js";

const bundle = (root) => bundleParts(root, ["starters", "modules"]);
const project = (bin = "cider") =>
  scratchFolder({
    "package.json": JSON.stringify({ type: "module", bin: { [bin]: `dist/bin/${bin}.js` } }),
    ...Object.fromEntries(Object.values(MODULES).map((path) => [path, ""])),
    "toolkit/host/index.ts": 'export const word: string = "one";',
    "toolkit/commands/cider/bin.ts":
      '#!/usr/bin/env node\nimport { word } from "../../host/index.js"; console.log(word);',
  });
const output = (root) => execFileSync(join(root, "dist/bin/cider.js"), { encoding: "utf8" });

test("builds executable commands, and drops the chunks of an earlier build", async () => {
  const root = project();
  await bundle(root);
  expect(output(root)).toBe("one\n");
  writeFileSync(join(root, "toolkit/host/index.ts"), 'export const word = "two";');
  await bundle(root);
  expect(output(root)).toBe("two\n");
  expect(readdirSync(join(root, "dist/chunks"))).toHaveLength(2);
});

test("keeps the last build when the sources do not compile", async () => {
  const root = project();
  await bundle(root);
  writeFileSync(join(root, "toolkit/host/index.ts"), 'import "./absent-on-purpose.js"; export const word = "two";');
  await expect(bundle(root)).rejects.toThrow("dist/ is unchanged");
  expect(output(root)).toBe("one\n");
});

test("names a command that has no entry", async () => {
  await expect(bundle(project("stray"))).rejects.toThrow('bin "stray"');
});
