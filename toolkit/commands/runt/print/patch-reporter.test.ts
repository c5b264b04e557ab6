import { execFileSync } from "node:child_process";
import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { project } from "../../../../suites/support/runt-project.js";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";

const line = fc.constantFrom("a\n", "b\n", "b\n", "c\n", "\n", "-- x\n", "é \n", "\\ y\n", "end");
const text = fc.array(line, { maxLength: 30, size: "max" }).map((lines) => lines.join(""));
const content = fc.oneof({ weight: 4, arbitrary: text }, fc.constant("dos\r\n"), fc.uint8Array({ size: "medium" }));

test("git apply makes every test pass, from any folder of the repository", async () => {
  const pairs = fc.sample(fc.tuple(fc.option(content), content), { seed: 1, numRuns: 60 });
  const files = [...pairs, [null, ""], ["old\n", ""], ["", "new\n"]].flatMap(([golden, output], index) => {
    const stem = ["t", 'a "b"\\', "é\t"][index % 3] + index;
    return [[`${stem}.in`, output], ...(golden === null ? [] : [[`${stem}.expect`, golden]])];
  });
  const { folder, run } = project(Object.fromEntries(files));
  const top = scratchFolder();
  const cwd = join(top, "tests");
  renameSync(folder, cwd);
  mkdirSync(folder);
  execFileSync("git", ["init", "-q"], { cwd: top });
  const { status, stdout, stderr } = await run(["--reporter", "patch"], { cwd });
  expect([status > 50, stderr]).toEqual([true, expect.stringMatching(/^ \d+ passing.*\n$/)]);
  execFileSync("git", ["apply", "--whitespace=nowarn"], { cwd, input: `a line of the log\n${stdout}${stderr}` });
  expect(await run(["--reporter", "patch"], { cwd })).toMatchObject({ status: 0, stdout: "" });
});

test("says what it leaves out", async () => {
  const suites = [{ cmd: "echo a" }, { name: "t", cmd: "echo b" }, { name: "u", cmd: "seq 99", expect_dir: "u" }];
  const { stdout, stderr } = await project({ "x.in": "" }, ...suites).run(["--reporter", "patch", "--max-output", "9"]);
  expect(stdout).toBe("");
  expect(stderr).toMatch(/not in the patch: u:x.in.*\n.*not in the patch: s:x.in and t:x.in share x.expect/);
});
