import { expect, onTestFinished, test } from "vitest";
import { PseudoTerminal } from "../../../../suites/support/pseudo-terminal.js";
import { BUILT_RUNT, MIXED, project } from "../../../../suites/support/runt-project.js";

function review(files, ...suites) {
  const made = project(files, ...suites);
  const terminal = new PseudoTerminal([BUILT_RUNT, "--review"], { cwd: made.folder });
  onTestFinished(() => terminal.kill());
  const answer = async (question, key) => {
    const screen = await terminal.waitFor(question);
    terminal.type(key);
    return screen;
  };
  return { ...made, terminal, answer };
}

test("accepts, rejects, skips and accepts the rest", async () => {
  const names = ["a", "b", "c", "d", "e"];
  const inputs = Object.fromEntries(names.map((name) => [`${name}.in`, `new {red-fg}${name}\n`]));
  const { terminal, answer, read } = review({ ...inputs, "a.expect": "old\n", "b.expect": "old\n" });
  expect(await answer(/1\/5 s:a.in.*accept/s, "a")).toMatch(/-old.*\+new \{red-fg\}a/s);
  await answer("2/5 s:b.in", "r");
  await answer("3/5 s:c.in", "s");
  await answer("4/5 s:d.in", "A");
  expect(await terminal.exited).toBe(2);
  expect(names.map((name) => read(`${name}.expect`))).toEqual([
    inputs["a.in"],
    "old\n",
    undefined,
    inputs["d.in"],
    inputs["e.in"],
  ]);
  expect([terminal.isRestored, terminal.text]).toEqual([
    true,
    expect.stringContaining("3 accepted / 1 rejected / 1 skipped"),
  ]);
});

test("writes nothing on keys typed early, over a file edited meanwhile, or on quitting", async () => {
  const { terminal, answer, read, write } = review(MIXED);
  terminal.type("aA");
  await terminal.waitFor("1/2 s:fail.in");
  write("fail.expect", "edited");
  terminal.type("a");
  await answer("not written: fail.expect has changed", "q");
  expect([await terminal.exited, read("fail.expect"), read("miss.expect")]).toEqual([2, "edited", undefined]);
});

test("needs a terminal", async () => {
  expect(await project(MIXED).run(["--review"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("terminal"),
  });
});
