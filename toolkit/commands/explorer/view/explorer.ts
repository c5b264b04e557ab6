import { DiffPane, plainContent } from "../../../terminal/screen/diff-pane.js";
import { type Line, STYLES, toWidth } from "../../../terminal/screen/styled-text.js";
import type { Size, View, ViewHost } from "../../../terminal/screen/terminal.js";
import { ExplorerError, OWN_COMPONENTS } from "../engine/engine.js";
import { isChanging, type Session, type StopReason } from "../session.js";
import { Contents, type ViewKind } from "./contents.js";
import { firstVisible, renderPassList } from "./pass-list.js";
import { Prompt } from "./prompt.js";
import { keyLine, statusLine } from "./status.js";

export interface ExplorerHost extends ViewHost {
  readonly file: string;
  /** The `calyx` command line that runs these passes. It is printed again on the way out. */
  exportCommand(passes: readonly string[]): string;
}

const STOP_MESSAGES: Readonly<Record<StopReason, string>> = {
  breakpoint: "Stopped at a breakpoint.",
  pattern: "This pass adds or removes a line that matches --break-on.",
  results: "This pass changes the results. d shows its diff.",
  failure: "This pass fails. s skips it.",
  change: "",
  end: "That was the last pass.",
  cancelled: "Stopped.",
};

const WAITING = plainContent("working…", "text");

/** What the keys do and what the screen shows, with no terminal in sight. */
export class Explorer implements View {
  private readonly pane = new DiffPane();
  private readonly contents: Contents;
  private view: ViewKind = "diff";
  private shownKey = "";
  private prompt?: Prompt;
  private message = "";
  private hasList = true;
  /** The entry under the list's cursor, while the list has the keys. */
  private selected?: number;
  private listWidth = 0;
  private work: Promise<void> = Promise.resolve();
  private running = new AbortController();
  private isLookingAhead = false;
  private isUntouched = true;

  constructor(
    private readonly session: Session,
    private readonly host: ExplorerHost,
  ) {
    this.contents = new Contents(session, () => host.redraw());
    const { breakpoints, breakOn } = session.settings;
    if (breakpoints?.length || breakOn !== undefined) this.run("start");
    else this.enqueue(() => undefined);
  }

  /** Resolves once the keys so far have had their effect. */
  settled(): Promise<void> {
    return this.work;
  }

  /** Call after the session has been given a fresh engine. */
  reloaded(message: string): void {
    this.contents.clear();
    this.enqueue(() => message);
  }

  /** Steps happen in the order of their keys, however long each takes; the other keys do not wait for them. */
  private enqueue(action: () => string | undefined | Promise<string | undefined>): void {
    this.work = this.work.then(async () => {
      try {
        this.message = (await action()) ?? this.message;
      } catch (problem) {
        if (!(problem instanceof ExplorerError)) throw problem;
        this.message = problem.message.split("\n")[0];
      }
      this.host.redraw();
      void this.lookAhead();
    });
  }

  private async lookAhead(): Promise<void> {
    if (this.isLookingAhead) return;
    this.isLookingAhead = true;
    const { session } = this;
    const { engine } = session;
    try {
      while (await session.lookAhead()) {
        this.host.redraw();
        const isFound =
          this.isUntouched &&
          session.pipeline.position === 0 &&
          session.pipeline.entries.some((_, index) => session.altersResults(index));
        if (isFound) this.run("start");
      }
    } catch (problem) {
      if (!(problem instanceof ExplorerError)) throw problem;
    }
    this.isLookingAhead = false;
    if (engine !== session.engine) void this.lookAhead();
  }

  private run(mode: Parameters<Session["run"]>[0]): void {
    const { signal } = this.running;
    this.isUntouched = false;
    this.enqueue(async () => {
      this.message = "Running… Esc stops.";
      const reason = await this.session.run(mode, signal, () => this.host.redraw());
      if (reason === "results" || this.view === "results") this.view = reason === "results" ? "results" : "diff";
      const isExcused = reason === "results" && (await this.session.outcome([])).sourceFlaw;
      return isExcused ? "The results change here, but the source has undefined behaviour." : STOP_MESSAGES[reason];
    });
  }

