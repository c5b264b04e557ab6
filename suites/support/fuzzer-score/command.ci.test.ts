import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import { generateProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import { capture } from "../capture.js";
import { bundleChecker } from "./bundle-checker.js";
import { withChecker } from "./checker-process.js";
import { scoreCommand } from "./command.js";

const { env } = process;
const file = "compiler/passes/optimize/collapse-control.ts";
const text = "rewriteControl(component, collapse)";
const mutant = (guards, replacement, harmless) => ({ file, text, replacement, guards, harmless });
const score = (mutants, ...argv) =>
  capture(scoreCommand(mutants), ["--from", "1", "--seeds", "1", "--icarus", "0", ...argv], { env });

test("it reports the coverage, and what became of each mutant", async () => {
  const emptied = 'component.name === "main" ? { ...component, control: EMPTY } : component';
  const { status, stdout } = await score(
    [
      mutant("wrong", emptied),
      mutant("fatal", "process.exit(3)"),
      mutant("idle", "component"),
      mutant("excused", "component", "the pass is optional"),
      mutant("mislabelled", emptied, "so they say"),
      mutant("unchosen", "component"),
    ],
    ...["--missed", "--mutants", ": [^u]"],
  );
  expect(stdout).toMatch(/^branches reached: [1-9]\d+ of \d+ \([1-9]\d\.\d%\)$/m);
  expect(stdout).toMatch(/^ {2}compiler\/analysis\/\S+:\d+:\d+: the condition is never true$/m);
  expect(stdout).toMatch(/^killed .*: wrong\n +seed 1, collapse-control: /m);
  expect(stdout).toMatch(/^killed .*: fatal\n +seed 1, the check ended with status 3$/m);
  expect(stdout).toMatch(/^survived .*: idle$/m);
  expect(stdout).toMatch(/^harmless .*: excused\n +the pass is optional$/m);
  expect(stdout).toMatch(/^not harmless .*: mislabelled$/m);
  expect(stdout).toContain("mutants killed by 1 seed: 2 of 4 (50.0%), leaving out 1 harmless\n");
  expect(status).toBe(1);
});

test("a mutant whose text is gone is refused before anything runs", async () => {
  const { status, stdout, stderr } = await score([{ ...mutant("stale", ""), text: "no such text" }]);
  expect(stderr).toContain(`must occur once in ${file}, not 0 times`);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
});

test("a mutant that hangs is stopped", async () => {
  const edit = (_, source) => source.replace(text, "(() => { for (;;); })()");
  const trial = { program: generateProgram(0), throughIcarus: false, known: new Map() };
  const reply = await withChecker(edit, { env, hangSeconds: 1 }, (ask) => ask({ kind: "mutant", trial }));
  expect(reply).toEqual({ problem: "no result in 1 s" });
});

test("the interpreter keeps its own copy of an analysis that is mutated", async () => {
  const outfile = join(packageRoot(), ".cache", "two-copies.js");
  await bundleChecker(outfile, (_, source) => source.replace("class ProgramWiring {", "$& isMutated = true;"));
  const bundle = readFileSync(outfile, "utf8");
  const [mutated, ...others] = Array.from(
    bundle.matchAll(/(\w+) = class \w* ?{(?:\n .*)*?isMutated/g),
    ([, name]) => name,
  );
  const judging = /new (ProgramWiring\d*)\(/.exec(
    bundle.slice(bundle.indexOf("// toolkit/simulation/interpreter/elaborate.ts")),
  )[1];
  expect([mutated, others]).toEqual([expect.stringContaining("ProgramWiring"), []]);
  expect(judging).not.toBe(mutated);
});
