import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { MIXED, numbered, project } from "../../../../suites/support/runt-project.js";

const NAME = '<a & "b"> # TODO\n.in';
const AWKWARD = { ...MIXED, [NAME]: Buffer.from("]]> <b>&amp;\x1b\xff\xef\xbf\xbf\n  ...\nok 9\n", "latin1") };

test("an XML parser reads the JUnit report back", async () => {
  const { status, stdout } = await project(AWKWARD).run(["--reporter", "junit"]);
  const [parser, tags, texts] = [new SaxesParser(), [], []];
  parser.on("opentag", ({ name, attributes }) => tags.push({ tag: name, ...attributes }));
  parser.on("text", (text) => texts.push(text));
  parser.write(stdout).close();
  expect(status).toBe(3);
  expect(tags).toMatchObject([
    { tag: "testsuites", tests: "5", failures: "3", skipped: "1" },
    { tag: "testsuite", name: "s", tests: "5" },
    { name: '<a & "b"> # TODO\\n.in' },
    { tag: "failure", type: "miss" },
    { name: "fail.in" },
    { tag: "failure", message: "the output differs from fail.expect" },
    { name: "miss.in" },
    { tag: "failure" },
    { name: "pass.in" },
    { name: "skip.in" },
    { tag: "skipped" },
  ]);
  expect(texts.join("")).toContain("]]> <b>&amp;\\x1b\\xff\\u{ffff}");
});

test("no test text is read as TAP", async () => {
  const { stdout } = await project(AWKWARD).run(["--reporter", "tap"]);
  expect(stdout.split("\n").filter((line) => !/^ {2}(---|\.\.\.|\w+: ".*")$/.test(line))).toEqual([
    "TAP version 13",
    'not ok 1 - s:<a & "b"> \\# TODO\\\\n.in',
    "not ok 2 - s:fail.in",
    "not ok 3 - s:miss.in",
    "ok 4 - s:pass.in",
    "ok 5 - s:skip.in # SKIP",
    "1..5",
    "",
  ]);
});

test("the JSON report keeps names exact", async () => {
  const { tests, summary } = JSON.parse((await project(AWKWARD).run(["--reporter", "json"])).stdout);
  expect(tests.map(({ result }) => result)).toEqual(["miss", "fail", "miss", "pass", "skip"]);
  expect([tests[0].path, tests[1].command]).toEqual([NAME, "cat fail.in"]);
  expect(summary).toEqual({ pass: 1, fail: 1, miss: 2, skip: 1, remaining: 0 });
});

test("the shards together run each test exactly once, and a new test moves no other", async () => {
  const { run, read, write } = project(numbered(40), { cmd: "echo {} >> log" });
  const shards = (flags) => Promise.all([1, 2, 3].map((index) => run(["--shard", `${index}/3`, ...flags])));
  await shards([]);
  expect(read("log").trim().split("\n").sort()).toEqual(Object.keys(numbered(40)).sort());
  const before = (await shards(["--list"])).map(({ stdout }) => stdout);
  write("00.in", "");
  expect((await shards(["--list"])).map(({ stdout }) => stdout.replace("s:00.in\n", ""))).toEqual(before);
  expect(before).not.toContain("");
  expect((await run(["--shard", "4/3"])).stderr).toContain("I from 1 to N");
});
