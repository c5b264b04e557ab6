import { type PaneContent, plainContent } from "../../../terminal/screen/diff-pane.js";
import { ExplorerError } from "../engine/engine.js";
import type { Session } from "../session.js";
import { helpText } from "./keys.js";

export type ViewKind = "diff" | "program" | "verilog" | "results" | "help";

/** Enough to step back and forth without asking again, and few enough that large programs do not pile up. */
const MOST_KEPT = 24;

/** What the pane shows for each view at each place in the pipeline. */
export class Contents {
  private readonly kept = new Map<string, { readonly asked: Promise<PaneContent>; known?: PaneContent }>();

  constructor(
    private readonly session: Session,
    private readonly onReady: () => void,
  ) {}

  clear(): void {
    this.kept.clear();
  }

  key(view: ViewKind, position: number): string {
    const { pipeline, focus } = this.session;
    const reach = view === "verilog" ? pipeline.entries.length : view === "program" ? position : position + 1;
    return [view, focus, pipeline.entries[position] ? "" : "end", ...pipeline.pathTo(reach)].join(" ");
  }

  /** The content if it is at hand. Otherwise it is asked for, and `onReady` is called when it is. */
  get(view: ViewKind, position: number): PaneContent | undefined {
    const key = this.key(view, position);
    const entry = this.kept.get(key) ?? {
      asked: this.load(view, position).catch((problem) =>
        plainContent(problem instanceof ExplorerError ? problem.message : String(problem), "text"),
      ),
    };
    if (!this.kept.delete(key)) {
      void entry.asked.then((content) => {
        entry.known = content;
        this.onReady();
      });
    }
    this.kept.set(key, entry);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value as string);
    return entry.known;
  }

  private async load(view: ViewKind, position: number): Promise<PaneContent> {
    const { session } = this;
    const { pipeline, engine, focus } = session;
    const entry = pipeline.entries[position];
    const [before, after] = [
      pipeline.pathTo(position),
      entry ? pipeline.pathThrough(position) : pipeline.pathTo(position),
    ];
    if (view === "help") return plainContent(helpText(), "text");
    if (view === "verilog")
      return plainContent(await engine.verilog(pipeline.pathTo(pipeline.entries.length), focus), "verilog");
    if (view === "results") {
      const { cycles, differences, obstacle, sourceFlaw } = await session.outcome(after);
      const verdict =
        differences.length === 0
          ? "The results are the source's."
          : `The results differ from the source's:\n\n${differences.join("\n")}`;
      const caveat = sourceFlaw ? `\n\nA pass that changes them need not be wrong.\n\n${sourceFlaw}` : "";
      return plainContent(
        obstacle ? `No results: ${obstacle}` : `${cycles === undefined ? "" : `${cycles} cycles. `}${verdict}${caveat}`,
        "text",
      );
    }
    const lines = view === "diff" && entry ? await engine.diff(after, focus) : [];
    return lines.length > 0 ? { lines, language: "calyx" } : plainContent(await engine.text(before, focus), "calyx");
  }
}
