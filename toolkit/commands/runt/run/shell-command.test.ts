import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { shellCommand } from "./shell-command.js";

const PATHS = ["a  b.in", "x;touch PWN;.in", "$(touch PWN)`touch PWN`", `it's "so"`, "*", "a\\b$&", "#~{}", "a\nb"];
const SHOW = "printf '<%s>'";

test("pastes an ordinary path as it is", () => {
  expect(shellCommand(`a {}.data "{}" '{}' $(head {}) $\{name}`, "d/é_1-2.in")).toBe(
    `a d/é_1-2.in.data "d/é_1-2.in" 'd/é_1-2.in' $(head d/é_1-2.in) $\{name}`,
  );
});

test("keeps a path from being read as an option", () => {
  expect(shellCommand("cat {}", "-n.in")).toBe("cat ./-n.in");
});

describe.each(["sh", "bash"])("under %s a path is one literal word", (shell) => {
  // With a socket for its input, bash may take itself for a remote shell, and read the user's start-up files.
  const stdio = ["ignore", "pipe", "pipe"];
  const run = (template, path, cwd) =>
    execFileSync(shell, ["-c", shellCommand(template, path)], { cwd, stdio }).toString();

  test.each([
    [`${SHOW} {}`, "<@>"],
    [`${SHOW} {}.data x{}y \\{}`, "<@.data><x@y><@>"],
    [`${SHOW} "{}" "it's {}" '{}' '"{}"'`, `<@><it's @><@><"@">`],
    [`${SHOW} \\'{} "\\"{}"`, `<'@><"@>`],
    [`${SHOW} "$(${SHOW} {} "{}" '{}') '{}'"`, "<<@><@><@> '@'>"],
    [`${SHOW} "\`${SHOW} {} '{}' \\"{}\\"\`"`, "<<@><@><@>>"],
    [`${SHOW} "$( (true); ${SHOW} '{}')" "$\{unset:-{}}" $\{unset:-{}}`, "<<@>><@><@>"],
    [`# it's {}\n${SHOW} {} a#'{}'`, "<@><a#@>"],
    [`${SHOW} $((1 << (2)))\n${SHOW} '{}'`, "<4><@>"],
    [`cat <<END; cat <<-TWO\nit's {}\nEND\n\t"{}"\n\tTWO\n${SHOW} '{}'`, `it's @\n"@"\n<@>`],
  ])("in %j", (template, expected) => {
    const folder = scratchFolder({ other: "" });
    for (const path of PATHS) expect(run(template, path, folder)).toBe(expected.split("@").join(path));
    expect(readdirSync(folder)).toEqual(["other"]);
  });

  test("in a here-document that expands nothing", () => {
    expect(run("cat <<'END'\n{}\nEND", "$a 'b\nEND\nc", scratchFolder())).toBe("$a 'b\\nEND\\nc\n");
  });
});
