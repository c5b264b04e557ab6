import { plainContent } from "../../../terminal/screen/diff-pane.js";
import { describeOutcome } from "../describe-outcome.js";
import { ExplorerError, isChanging, type PlacedRemark } from "../engine/engine.js";
import type { Session } from "../session.js";
import { remarksSheet } from "./remarks.js";
import { drawSchedules } from "./schedule.js";
import { type Drawing, prose, type Sheet } from "./sheet.js";

/** The views that must be asked of the compiler. */
export type LoadedView = "diff" | "program" | "verilog" | "results" | "schedule" | "remarks" | "against";

/** Enough to step back and forth without asking again, and few enough that large programs do not pile up. */
const MOST_KEPT = 24;

/** The latest answers. `onReady` is called as each one comes. */
class Recent<Value> {
  private readonly kept = new Map<string, { known?: Value }>();

  constructor(private readonly onReady: () => void) {}

  clear(): void {
    this.kept.clear();
  }

  get(key: string, load: () => Promise<Value>): Value | undefined {
    const entry = this.kept.get(key) ?? {};
    if (!this.kept.delete(key)) {
      void load().then((value) => {
        entry.known = value;
        this.onReady();
      });
    }
    this.kept.set(key, entry);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value as string);
    return entry.known;
  }
}

function drawnOnceAWidth(draw: Drawing): Drawing {
  let last: { width: number; sheet: Sheet } | undefined;
  return (width) => {
    if (last?.width !== width) last = { width, sheet: draw(width) };
    return last.sheet;
  };
}

/** What the pane shows for each view at each place in the pipeline. */
export class Contents {
  private readonly sheets: Recent<Sheet | Drawing>;
  private readonly remarkLists: Recent<readonly PlacedRemark[]>;
  /** Passes in a row often leave the program as it is. */
  private lastProgram?: { readonly text: string; readonly sheet: Sheet };

  constructor(
    private readonly session: Session,
    onReady: () => void,
  ) {
    this.sheets = new Recent(onReady);
    this.remarkLists = new Recent(onReady);
  }

  clear(): void {
    this.sheets.clear();
    this.remarkLists.clear();
  }

  key(view: LoadedView, position: number): string {
    const { pipeline, focus, tracks } = this.session;
    const reach = view === "verilog" ? pipeline.entries.length : view === "program" ? position : position + 1;
    const track = this.session.trackAt(position);
    const paths = (view === "against" ? tracks : [track]).map((each) => each.pathTo(reach));
    return [view, focus, track.side, pipeline.entries[position] ? "" : "end", ...paths].join(" ");
  }

  /** The sheet if it is at hand. Otherwise it is asked for. */
  get(view: LoadedView, position: number, width: number): Sheet | undefined {
    const found = this.sheets.get(this.key(view, position), () =>
      this.load(view, position).catch((problem) =>
        prose(problem instanceof ExplorerError ? problem.message : String(problem)),
      ),
    );
    return typeof found === "function" ? found(width) : found;
  }

  remarks(position: number): readonly PlacedRemark[] {
    const { session } = this;
    if (!session.knownSummary(position)?.remarks) return [];
    const track = session.trackAt(position);
    const load = () => track.engine.remarks(track.pathThrough(position), session.focus).catch(() => []);
    return this.remarkLists.get(this.key("remarks", position), load) ?? [];
  }

  private async load(view: LoadedView, position: number): Promise<Sheet | Drawing> {
    const { pipeline, focus, tracks } = this.session;
    const track = this.session.trackAt(position);
    const { engine } = track;
    const [before, after, hasPass] = [track.pathTo(position), track.pathThrough(position), track.runs(position)];
    switch (view) {
      case "verilog":
        return plainContent(await engine.verilog(track.pathTo(pipeline.entries.length), focus), "verilog");
      case "results":
        return prose(await describeOutcome(track, after));
      case "schedule":
        return drawnOnceAWidth(drawSchedules(await engine.schedules(after, focus)));
      case "remarks":
        return remarksSheet(hasPass ? await engine.remarks(after, focus) : []);
      case "against": {
        const [ours, theirs] = tracks.map((each) => each.pathThrough(position));
        const text = await tracks[1].engine.text(theirs, focus);
        const lines = await tracks[0].engine.diffWith(ours, focus, text);
        return lines.length > 0 ? { lines, language: "calyx" } : plainContent(text, "calyx");
      }
      default: {
        const summary = this.session.knownSummary(position);
        const isIdle = summary !== undefined && summary.failure === undefined && !isChanging(summary);
        const lines = view === "diff" && hasPass && !isIdle ? await engine.diff(after, focus) : [];
        if (lines.length > 0) return { lines, language: "calyx" };
        const text = await engine.text(before, focus);
        if (text === "") return prose(`There is no component ${focus} at this stage.`);
        if (text !== this.lastProgram?.text) this.lastProgram = { text, sheet: plainContent(text, "calyx") };
        return this.lastProgram.sheet;
      }
    }
  }
}
