import { relative } from "node:path";
import picocolors from "picocolors";
import { type Io, wantsColor } from "../../../host/command/io.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { visibleLines, visibleText } from "../../../terminal/diff/visible-text.js";
import type { Test } from "../pick/pick-tests.js";
import { shellCommand } from "../run/shell-command.js";
import { argumentsOf } from "../run/test-arguments.js";
import { RuntError } from "../runt-error.js";

export function printProblem(io: Io, severity: "error" | "warning", message: string): void {
  const colors = picocolors.createColors(wantsColor(io, io.stderr));
  const paint = severity === "error" ? colors.red : colors.yellow;
  io.stderr.write(`${colors.bold(paint(severity))}: ${visibleLines(message)}\n`);
}

function commandOf(test: Test, folder: string): string {
  return shellCommand(test.suite.command, test.path, argumentsOf(test, folder)).replace(/\n+$/, "");
}

/** What `--list` shows. */
export function printNames(io: Io, tests: readonly Test[]): void {
  io.stdout.write(tests.map(({ name }) => `${visibleText(name)}\n`).join(""));
}

/** What `--dry-run` shows. */
export function printCommands(io: Io, tests: readonly Test[], folder: string): void {
  const colors = picocolors.createColors(wantsColor(io, io.stdout));
  for (const test of tests) {
    const command = visibleLines(commandOf(test, folder));
    io.stdout.write(`${colors.bold(visibleText(test.name))}\n  ${command.replaceAll("\n", "\n  ")}\n`);
  }
}

/** What to type in `cwd` to run a test's command as runt does. Undefined if its `{args}` cannot be read. */
export function reproducer(test: Test, folder: string, cwd: string): string | undefined {
  try {
    const command = commandOf(test, folder);
    const variables = Object.entries(test.suite.env).map(([name, value]) => `${name}=${shellLine([value])} `);
    const way = relative(cwd, folder).replace(/^-/, "./-");
    if (way === "" && variables.length === 0) return command;
    const call = variables.join("") + shellLine(["/bin/sh", "-c", command]);
    return way === "" ? call : `(cd ${shellLine([way])} && ${call})`;
  } catch (error) {
    if (error instanceof RuntError) return undefined;
    throw error;
  }
}
