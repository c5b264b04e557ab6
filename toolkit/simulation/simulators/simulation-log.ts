import { closeSync, openSync, readSync } from "node:fs";
import { dirname } from "node:path";
import { StringDecoder } from "node:string_decoder";
import type { FailureKind } from "../../host/processes/run-failure.js";
import { VERDICT } from "./bench.js";
import { MARK, MARK_LETTER, readError } from "./marks.js";
import { type MemoryTask, memoryTaskFailure, readMemoryTask } from "./memory-tasks.js";

const VERDICT_LINE = new RegExp(`^${VERDICT} (done|limit|undefined) (\\d+)$`);
/** Left out of the design's output. Nothing else depends on these words. */
const SIMULATOR_CHATTER = /^VCD (?:info|warning): |^\S+:\d+: \$finish called at |^- \S+:\d+: Verilog \$finish/;

/** What the design's own checks say, as this compiler and the Rust compiler write them. */
const KINDS: readonly (readonly [RegExp, FailureKind])[] = [
  [/conflicting drivers|multiple assignment/i, "conflict"],
  [/out of (?:range|bounds)/i, "out-of-range"],
];

const MOST_OUTPUT = 2 ** 20;

/** Follows the file that a simulator prints to. A design may print without end, so not all of it is kept. */
export class SimulationLog {
  verdict?: { readonly ending: string; readonly cycles: number };
  /** The first one, since the rest follow from it. */
  error?: { readonly kind: FailureKind; readonly message: string };
  /** What the design printed before that. */
  output = "";
  hasCalledFinish = false;
  private readonly file: number;
  private readonly decoder = new StringDecoder();
  private partialLine = "";
  private isAfterError = false;
  private memoryTask?: MemoryTask;

  constructor(private readonly path: string) {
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
    if (this.isAfterError) this.fail("");
    closeSync(this.file);
  }

  private fail(message: string): void {
    this.error ??= { kind: KINDS.find(([pattern]) => pattern.test(message))?.[1] ?? "assertion", message };
  }

  private take(line: string): void {
    const [printed, mark] = line.split(MARK);
    this.takePrinted(printed);
    if (mark === undefined) return;
    this.isAfterError ||= mark === MARK_LETTER.error;
    this.hasCalledFinish ||= mark === MARK_LETTER.finish;
    this.memoryTask = mark[0] === MARK_LETTER.memoryTask ? readMemoryTask(mark.slice(1)) : undefined;
    if (mark === MARK_LETTER.unsettled) this.error ??= { kind: "hang", message: "" };
  }

  private takePrinted(line: string): void {
    if (this.error || line === "" || SIMULATOR_CHATTER.test(line)) return;
    const verdict = VERDICT_LINE.exec(line);
    const failure = this.memoryTask && memoryTaskFailure(this.memoryTask, dirname(this.path));
    this.memoryTask = undefined;
    if (failure || this.isAfterError) {
      this.fail(failure ?? readError(line).message);
    } else if (verdict) {
      this.verdict = { ending: verdict[1], cycles: Number(verdict[2]) };
    } else if (this.output.length < MOST_OUTPUT) {
      this.output += `${line}\n`;
      if (this.output.length >= MOST_OUTPUT) this.output += "(the rest of the design's output is left out)\n";
    }
  }
}
