import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { memoized } from "../../../compiler/ir/collections.js";
import {
  ALL_COMPONENTS,
  type Engine,
  type Focus,
  type Outcome,
  type Overview,
  OWN_COMPONENTS,
  type Path,
  type Summary,
} from "./engine/engine.js";
import { Pipeline } from "./pipeline.js";

export interface SessionSettings {
  readonly component?: string;
  readonly breakpoints?: readonly string[];
  /** A regular expression for the lines to stop at. */
  readonly breakOn?: string;
  readonly hasData: boolean;
}

export type StopReason = "breakpoint" | "pattern" | "results" | "failure" | "change" | "end" | "cancelled";

export function isChanging({ added, removed }: Summary): boolean {
  return added + removed > 0;
}

/** Answers that can be waited for, or looked at if they have already come. */
class Answers<Value> {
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

/** An exploration, apart from any screen: where the user is in the pipeline, and what is known of each pass. */
export class Session {
  readonly pipeline: Pipeline;
  focus: Focus;
  private summaries = new Answers<Summary>();
  private outcomes = new Answers<Outcome>();

  /** Refuses an unknown component or breakpoint. */
  constructor(
    public engine: Engine,
    readonly overview: Overview,
    readonly settings: SessionSettings,
  ) {
    const { component, breakpoints = [] } = settings;
    if (component !== undefined && !overview.components.includes(component)) {
      fail(`there is no component named ${component}`, undefined, {
        help: suggestName(component, overview.components),
      });
    }
    this.focus = component ?? OWN_COMPONENTS;
    this.pipeline = new Pipeline(overview.plan);
    for (const name of breakpoints) this.pipeline.breakAt(name);
  }

  /** Goes on from the same place with a fresh engine, as after the file has changed. */
  reload(engine: Engine): void {
    this.engine = engine;
    this.summaries = new Answers();
    this.outcomes = new Answers();
  }

  private key(index: number): string {
    return `${this.focus} ${this.pipeline.pathThrough(index).join(" ")}`;
  }

  summary(index: number): Promise<Summary> {
    return this.summaries.get(this.key(index), () => this.engine.summary(this.pipeline.pathThrough(index), this.focus));
  }

  knownSummary(index: number): Summary | undefined {
    return index < this.pipeline.entries.length ? this.summaries.peek(this.key(index)) : undefined;
  }

  outcome(path: Path): Promise<Outcome> {
    return this.outcomes.get(path.join(" "), () => this.engine.outcome(path));
  }

  knownOutcome(path: Path): Outcome | undefined {
    return this.outcomes.peek(path.join(" "));
  }

  /** Whether a pass is known to give other results than the stage before it, and than the source. */
  altersResults(index: number): boolean {
    const [before, after] = [this.pipeline.pathTo(index), this.pipeline.pathThrough(index)].map(
      (path) => this.knownOutcome(path)?.differences,
    );
    return before?.length === 0 && after !== undefined && after.length > 0;
  }

  private async checkResults(index: number): Promise<boolean> {
    if (!this.settings.hasData) return false;
    await Promise.all(
      [this.pipeline.pathTo(index), this.pipeline.pathThrough(index)].map((path) => this.outcome(path)),
    );
    return this.altersResults(index);
  }

  /** Accepts the incoming pass, unless it fails. */
  async accept(): Promise<boolean> {
    const { pipeline } = this;
    if (!pipeline.incoming || (await this.summary(pipeline.position)).failure !== undefined) return false;
    pipeline.decide(false);
    return true;
  }

  /** Why a run should stop with this pass incoming. */
  async reasonToStop(index: number): Promise<StopReason | undefined> {
    const { pipeline, settings } = this;
    if (index >= pipeline.entries.length) return "end";
    if ((await this.summary(index)).failure !== undefined) return "failure";
    if (await this.checkResults(index)) return "results";
    if (pipeline.entries[index].isBreakpoint) return "breakpoint";
    const isMatch =
      settings.breakOn !== undefined &&
      (await this.engine.touches(pipeline.pathThrough(index), this.focus, settings.breakOn));
    return isMatch ? "pattern" : undefined;
  }

  /**
   * Accepts passes until there is a reason to stop. `continue` and `next-change` always take the incoming one;
   * `start` may stop where it is.
   */
  async run(
    mode: "start" | "continue" | "next-change",
    signal?: AbortSignal,
    onStep?: () => void,
  ): Promise<StopReason> {
    const { pipeline } = this;
    if (mode !== "start" && pipeline.incoming && !(await this.accept())) return "failure";
    for (;;) {
      onStep?.();
      const reason = await this.reasonToStop(pipeline.position);
      if (signal?.aborted) return "cancelled";
      if (reason) return reason;
      if (mode === "next-change" && isChanging(await this.summary(pipeline.position))) return "change";
      pipeline.decide(false);
    }
  }

  /** Learns one more thing about the passes: first what each changes, then each one's results. False when all is known. */
  async lookAhead(): Promise<boolean> {
    const { pipeline } = this;
    const reachable: number[] = [];
    for (const [index, { isSkipped }] of pipeline.entries.entries()) {
      const summary = this.knownSummary(index);
      if (!summary) return Boolean(await this.summary(index));
      if (summary.failure === undefined) reachable.push(index);
      else if (!isSkipped) break;
    }
    const paths = this.settings.hasData ? [[], ...reachable.map((index) => pipeline.pathThrough(index))] : [];
    const unknown = paths.find((path) => !this.knownOutcome(path));
    return unknown !== undefined && Boolean(await this.outcome(unknown));
  }

  async focusChoices(): Promise<Focus[]> {
    return [
      OWN_COMPONENTS,
      ALL_COMPONENTS,
      ...(await this.engine.components(this.pipeline.pathTo(this.pipeline.position))),
    ];
  }

  /** The label of the pass that wrote a line of the stage after the first `count` entries; undefined for the source. */
  async blame(count: number, line: number): Promise<string | undefined> {
    const applied = this.pipeline.entries.slice(0, count).filter(({ isSkipped }) => !isSkipped);
    return applied[(await this.engine.blame(this.pipeline.pathTo(count), this.focus, line)) - 1]?.label;
  }
}
