import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { type Change, type Focus, isChanging, OWN_COMPONENTS, type Summary } from "./engine/engine.js";
import { Pipeline } from "./pipeline.js";
import { Answers, type Opened, Track } from "./track.js";

export interface SessionSettings {
  readonly component?: string;
  readonly breakpoints?: readonly string[];
  /** A regular expression for the lines to stop at. */
  readonly breakOn?: string;
  readonly hasData: boolean;
  /** The flags of the second pipeline, as they were given. */
  readonly against?: string;
}

export type StopReason =
  "breakpoint" | "pattern" | "results" | "failure" | "change" | "parting" | "end" | "nothing" | "cancelled";

const NO_CHANGE: Change = { added: 0, removed: 0 };

/** An exploration, apart from any screen: where the user is in the pipeline, and what is known of each pass. */
export class Session {
  readonly pipeline = new Pipeline();
  /** The pipeline, and with `--against` the second one. */
  tracks: readonly Track[] = [];
  focus: Focus;
  /** Whether `lookAhead` also measures each stage. */
  wantsHardware = false;
  private distances = new Answers<Change>();

  /** Refuses an unknown component or breakpoint. */
  constructor(
    opened: readonly Opened[],
    readonly settings: SessionSettings,
  ) {
    const { component, breakpoints = [] } = settings;
    const { components } = opened[0].overview;
    if (component !== undefined && !components.includes(component))
      fail(`there is no component named ${component}`, undefined, { help: suggestName(component, components) });
    this.focus = component ?? OWN_COMPONENTS;
    this.reload(opened);
    for (const name of breakpoints) this.pipeline.breakAt(name);
  }

  /** Goes on from the same place with fresh engines, as after a file has changed. */
  reload(opened: readonly Opened[]): void {
    this.pipeline.replan(opened.map(({ overview }) => overview.plan));
    this.tracks = opened.map((each, side) => new Track(each, this.pipeline, side));
    this.distances = new Answers();
  }

  /** The pipeline in which an entry has most to show: where it fails, or else changes the results, or else the text. */
  trackAt(index: number): Track {
    const running = this.tracks.filter((track) => track.runs(index));
    if (running.length < 2) return running[0] ?? this.tracks[0];
    const summaryIn = (track: Track): Summary | undefined => track.knownSummary(index, this.focus);
    return (
      running.find((track) => summaryIn(track)?.failure !== undefined) ??
      running.find((track) => track.altersResults(index)) ??
      running.find((track) => isChanging(summaryIn(track) ?? NO_CHANGE)) ??
      running[0]
    );
  }

  async summary(index: number): Promise<Summary> {
    const running = this.tracks.filter((track) => track.runs(index));
    const summaries = await Promise.all(running.map((track) => track.summary(index, this.focus)));
    return summaries[running.indexOf(this.trackAt(index))] ?? summaries[0];
  }

  knownSummary(index: number): Summary | undefined {
    const isKnown = this.tracks.every((track) => !track.runs(index) || track.knownSummary(index, this.focus));
    return isKnown ? this.trackAt(index).knownSummary(index, this.focus) : undefined;
  }

  /** Whether a pass is known to have nothing to show: no change, no remark and no failure. */
  isQuiet(index: number): boolean {
    const summary = this.knownSummary(index);
    if (!summary || summary.failure !== undefined || isChanging(summary)) return false;
    return summary.remarks === 0 && !this.altersResults(index);
  }

  altersResults(index: number): boolean {
    return this.settings.hasData && this.tracks.some((track) => track.altersResults(index));
  }

  private distanceKey(index: number): string {
    return `${this.focus} ${this.tracks.map((track) => track.pathThrough(index)).join(" ")}`;
  }

  /** How the second pipeline's program differs from the first's after an entry. */
  distance(index: number): Promise<Change> {
    const { focus } = this;
    const [first, second] = this.tracks;
    const [ours, theirs] = this.tracks.map((track) => track.pathThrough(index));
    return this.distances.get(this.distanceKey(index), async () =>
      first.engine.distance(ours, focus, await second.engine.text(theirs, focus)),
    );
  }

