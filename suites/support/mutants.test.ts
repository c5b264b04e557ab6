import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { isCopied, mutate } from "./fuzzer-score/bundle-checker.js";
import { MUTANTS } from "./mutants.js";

test.each(MUTANTS)("the text occurs exactly once in $file: $guards", (mutant) => {
  const source = readFileSync(join(packageRoot(), mutant.file), "utf8");
  expect(isCopied(mutant.file)).toBe(true);
  expect(mutate(source, mutant)).not.toBe(source);
});
