import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../compiler/diagnostics/render.js";
import { printProgram } from "../../../compiler/ir/print.js";
import type { PassRecord } from "../../../compiler/run.js";
import { type Io, wantsColor } from "../command/io.js";
import { type CompilerFlags, LOG_LEVELS } from "./flags.js";

interface PassTime {
  readonly name: string;
  readonly milliseconds: number;
  readonly hasChanged: boolean;
}

function timeTable(times: readonly PassTime[]): string {
  const total = times.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  const row = (milliseconds: number, label: string): string =>
    `${milliseconds.toFixed(1).padStart(9)}  ${(total === 0 ? 0 : (100 * milliseconds) / total).toFixed(1).padStart(5)}%  ${label}\n`;
  const rows = times.map(({ name, milliseconds, hasChanged }) =>
    row(milliseconds, hasChanged ? name : `${name} (no change)`),
  );
  return `       ms   share  pass\n${rows.join("")}${row(total, "total")}`;
}

/** Says what `--log`, `--dump-ir` and `--time-passes` ask for while the passes run. */
export class Observer {
  private readonly warnings: Diagnostic[] = [];
  private readonly times: PassTime[] = [];

  constructor(
    private readonly flags: CompilerFlags,
    private readonly io: Io,
  ) {}

  private logs(level: CompilerFlags["log"]): boolean {
    return LOG_LEVELS.indexOf(this.flags.log) >= LOG_LEVELS.indexOf(level);
  }

  warn(warning: Diagnostic): void {
    if (this.logs("warn")) this.warnings.push(warning);
  }

  afterPass({ step, before, after, milliseconds }: PassRecord): void {
    const { name } = step.pass;
    if (this.flags.timePasses) this.times.push({ name, milliseconds, hasChanged: after !== before });
    if (this.logs("info")) this.io.stderr.write(`info: ${name}: ${milliseconds.toFixed(1)} ms\n`);
    if (this.logs("debug")) {
      const changed = [...after.components.values()].filter((each) => before.components.get(each.name) !== each);
      this.io.stderr.write(`debug: ${name} changed ${changed.map((each) => each.name).join(", ") || "nothing"}\n`);
    }
    if (this.flags.dumpIr) this.io.stdout.write(`// After ${name}\n${printProgram(after, this.flags.mode)}`);
  }

  finish(): void {
    if (this.flags.timePasses) this.io.stderr.write(timeTable(this.times));
    if (this.warnings.length > 0)
      this.io.stderr.write(`${renderDiagnostics(this.warnings, wantsColor(this.io, this.io.stderr))}\n`);
  }
}
