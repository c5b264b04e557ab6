import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import type { Size, View, ViewHost } from "../../../terminal/screen/terminal.js";
import { commandLine } from "../command-line.js";
import { ExplorerError } from "../engine/engine.js";
import type { DebugRequest } from "../open-debugger.js";
import type { ListRow } from "../quiet-runs.js";
import type { Session, StopReason } from "../session.js";
import { componentMenu } from "./component-menu.js";
import { Layout, RELOADING, type ViewKind } from "./layout.js";
import { type Menu, Prompt } from "./prompt.js";
import { prose } from "./sheet.js";

export interface ExplorerHost extends Pick<ViewHost, "redraw" | "quit"> {
  /** Resolves when the debugger ends; with the reason, if it could not run. */
  debug(request: DebugRequest): Promise<string | undefined>;
  printOnExit(line: string): void;
}

/** What a key does. Its result is a message for the user. */
type Action<Argument = void> = (argument: Argument) => string | undefined | Promise<string | undefined>;

const STOP_MESSAGES: Readonly<Record<StopReason, string>> = {
  breakpoint: "Stopped at a breakpoint.",
  pattern: "This pass adds or removes a line that matches --break-on.",
  results: "This pass changes the results. d shows its diff, and D debugs it.",
  failure: "This pass fails. s skips it.",
  change: "",
  parting: "The two programs first differ after this pass.",
  end: "That was the last pass.",
  nothing: "No pass changes anything.",
  cancelled: "Stopped.",
};

const VIEW_KEYS: Readonly<Record<string, ViewKind>> = {
  d: "diff",
  p: "program",
  V: "verilog",
  x: "results",
  P: "plot",
  S: "schedule",
  R: "remarks",
  o: "against",
  E: "problem",
  "?": "help",
};

/** What the keys do, with no terminal in sight. */
export class Explorer implements View {
  private readonly layout: Layout;
  private work: Promise<void> = Promise.resolve();
  private running = new AbortController();
  private isLookingAhead = false;
  private isUntouched = true;
  /** The view that a failed reload took the place of. */
  private interruptedView?: ViewKind;

  constructor(
    private readonly session: Session,
    private readonly host: ExplorerHost,
  ) {
    this.layout = new Layout(session, () => host.redraw());
    const { breakpoints, breakOn } = session.settings;
    this.layout.motion = "opening";
    // Asked for ahead of any pass, the source is there by the time that the screen is.
    this.layout.contents.get("program", 0, 0);
    this.run(breakpoints?.length || breakOn !== undefined ? "start" : "open");
  }

  /** Resolves once the keys so far have had their effect. */
  settled(): Promise<void> {
    return this.work;
  }

  rebuilding(): void {
    this.layout.message = "Rebuilding the compiler…";
    this.host.redraw();
  }

  reloading(): void {
    this.layout.message = RELOADING;
    this.host.redraw();
  }

  /** Call after the session has been given fresh engines. */
  reloaded(): void {
    const { layout } = this;
    layout.contents.clear();
    layout.problem = undefined;
    if (layout.view === "problem") layout.view = this.interruptedView ?? layout.homeView;
    this.enqueue(() => "Reloaded.");
  }

  reloadFailed(message: string): void {
    const { layout } = this;
    if (layout.view !== "problem") this.interruptedView = layout.view;
    [layout.problem, layout.view, layout.message] = [prose(message), "problem", ""];
    this.host.redraw();
  }

  /** Steps happen in the order of their keys, however long each takes; the other keys do not wait for them. */
  private enqueue(action: Action): void {
    this.work = this.work.then(async () => {
      try {
        this.layout.message = (await action()) ?? this.layout.message;
      } catch (problem) {
        if (!(problem instanceof ExplorerError)) throw problem;
        this.layout.message = problem.message.split("\n")[0];
      }
      this.host.redraw();
      void this.lookAhead();
    });
  }

  private async lookAhead(): Promise<void> {
    if (this.isLookingAhead) return;
    this.isLookingAhead = true;
    const { session } = this;
    const { tracks } = session;
    try {
      while (await session.lookAhead()) {
        this.host.redraw();
        this.goToWrongResults();
      }
      this.goToWrongResults();
    } catch (problem) {
      if (!(problem instanceof ExplorerError)) throw problem;
    }
    this.isLookingAhead = false;
    if (tracks !== session.tracks) void this.lookAhead();
  }

  /** A user who has not yet pressed a key is taken to the pass that changes the results, once it is found. */
  private goToWrongResults(): void {
    const { session } = this;
    const index = this.isUntouched ? session.pipeline.entries.findIndex((_, each) => session.altersResults(each)) : -1;
    if (index < 0) return;
    this.enqueue(() => this.goTo(index));
    this.run("start");
  }