  knownDistance(index: number): Change | undefined {
    return this.tracks.length > 1 ? this.distances.peek(this.distanceKey(index)) : undefined;
  }

  private async checkResults(index: number): Promise<boolean> {
    if (!this.settings.hasData) return false;
    await Promise.all(
      this.tracks.flatMap((track) =>
        [track.pathTo(index), track.pathThrough(index)].map((path) => track.outcome(path)),
      ),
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
    const { pipeline, settings, focus } = this;
    if (index >= pipeline.entries.length) return "end";
    if ((await this.summary(index)).failure !== undefined) return "failure";
    if (await this.checkResults(index)) return "results";
    if (pipeline.entries[index].isBreakpoint) return "breakpoint";
    if (settings.breakOn === undefined) return undefined;
    for (const track of this.tracks)
      if (track.runs(index) && (await track.engine.touches(track.pathThrough(index), focus, settings.breakOn)))
        return "pattern";
    return undefined;
  }

  /** Like `reasonToStop`, for the first pass that is worth a look. It does not wait for the interpreter. */
  private async reasonToOpen(index: number): Promise<StopReason | undefined> {
    if (index >= this.pipeline.entries.length) return "nothing";
    const summary = await this.summary(index);
    if (summary.failure !== undefined) return "failure";
    if (this.tracks.length > 1) return isChanging(await this.distance(index)) ? "parting" : undefined;
    return isChanging(summary) ? "change" : undefined;
  }

  /**
   * Accepts passes until there is a reason to stop. `continue` and `next-change` always take the incoming one;
   * `start` and `open` may stop where they are.
   */
  async run(
    mode: "open" | "start" | "continue" | "next-change",
    signal?: AbortSignal,
    onStep?: () => void,
  ): Promise<StopReason> {
    const { pipeline } = this;
    const takesIncoming = mode === "continue" || mode === "next-change";
    if (takesIncoming && pipeline.incoming && !(await this.accept())) return "failure";
    for (;;) {
      onStep?.();
      const { position } = pipeline;
      const reason = await (mode === "open" ? this.reasonToOpen(position) : this.reasonToStop(position));
      if (signal?.aborted) return "cancelled";
      if (reason === "nothing") pipeline.position = 0;
      if (reason) return reason;
      if (mode === "next-change" && isChanging(await this.summary(position))) return "change";
      pipeline.decide(false);
    }
  }

  /** Learns one more thing about the passes: first what each changes, and last each one's results. False when all is known. */
  async lookAhead(): Promise<boolean> {
    const reachable: number[] = [];
    for (const [index, { isSkipped }] of this.pipeline.entries.entries()) {
      const summary = this.knownSummary(index);
      if (!summary) return Boolean(await this.summary(index));
      if (summary.failure === undefined) reachable.push(index);
      else if (!isSkipped) break;
    }
    const uncompared = this.tracks.length > 1 ? reachable.find((index) => !this.knownDistance(index)) : undefined;
    if (uncompared !== undefined) return Boolean(await this.distance(uncompared));
    const stages = [-1, ...reachable].flatMap((index) =>
      this.tracks.map((track) => ({ track, path: track.pathThrough(index) })),
    );
    const unmeasured = this.wantsHardware && stages.find(({ track, path }) => !track.knownHardware(path));
    if (unmeasured) return Boolean(await unmeasured.track.hardware(unmeasured.path));
    const unrun = this.settings.hasData && stages.find(({ track, path }) => !track.knownOutcome(path));
    return unrun ? Boolean(await unrun.track.outcome(unrun.path)) : false;
  }

  /** The label of the pass that wrote a line of the stage after the first `count` entries; undefined for the source. */
  async blame(track: Track, count: number, line: number): Promise<string | undefined> {
    const applied = this.pipeline.entries.slice(0, count).filter(({ isSkipped }, at) => !isSkipped && track.runs(at));
    return applied[(await track.engine.blame(track.pathTo(count), this.focus, line)) - 1]?.label;
  }
}