  private async accept(): Promise<string | undefined> {
    if (await this.session.accept()) return undefined;
    return STOP_MESSAGES[this.session.pipeline.incoming ? "failure" : "end"];
  }

  private async goTo(index: number): Promise<string | undefined> {
    const { pipeline } = this.session;
    while (pipeline.position > index) pipeline.undo();
    while (pipeline.position < index) if (!(await this.session.accept())) return STOP_MESSAGES.failure;
    return undefined;
  }

  private async blame(): Promise<string> {
    const line = this.pane.cursorLine;
    if (!line || (this.view !== "diff" && this.view !== "program"))
      return "Put the cursor on a line of the program first, with j, k or a click.";
    const { position, incoming } = this.session.pipeline;
    const author =
      line.oldNumber === undefined
        ? await this.session.blame(position + 1, line.newNumber ?? 0)
        : await this.session.blame(position, line.oldNumber);
    return author === undefined
      ? "This line is from the source file."
      : `${author} ${author === incoming?.label ? "writes" : "wrote"} this line.`;
  }

  private ask(
    question: string,
    act: (answer: string) => string | undefined | Promise<string | undefined>,
    choices?: readonly string[],
    text?: string,
  ): void {
    this.prompt = new Prompt(question, (answer) => this.enqueue(() => act(answer)), choices, text);
  }

  private search(direction: 1 | -1, query?: string): string | undefined {
    return this.pane.search(direction, query) ? undefined : "No match.";
  }

  private toggleBreakpoint(index: number): void {
    const entry = this.session.pipeline.entries[index];
    if (entry) entry.isBreakpoint = !entry.isBreakpoint;
  }

  private listKey(key: string, selected: number): boolean {
    const last = this.session.pipeline.entries.length - 1;
    if (key === "up" || key === "k" || key === "down" || key === "j")
      this.selected = Math.max(0, Math.min(last, selected + (key === "up" || key === "k" ? -1 : 1)));
    else if (key === " " || key === "B") this.toggleBreakpoint(selected);
    else {
      this.selected = undefined;
      if (key === "enter") this.enqueue(() => this.goTo(selected));
      return key === "enter" || key === "tab";
    }
    return true;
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
    r: () =>
      this.ask(
        "Run pass: ",
        (pass) => {
          this.session.pipeline.insert(pass);
          return `a accepts ${pass}, and u takes it away again.`;
        },
        this.session.overview.knownPasses,
      ),
    C: () =>
      this.enqueue(async () => {
        const choose = (focus: string): undefined => {
          this.session.focus = focus;
        };
        return void this.ask("Component: ", choose, await this.session.focusChoices());
      }),
    "/": () => this.ask("/", (query) => this.search(1, query)),
    n: () => this.enqueue(() => this.search(1)),
    N: () => this.enqueue(() => this.search(-1)),
    w: () => this.enqueue(() => this.blame()),
    e: () => this.enqueue(() => this.host.exportCommand(this.session.pipeline.pathTo(this.session.pipeline.position))),
    g: () => {
      const { pipeline, engine } = this.session;
      const save = async (file: string): Promise<string> =>
        `Saved ${(await engine.saveTest(pipeline.pathThrough(pipeline.position), file)).join(" and ")}.`;
      if (pipeline.incoming) this.ask("Save this step as: ", save, undefined, `${pipeline.incoming.pass}.futil`);
      else this.message = "There is no incoming pass to save.";
    },
    l: () => {
      this.hasList = !this.hasList;
    },
    tab: () => {
      this.hasList = true;
      this.selected = Math.min(this.session.pipeline.position, this.session.pipeline.entries.length - 1);
    },
    escape: () => {
      this.running.abort();
      this.running = new AbortController();
      this.view = "diff";
    },
    q: () => this.host.quit(),
  };

