import { closeSync, createReadStream, createWriteStream, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { refuse } from "../errors.js";
import { END_OF_TIME, type TimeScale, timeLiteral } from "../time-scale.js";

/** The simulator's waveform counts in the harness's ticks. The user's copy counts in the design's steps. */
export class Waveform {
  private draft: number;
  private readonly target: number;

  /** Both files are opened now: the target so that a bad path shows early, and the draft so that it can be unlinked. */
  constructor(
    draft: string,
    private readonly path: string,
    private readonly scale: TimeScale,
  ) {
    this.draft = openSync(draft, "w+");
    try {
      mkdirSync(dirname(path), { recursive: true });
      this.target = openSync(path, "w");
    } catch (problem) {
      closeSync(this.draft);
      this.fail(problem);
    }
  }

  /** Another process starts the waveform over. */
  restart(draft: string): void {
    closeSync(this.draft);
    this.draft = openSync(draft, "w+");
  }

  async save(): Promise<void> {
    const { scale } = this;
    let latest = -1n;
    const restamp = (_: string, digits: string): string => {
      const step = scale.nearestStep(BigInt(digits));
      if (step === latest || BigInt(digits) >= END_OF_TIME) return "";
      latest = step;
      return `#${step}\n`;
    };
    const tickLine = new RegExp(`^\\t${timeLiteral(scale.tickExponent)}$`, "m");
    async function* convert(chunks: AsyncIterable<string>): AsyncGenerator<string> {
      let rest = "";
      for await (const chunk of chunks) {
        const text = rest + chunk;
        const end = text.lastIndexOf("\n") + 1;
        rest = text.slice(end);
        yield text
          .slice(0, end)
          .replace(tickLine, `\t${timeLiteral(scale.exponent)}`)
          .replace(/^#(\d+)\n/gm, restamp);
      }
    }
    const source = createReadStream("", { fd: this.draft, encoding: "latin1" });
    const sink = createWriteStream("", { fd: this.target, encoding: "latin1" });
    await pipeline(source, convert, sink).catch((problem) => this.fail(problem));
  }

  private fail(problem: unknown): never {
    refuse(`cannot write the waveform ${this.path}: ${describeFileError(problem)}`);
  }
}
