import { closeSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import type { FailureKind } from "../../host/processes/run-failure.js";
import { VERDICT } from "./bench.js";
import { ERROR_LETTER, MARK, RUN_TIME_ERROR, readError } from "./marks.js";

/** How Verilator starts an error. Under Icarus, a mark of ours comes first. */
const VERILATOR_ERROR = /^(?:\[\d+\] )?%(?:Error|Fatal): /;
const VERDICT_LINE = new RegExp(`^${VERDICT} (done|limit|undefined) (\\d+)$`);
/** Left out of the design's output. Nothing else depends on these words. */
const SIMULATOR_CHATTER = /^VCD (?:info|warning): |^\S+:\d+: \$finish called at |^- \S+:\d+: Verilog \$finish/;

/** The wording of this compiler's checks, and of the Rust compiler's. */
const KINDS: readonly (readonly [RegExp, FailureKind])[] = [
  [/conflicting drivers|multiple assignment/i, "conflict"],
  [/out of (?:range|bounds)/i, "out-of-range"],
  [/did not converge/, "hang"],
];

const MOST_OUTPUT = 2 ** 20;

/** Follows the file that a simulator prints to. A design may print without end, so not all of it is kept. */
export class SimulationLog {
  verdict?: { readonly ending: string; readonly cycles: number };
  /** The first one, since the rest follow from it. */
  error?: { readonly kind: FailureKind; readonly message: string };
  /** What the design printed before that. */
  output = "";
  private readonly file: number;
  private readonly decoder = new StringDecoder();
  private partialLine = "";
  private isAfterMark = false;

  constructor(path: string) {
    this.file = openSync(path, "w+");
  }

  /** Takes in what has been printed since the last call. */
  catchUp(): void {
    const buffer = Buffer.allocUnsafe(2 ** 16);
    for (let size = buffer.length; size === buffer.length && !this.error; ) {
      size = readSync(this.file, buffer);
      const lines = (this.partialLine + this.decoder.write(buffer.subarray(0, size))).split("\n");
      this.partialLine = lines.pop()?.slice(0, MOST_OUTPUT) ?? "";
      for (const line of lines) this.take(line);
    }
  }

  close(): void {
    this.catchUp();
    this.take(this.partialLine);
    closeSync(this.file);
  }

  private take(line: string): void {
    if (this.error || line === "" || SIMULATOR_CHATTER.test(line)) return;
    const verdict = VERDICT_LINE.exec(line);
    if (line.endsWith(MARK + ERROR_LETTER)) {
      this.take(line.slice(0, line.lastIndexOf(MARK)));
      this.isAfterMark = true;
    } else if (this.isAfterMark || RUN_TIME_ERROR.test(line) || VERILATOR_ERROR.test(line)) {
      const { message } = readError(line);
      this.error = { kind: KINDS.find(([pattern]) => pattern.test(message))?.[1] ?? "assertion", message };
    } else if (verdict) {
      this.verdict = { ending: verdict[1], cycles: Number(verdict[2]) };
    } else if (this.output.length < MOST_OUTPUT) {
      this.output += `${line}\n`;
      if (this.output.length >= MOST_OUTPUT) this.output += "(the rest of the design's output is left out)\n";
    }
  }
}