  private run(mode: Parameters<Session["run"]>[0]): void {
    const { session, layout } = this;
    const { signal } = this.running;
    this.isUntouched &&= mode === "open";
    this.enqueue(async () => {
      layout.motion ??= "running";
      if (mode !== "open") layout.message = "Running… Esc stops.";
      const reason = await session
        .run(mode, signal, () => this.host.redraw())
        .finally(() => {
          layout.motion = undefined;
        });
      if (reason === "results") layout.view = "results";
      else if (layout.view === "results" && mode !== "open") layout.view = layout.homeView;
      if (reason === "nothing" && session.tracks.length > 1) return "The two programs are the same after every pass.";
      const isExcused = reason === "results" && (await session.tracks[0].outcome([])).sourceFlaw;
      return isExcused ? "The results change here, but the source has undefined behaviour." : STOP_MESSAGES[reason];
    });
  }

  private async accept(): Promise<string | undefined> {
    if (await this.session.accept()) return undefined;
    return STOP_MESSAGES[this.session.pipeline.incoming ? "failure" : "end"];
  }

  private async goTo(index: number): Promise<string | undefined> {
    const { pipeline } = this.session;
    const target = pipeline.entries[index];
    while (pipeline.position > index) pipeline.undo();
    // Undoing takes out the passes that were run by hand, so the index may now be that of another, or of none.
    while (pipeline.position < pipeline.entries.indexOf(target))
      if (!(await this.session.accept())) return STOP_MESSAGES.failure;
    return undefined;
  }

  private async blame(): Promise<string> {
    const { session, layout } = this;
    const line = layout.pane.cursorLine;
    const { position, incoming } = session.pipeline;
    if (!line || !["diff", "program", "against"].includes(layout.view))
      return "Put the cursor on a line of the program first, with j, k or a click.";
    const isNew = line.oldNumber === undefined;
    const isComparing = layout.view === "against";
    const track = isComparing ? session.tracks[Number(isNew)] : session.trackAt(position);
    const count = isNew || isComparing ? position + 1 : position;
    const author = await session.blame(track, count, line.oldNumber ?? line.newNumber ?? 0);
    return author === undefined
      ? "This line is from the source file."
      : `${author} ${author === incoming?.label ? "writes" : "wrote"} this line.`;
  }

  private ask(question: string, act: Action<string>, menu?: Menu, text?: string): void {
    this.layout.prompt = new Prompt(question, (answer) => this.enqueue(() => act(answer)), menu, text);
  }

  private search(direction: 1 | -1, query?: string): string | undefined {
    return this.layout.pane.search(direction, query) ? undefined : "No match.";
  }

  private toggleBreakpoint(index: number): void {
    const entry = this.session.pipeline.entries[index];
    if (entry) entry.isBreakpoint = !entry.isBreakpoint;
  }

  private markRow({ first, count }: ListRow): void {
    if (count > 1) this.layout.list.foldsQuiet = false;
    else this.toggleBreakpoint(first);
  }

  /** Returns whether the key was the list's. Any other leaves the list, and then has its usual effect. */
  private listKey(key: string, row: ListRow): boolean {
    const { list } = this.layout;
    if (key === "up" || key === "k") list.moveSelection(-1);
    else if (key === "down" || key === "j") list.moveSelection(1);
    else if (key === "Z") list.foldsQuiet = !list.foldsQuiet;
    else if (key === " " || key === "B" || (key === "enter" && row.count > 1)) this.markRow(row);
    else {
      list.selected = undefined;
      if (key === "enter") this.enqueue(() => this.goTo(row.first));
      return key === "enter" || key === "tab";
    }
    return true;
  }

  private askForPass(): void {
    const { session } = this;
    const known = session.tracks.map(({ overview }) => overview.knownPasses);
    const insert = async (pass: string): Promise<string> => {
      const isEverywhere = known.every((passes) => passes.has(pass));
      session.pipeline.insert(pass, isEverywhere ? undefined : known.findIndex((passes) => passes.has(pass)));
      const { failure } = await session.summary(session.pipeline.position);
      return `${failure === undefined ? `a accepts ${pass}` : `${pass} fails here`}, and u takes it away again.`;
    };
    const choices = known
      .flatMap((passes) => [...passes])
      .map(([name, text]) => [name, [{ text, style: STYLES.grey }]] as const);
    this.ask("Run pass: ", insert, { title: "passes", choices: new Map(choices) });
  }

  private exportCommands(): string {
    const { tracks, pipeline } = this.session;
    const lines = tracks.map((track) =>
      commandLine(track.settings, track.pathTo(pipeline.position), track.overview.aliases),
    );
    for (const line of lines) this.host.printOnExit(line);
    return `Printed again on exit: ${lines.join("  and  ")}`;
  }

