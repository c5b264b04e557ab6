import picocolors from "picocolors";
import { type Io, wantsColor } from "../../command/io.js";
import { visibleLines, visibleText } from "../../diff/visible-text.js";
import type { Test } from "../pick/pick-tests.js";
import { shellCommand } from "../run/shell-command.js";

export function printProblem(io: Io, severity: "error" | "warning", message: string): void {
  const colors = picocolors.createColors(wantsColor(io, io.stderr));
  const paint = severity === "error" ? colors.red : colors.yellow;
  io.stderr.write(`${colors.bold(paint(severity))}: ${visibleLines(message)}\n`);
}

/** What `--dry-run` shows. */
export function printCommands(io: Io, tests: readonly Test[]): void {
  const colors = picocolors.createColors(wantsColor(io, io.stdout));
  for (const { name, suite, path } of tests) {
    const command = visibleLines(shellCommand(suite.command, path).replace(/\n+$/, ""));
    io.stdout.write(`${colors.bold(visibleText(name))}\n  ${command.replaceAll("\n", "\n  ")}\n`);
  }
}
