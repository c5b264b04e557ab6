import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { printProgram } from "../../compiler/ir/print.js";
import type { PassRecord } from "../../compiler/run.js";
import { type Io, wantsColor } from "../command/io.js";
import { type CompilerFlags, LOG_LEVELS } from "./flags.js";

/** Says what `--log` and `--dump-ir` ask for while the passes run. */
export class Observer {
  private readonly warnings: Diagnostic[] = [];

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
    if (this.logs("info")) this.io.stderr.write(`info: ${name}: ${milliseconds.toFixed(1)} ms\n`);
    if (this.logs("debug")) {
      const changed = [...after.components.values()].filter((each) => before.components.get(each.name) !== each);
      this.io.stderr.write(`debug: ${name} changed ${changed.map((each) => each.name).join(", ") || "nothing"}\n`);
    }
    if (this.flags.dumpIr) this.io.stdout.write(`// After ${name}\n${printProgram(after, this.flags.mode)}`);
  }

  finish(): void {
    if (this.warnings.length > 0)
      this.io.stderr.write(`${renderDiagnostics(this.warnings, wantsColor(this.io, this.io.stderr))}\n`);
  }
}
