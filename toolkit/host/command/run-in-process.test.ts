import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";

/** Runs a shell line in which `command` is a process whose work is `body`. */
function shell(body, line = "command", env = {}) {
  const cwd = scratchFolder();
  const contents = `import { runInProcess } from "./run-in-process.js";
    import { readInput } from "../files/read-input.js";
    import { writeOutput } from "../files/write-output.js";
    import { readFileSync } from "node:fs";
    await runInProcess(async (argv, io) => { ${body}; return 0; });`;
  const outfile = join(cwd, "command.mjs");
  buildSync({
    stdin: { contents, resolveDir: import.meta.dirname },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  const script = line.replace("command", `"${process.execPath}" command.mjs`);
  const { status, stdout, stderr } = spawnSync("bash", ["--norc", "-o", "pipefail", "-c", script], {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

test.each([
  'throw new TypeError("oops")',
  'setTimeout(() => { throw new Error("oops"); })',
  'Promise.reject(new Error("oops"))',
])("a failure that nothing explains gets a message and no stack: %s", (body) => {
  const stderr = "error: internal error: oops\n   = help: to see where it happened, run again with CALYX_TRACE=1\n";
  expect(shell(body)).toEqual({ status: 2, stdout: "", stderr });
});

test("CALYX_TRACE shows the stack", () => {
  expect(shell('throw new Error("oops")', "command", { CALYX_TRACE: "1" }).stderr).toMatch(/^Error: oops\n +at /);
});

test("a failed system call is put into words", () => {
  expect(shell('readFileSync("absent")').stderr).toBe("error: cannot open absent: no such file or directory\n");
});

test.each(["-", "/dev/stdout"])("a closed pipe is quiet when the output is %s", (path) => {
  const body = `writeOutput("${path}", "line\\n".repeat(500_000), io)`;
  expect(shell(body, "command | head -1")).toEqual({ status: 0, stdout: "line\n", stderr: "" });
});

test("standard input that never ends is refused", () => {
  const { stderr } = shell('await readInput("-", io)', "command < /dev/zero");
  expect(stderr).toBe("error: cannot read standard input: it is larger than 256 MiB\n");
});
