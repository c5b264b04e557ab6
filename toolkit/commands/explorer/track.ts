import { derived, memoized } from "../../../compiler/ir/collections.js";
import type { Engine, EngineSettings, Focus, Hardware, Outcome, Overview, Path, Summary } from "./engine/engine.js";
import type { Pipeline } from "./pipeline.js";

/** An engine that has read the program. */
export interface Opened {
  readonly engine: Engine;
  readonly settings: EngineSettings;
  readonly overview: Overview;
}

/** Answers that can be waited for, or looked at if they have already come. */
export class Answers<Value> {
  private readonly asked = new Map<string, Promise<Value>>();
  private readonly known = new Map<string, Value>();

  get(key: string, ask: () => Promise<Value>): Promise<Value> {
    return memoized(this.asked, key, async () => {
      const value = await ask();
      this.known.set(key, value);
      return value;
    });
  }

  peek(key: string): Value | undefined {
    return this.known.get(key);
  }
}

const keyOf = derived((path: Path) => ({ text: path.join(" ") }));

/** What is known of one of the pipelines that go through the list. There is a second with `--against`. */
export class Track {
  readonly engine: Engine;
  readonly settings: EngineSettings;
  readonly overview: Overview;
  private readonly summaries = new Answers<Summary>();
  private readonly outcomes = new Answers<Outcome>();
  private readonly hardwares = new Answers<Hardware>();
  /** Each frame asks about every entry, so their paths are kept until the list changes. */
  private prefixes: { readonly version: number; readonly paths: readonly Path[] } = { version: -1, paths: [] };

  constructor(
    opened: Opened,
    private readonly pipeline: Pipeline,
    readonly side: number,
  ) {
    ({ engine: this.engine, settings: this.settings, overview: this.overview } = opened);
  }

  runs(index: number): boolean {
    const entry = this.pipeline.entries[index];
    return entry !== undefined && (entry.only ?? this.side) === this.side;
  }

  /** The passes that run before the entry at `index`, taking it that all the upcoming ones are accepted. */
  pathTo(index: number): Path {
    const { entries, version } = this.pipeline;
    if (this.prefixes.version !== version) {
      const paths: Path[] = [[]];
      for (const [each, { pass, isSkipped }] of entries.entries())
        paths.push(!isSkipped && this.runs(each) ? [...paths[each], pass] : paths[each]);
      this.prefixes = { version, paths };
    }
    return this.prefixes.paths[Math.max(0, Math.min(index, entries.length))];
  }

  /** The same, and then the entry's own pass, whether or not it was skipped. */
  pathThrough(index: number): Path {
    const entry = this.pipeline.entries[index];
    return entry?.isSkipped && this.runs(index) ? [...this.pathTo(index), entry.pass] : this.pathTo(index + 1);
  }

  /** Only for an entry that it runs. */
  summary(index: number, focus: Focus): Promise<Summary> {
    const path = this.pathThrough(index);
    return this.summaries.get(`${focus} ${keyOf(path).text}`, () => this.engine.summary(path, focus));
  }

  knownSummary(index: number, focus: Focus): Summary | undefined {
    return this.runs(index) ? this.summaries.peek(`${focus} ${keyOf(this.pathThrough(index)).text}`) : undefined;
  }

  outcome(path: Path): Promise<Outcome> {
    return this.outcomes.get(keyOf(path).text, () => this.engine.outcome(path));
  }

  knownOutcome(path: Path): Outcome | undefined {
    return this.outcomes.peek(keyOf(path).text);
  }

  hardware(path: Path): Promise<Hardware> {
    return this.hardwares.get(keyOf(path).text, () => this.engine.hardware(path));
  }

  knownHardware(path: Path): Hardware | undefined {
    return this.hardwares.peek(keyOf(path).text);
  }

  /** Whether a pass is known to give other results than the stage before it, and than the source. */
  altersResults(index: number): boolean {
    const [before, after] = [this.pathTo(index), this.pathThrough(index)].map(
      (path) => this.knownOutcome(path)?.differences,
    );
    return before?.length === 0 && after !== undefined && after.length > 0;
  }
}