  key(key: string): void {
    const views: Readonly<Record<string, ViewKind>> = {
      d: "diff",
      p: "program",
      V: "verilog",
      x: "results",
      "?": "help",
    };
    this.isUntouched = false;
    this.message = "";
    if (key === "C-c") this.host.quit();
    else if (this.prompt) this.prompt = this.prompt.handle(key) ? this.prompt : undefined;
    else if (this.selected !== undefined && this.listKey(key, this.selected)) this.message = "";
    else if (Object.hasOwn(views, key)) this.view = this.view === views[key] ? "diff" : views[key];
    else if (Object.hasOwn(this.actions, key)) {
      if (this.view === "help") this.view = "diff";
      this.actions[key]();
    } else this.pane.handle(key);
  }

  click(column: number, row: number): void {
    const { height } = this.pane.size;
    if (row < 1 || row > height) return;
    const index = firstVisible(this.session, this.selected ?? this.session.pipeline.position, height) + row - 1;
    if (column < this.listWidth) this.toggleBreakpoint(index);
    else this.pane.click(row - 1);
  }

  private title(): string {
    const { pipeline, focus } = this.session;
    const summary = this.session.knownSummary(pipeline.position);
    const effect =
      summary?.failure !== undefined ? " fails" : summary && !isChanging(summary) ? " changes nothing" : "";
    const step = pipeline.incoming
      ? `${pipeline.position + 1}/${pipeline.entries.length} ${pipeline.incoming.label}`
      : "the end";
    const subjects = {
      diff: step + effect,
      program: `the program before ${step}`,
      verilog: "the Verilog, if the rest is accepted",
      results: `the results after ${step}`,
      help: "keys",
    };
    return ` ${subjects[this.view]} │ ${this.host.file}${focus === OWN_COMPONENTS ? "" : ` ${focus}`}`;
  }

  private updatePane(): void {
    const { position } = this.session.pipeline;
    const key = this.contents.key(this.view, position);
    const content = this.contents.get(this.view, position);
    // After a reload the old text stays until the new is ready, and then so does the place in it.
    if (content || key !== this.shownKey) this.pane.show(content ?? WAITING, key === this.shownKey);
    this.shownKey = content || key === this.shownKey ? key : "";
    if (content && position > 0 && this.view === "diff") this.contents.get("diff", position - 1);
  }

  render({ width, height }: Size, hasTints: boolean): Line[] {
    const rows = Math.max(1, height - 3);
    this.listWidth = this.hasList && width >= 60 ? Math.min(46, Math.floor(width * 0.4)) : 0;
    this.pane.size = { width: width - (this.listWidth && this.listWidth + 1), height: rows };
    this.updatePane();
    const pane = this.pane.render(hasTints);
    const menu = this.prompt?.menu(rows) ?? [];
    for (const [index, line] of menu.entries()) pane[rows - menu.length + index] = toWidth(line, this.pane.size.width);
    const list =
      this.listWidth > 0
        ? renderPassList(this.session, { width: this.listWidth, height: rows }, this.selected)
        : undefined;
    const body = pane.map((line, index) =>
      list ? [...list[index], { text: "│", style: STYLES.grey }, ...line] : line,
    );
    const place = ` ${this.pane.position} `;
    const header = [
      ...toWidth([{ text: this.title(), style: "1;7" }], Math.max(0, width - place.length), 0, STYLES.inverse),
      { text: place, style: STYLES.inverse },
    ];
    const notice =
      this.prompt?.line ??
      (this.message ? [{ text: ` ${this.message}`, style: `1;${STYLES.yellow}` }] : statusLine(this.session));
    return [header, ...body, toWidth(notice, width), toWidth(keyLine(width), width)];
  }
}