  /** The stage in view is the one after the incoming pass, unless the view is of the program before it. */
  private async debug(): Promise<string | undefined> {
    const { session, layout } = this;
    const { position, incoming } = session.pipeline;
    const isAfter = incoming && layout.view !== "program" && (await session.summary(position)).failure === undefined;
    const track = session.trackAt(position);
    const path = isAfter ? track.pathThrough(position) : track.pathTo(position);
    const title = incoming ? `${isAfter ? "after" : "before"} ${incoming.label}` : "at the end";
    const isAtFault = layout.view === "results" && track.altersResults(position);
    const cycle = isAtFault ? (await track.engine.wrongWrite(path))?.cycle : undefined;
    const problem = await this.host.debug({ settings: track.settings, path, title, cycle });
    return problem && `The debugger failed: ${problem}`;
  }

  private askToSave(): void {
    const { position, incoming } = this.session.pipeline;
    const track = this.session.trackAt(position);
    const save = async (file: string): Promise<string> =>
      `Saved ${(await track.engine.saveTest(track.pathThrough(position), file)).join(" and ")}.`;
    if (incoming) this.ask("Save this step as: ", save, undefined, `${incoming.pass}.futil`);
    else this.layout.message = "There is no incoming pass to save.";
  }

  private readonly actions: Readonly<Record<string, () => unknown>> = {
    a: () => this.enqueue(() => this.accept()),
    s: () => this.enqueue(() => void this.session.pipeline.decide(true)),
    u: () => this.enqueue(() => (this.session.pipeline.undo() ? undefined : "Nothing to undo.")),
    U: () => this.enqueue(() => (this.session.pipeline.redo() ? undefined : "Nothing to redo.")),
    "C-r": () => this.actions.U(),
    A: () => this.run("next-change"),
    c: () => this.run("continue"),
    B: () => this.enqueue(() => void this.toggleBreakpoint(this.session.pipeline.position)),
    r: () => this.askForPass(),
    C: () =>
      this.enqueue(async () => {
        const choose = (focus: string): undefined => {
          this.session.focus = focus;
        };
        return void this.ask("Component: ", choose, await componentMenu(this.session));
      }),
    "/": () => this.ask("/", (query) => this.search(1, query)),
    n: () => this.enqueue(() => this.search(1)),
    N: () => this.enqueue(() => this.search(-1)),
    w: () => this.enqueue(() => this.blame()),
    e: () => this.enqueue(() => this.exportCommands()),
    g: () => this.askToSave(),
    D: () => this.enqueue(() => this.debug()),
    l: () => this.layout.toggleList(),
    m: () => {
      this.layout.hasRemarks = !this.layout.hasRemarks;
    },
    Z: () => {
      this.layout.list.foldsQuiet = !this.layout.list.foldsQuiet;
    },
    tab: () => {
      const { position, entries } = this.session.pipeline;
      if (entries.length > 0) this.layout.list.selected = Math.min(position, entries.length - 1);
    },
    escape: () => {
      this.running.abort();
      this.running = new AbortController();
      this.layout.view = this.layout.homeView;
    },
    q: () => this.host.quit(),
  };

  private switchTo(view: ViewKind): void {
    const { layout, session } = this;
    if (view === "against" && session.tracks.length < 2) layout.message = "There is no second pipeline: see --against.";
    else if (view === "problem" && !layout.problem) layout.message = "No reload has failed.";
    else layout.view = layout.view !== view ? view : view === "against" ? "diff" : layout.homeView;
    session.wantsHardware ||= view === "plot";
    if (view === "plot") this.enqueue(() => undefined);
  }

  key(key: string): void {
    const { layout } = this;
    const row = layout.list.selectedRow;
    this.isUntouched = false;
    layout.message = "";
    if (key === "C-c") this.host.quit();
    else if (layout.prompt) layout.prompt = layout.prompt.handle(key) ? layout.prompt : undefined;
    else if (row && this.listKey(key, row)) return;
    else if (Object.hasOwn(VIEW_KEYS, key)) this.switchTo(VIEW_KEYS[key]);
    else if (Object.hasOwn(this.actions, key)) {
      const isReading = layout.view === "help" || layout.view === "problem";
      if (isReading && !["/", "n", "N", "l"].includes(key)) layout.view = layout.homeView;
      this.actions[key]();
    } else layout.pane.handle(key);
  }

  click(column: number, row: number): void {
    const hit = this.layout.click(column, row);
    if (hit) this.markRow(hit);
  }

  render(size: Size, hasTints: boolean): Line[] {
    return this.layout.render(size, hasTints);
  }
}
