import { closeSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import type { FailureKind } from "../../host/processes/run-failure.js";
import { VERDICT } from "./bench.js";

/** `$error` and `$fatal` under Icarus, and under Verilator. */
const ERROR_LINE =
  /^(?:ERROR|FATAL): (?:\S+:\d+: )?(.*)|^(?:\[\d+\] )?%(?:Error|Fatal): (?:\S+:\d+: )?(?:Assertion failed in \S+ )?(.*)/;
const VERDICT_LINE = new RegExp(`^${VERDICT} (done|limit|undefined) (\\d+)$`);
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
    const [problem, verdict] = [ERROR_LINE.exec(line), VERDICT_LINE.exec(line)];
    if (problem) {
      const message = problem[1] ?? problem[2];
      this.error = { kind: KINDS.find(([pattern]) => pattern.test(message))?.[1] ?? "assertion", message };
    } else if (verdict) {
      this.verdict = { ending: verdict[1], cycles: Number(verdict[2]) };
    } else if (this.output.length < MOST_OUTPUT) {
      this.output += `${line}\n`;
      if (this.output.length >= MOST_OUTPUT) this.output += "(the rest of the design's output is left out)\n";
    }
  }
}
