import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { filteredCall } from "./filtered-call.js";

const FILES = { a: "// -p  x\t'y z' \nmore", crlf: "//-p\r\n", empty: "", glob: "// *", wide: "//é -p", "own/cut": "" };
const env = { PATH: "/usr/bin:/bin", given: "outside" };
const firstLine = (file) => `$(head -n 1 ${file} | cut -c 3-)`;

const piece = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.constantFrom("x", "-m=é", "''", '""', "' $v\\'", '"a  b"', "$v", `$\{v}`, '"$v"', " ", " "),
  },
  {
    weight: 2,
    arbitrary: fc
      .constantFrom("a", "crlf", "empty")
      .chain((it) => fc.constantFrom(firstLine(it), `"${firstLine(it)}"`)),
  },
  fc.constantFrom(
    "*",
    "~",
    "\\ ",
    "{a,b}",
    "$'x'",
    "$given",
    "$",
    '"\\$"',
    "$1",
    `$\{v:-x}`,
    "#",
    "\\\n",
    firstLine("glob"),
    firstLine("wide"),
    "$(head -1 a|cut -c2-)",
  ),
);
const text = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(""));

test("the words that it finds are those that sh finds", () => {
  const cwd = scratchFolder(FILES);
  const scripts = fc
    .sample(fc.tuple(text, text), { seed: 3, numRuns: 250 })
    .map(([value, words]) => `v=${value}\nprintf '<%s>' start ${words}`);
  const understood = scripts.map((script) => [script, filteredCall(script, cwd, env)]).filter(([, call]) => call);
  expect(understood.length).toBeGreaterThan(60);
  const all = understood.map(([script]) => `${script}\nprintf '\\0'\n`).join("");
  const printed = execFileSync("/bin/sh", ["-c", all], { cwd, env, encoding: "utf8" }).split("\0");
  for (const [index, [script, { words }]] of understood.entries())
    expect(
      words
        .slice(2)
        .map((word) => `<${word}>`)
        .join(""),
      script,
    ).toBe(printed[index]);
});

test.each([
  ...["calyx > f", "calyx 2>&1 | sed p", "calyx | wc", "calyx | sed p | sed p", "calyx &", "! calyx", "calyx |& sed p"],
  ...[
    "A=1 calyx",
    "IFS=x; calyx",
    "given=new; calyx",
    "true; calyx",
    "calyx && true",
    "calyx 'open",
    "(calyx)",
    "calyx <<E\nE",
  ],
  ...[`calyx ${firstLine("absent")}`, `calyx ${firstLine("own")}`, "v=a > f; calyx", "time calyx | sed p", ""],
])("%j is left to the shell", (command) => {
  expect(filteredCall(command, scratchFolder(FILES), env)).toBeUndefined();
});

test("so is a command whose tools are not the system's", () => {
  const cwd = scratchFolder(FILES);
  chmodSync(join(cwd, "own/cut"), 0o755);
  for (const command of [`calyx ${firstLine("a")}`, "calyx | cut -c 2"]) {
    expect(filteredCall(command, cwd, env)).toBeDefined();
    expect(filteredCall(command, cwd, { PATH: `own:${env.PATH}` })).toBeUndefined();
  }
});
