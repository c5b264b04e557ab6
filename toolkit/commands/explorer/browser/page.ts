import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { isChanging } from "../engine/engine.js";
import { CodeView } from "./code-view.js";
import { contentOf, headingOf } from "./content.js";
import { button, element } from "./dom.js";
import { helpDialog } from "./help.js";
import { passList } from "./pass-list.js";
import { type LinkTo, type Place, Places, VIEWS, type ViewName } from "./place.js";
import { remarkList } from "./remarks.js";
import type { Exploration } from "./stages.js";

const PAGE_SHARE = 0.9;
const NEEDS_COMPILER = "That needs the compiler: run calyx-pass-explorer in a terminal.";

/** The whole page: its parts, and what each key and control does. */
export class Page {
  private readonly places: Places;
  private place: Place;
  private code?: CodeView;
  private isFolded = true;
  private hasRemarks = true;
  private readonly unfolded = new Set<number>();
  private readonly list = element("nav", { class: "passes", "aria-label": "Passes" });
  private readonly heading = element("div", "heading");
  private readonly tabs = element("nav", { class: "tabs", "aria-label": "Views" });
  private readonly main = element("main", { tabindex: -1 });
  private readonly aside = element("aside", { "aria-label": "Remarks" });
  private readonly notice = element("span", { role: "status" });
  private readonly filter = element("select", { "aria-label": "Component", title: "Component (C)" });
  private readonly searchBox = element("input", { type: "search", placeholder: "Search  /", "aria-label": "Search" });
  private readonly splitButton = this.keyButton("v", "Side by side");
  private readonly help: HTMLDialogElement;

  constructor(private readonly exploration: Exploration) {
    const { file, against, version } = exploration.data;
    this.places = new Places(exploration);
    this.place = this.places.read(location.hash);
    this.help = helpDialog(version);
    const title = element(
      "h1",
      { title: file },
      file.replace(/.*\//, ""),
      against !== undefined && element("small", "", ` against ${against || "no flags"}`),
    );
    const tools = [
      this.filter,
      this.searchBox,
      this.splitButton,
      this.keyButton("t", "Light or dark"),
      this.keyButton("?", "Keys"),
    ];
    const stage = element("section", "", this.heading, this.tabs, element("div", "panes", this.main, this.aside));
    document.body.append(
      element("header", "", title, tools),
      this.list,
      stage,
      element("footer", "", this.notice),
      this.help,
    );
    this.filter.addEventListener("change", () => this.go({ focus: this.filter.value }));
    this.searchBox.addEventListener("input", () => this.search(1));
    document.addEventListener("keydown", (event) => this.onKey(event));
    window.addEventListener("hashchange", () => this.arrive());
    this.draw();
  }

  private keyButton(key: string, label: string): HTMLButtonElement {
    return button({ title: `Key: ${key}` }, label, () => this.actions[key]());
  }

  private readonly linkTo: LinkTo = (changes) => this.places.link({ ...this.place, ...changes });

  /** The address changes at once but tells of it later, by when the next key may have come. */
  private go(changes: Partial<Place>): void {
    location.hash = this.linkTo(changes);
    this.arrive();
  }

  private arrive(): void {
    const place = this.places.read(location.hash);
    if (this.places.link(place) === this.places.link(this.place)) return;
    this.place = place;
    this.draw();
  }

  private say(message: string): void {
    this.notice.textContent = message || "a next pass · u back · A next change · ] next difference · ? all keys";
    this.notice.className = message && "message";
  }

  private drawList(): void {
    const unfold = (steps: readonly number[]): void => {
      for (const step of steps) this.unfolded.add(step);
      this.drawList();
    };
    this.list.replaceChildren(passList(this.exploration, this.place, this.linkTo, this.unfolded, unfold));
  }

  private drawControls(remarks: number): void {
    const { exploration, place } = this;
    const tab = (view: ViewName): HTMLElement => {
      const attributes = {
        href: this.linkTo({ view }),
        title: `Key: ${VIEWS[view].key}`,
        "aria-current": view === place.view ? "page" : "",
      };
      return element(
        "a",
        attributes,
        VIEWS[view].title,
        view === "remarks" && remarks > 0 && element("small", "", ` ${remarks}`),
      );
    };
    this.tabs.replaceChildren(...this.places.views.map(tab));
    this.filter.replaceChildren();
    for (const focus of this.places.foci) {
      const change = exploration.change(place.step, focus);
      this.filter.add(new Option(isChanging(change) ? `${focus}  +${change.added} −${change.removed}` : focus, focus));
    }
    this.filter.value = place.focus;
    this.splitButton.setAttribute("aria-pressed", String(place.isSideBySide));
  }

  private draw(): void {
    const { exploration, place } = this;
    const { step, focus, view, isSideBySide } = place;
    const remarks = exploration.trackAt(step, focus).remarks(step, focus);
    const content = contentOf(exploration, place, this.linkTo, this.unfolded.size > 0);
    document.title = `${exploration.data.steps[step]?.label ?? "the end"} · ${exploration.data.file}`;
    this.drawList();
    this.list.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
    this.drawControls(remarks.length);
    this.heading.replaceChildren(...headingOf(exploration, place).flatMap((child) => child || []));
    this.code?.close();
    const look = { isSideBySide, isFolded: this.isFolded, query: this.searchBox.value };
    this.code = "lines" in content ? new CodeView(content.lines, content.language, this.main, look) : undefined;
    this.main.replaceChildren(this.code?.root ?? (content as HTMLElement));
    this.main.scrollTo(0, 0);
    this.aside.hidden = !this.hasRemarks || view !== "diff" || remarks.length === 0;
    this.aside.replaceChildren(
      ...(this.aside.hidden ? [] : [element("h3", "", countOf(remarks.length, "remark")), remarkList(remarks)]),
    );
    if (document.activeElement !== this.searchBox) this.main.focus();
    this.say("");
  }

  private stepTo(step: number): void {
    if (step > this.places.lastStep)
      this.say(this.exploration.isFaulty(this.place.step) ? "This pass fails." : "That was the last pass.");
    else this.go({ step: Math.max(0, step) });
  }

  private runTo(isWanted: (step: number) => boolean): void {
    let step = this.place.step + 1;
    while (step < this.places.lastStep && !this.exploration.isFaulty(step) && !isWanted(step)) step++;
    this.stepTo(step);
  }

  private search(direction: 1 | -1): void {
    if (!this.code) this.go({ view: "diff" });
    this.say(this.code?.search(this.searchBox.value, direction) ?? "No match.");
  }

  private blame(): string {
    const { exploration } = this;
    const { step, focus, view } = this.place;
    const line = this.code?.cursorLine;
    if (!line || view === "verilog") return "Put the cursor on a line of the program first, with j, k or a click.";
    const isNew = line.oldNumber === undefined;
    const track = view === "against" ? exploration.tracks[Number(isNew)] : exploration.trackAt(step, focus);
    const author = track.blame(
      isNew || view === "against" ? step + 1 : step,
      focus,
      line.oldNumber ?? line.newNumber ?? 0,
    );
    if (author === undefined) return "This line is from the source file.";
    return `${exploration.data.steps[author].label} ${author === step ? "writes" : "wrote"} this line.`;
  }

  private readonly actions: Readonly<Record<string, () => unknown>> = {
    a: () => this.stepTo(this.place.step + 1),
    U: () => this.actions.a(),
    u: () => this.stepTo(this.place.step - 1),
    A: () => this.runTo((step) => isChanging(this.exploration.change(step, this.place.focus))),
    c: () => this.runTo(() => false),
    C: () => this.filter.focus(),
    v: () => this.go({ isSideBySide: !this.place.isSideBySide }),
    z: () => {
      this.isFolded = !this.isFolded;
      this.draw();
    },
    m: () => {
      this.hasRemarks = !this.hasRemarks;
      this.draw();
    },
    Z: () => {
      if (this.unfolded.size > 0) this.unfolded.clear();
      else for (const step of this.exploration.data.steps.keys()) this.unfolded.add(step);
      this.draw();
    },
    l: () => document.body.classList.toggle("no-list"),
    W: () => document.body.classList.toggle("no-wrap"),
    t: () => document.documentElement.classList.toggle("other-scheme"),
    "/": () => {
      this.searchBox.focus();
      this.searchBox.select();
    },
    n: () => this.search(1),
    N: () => this.search(-1),
    "]": () => this.code?.jumpToChange(1),
    "[": () => this.code?.jumpToChange(-1),
    j: () => this.code?.moveCursor(1),
    k: () => this.code?.moveCursor(-1),
    f: () => this.main.scrollBy(0, PAGE_SHARE * this.main.clientHeight),
    b: () => this.main.scrollBy(0, -PAGE_SHARE * this.main.clientHeight),
    w: () => this.say(this.blame()),
    e: () => this.say(this.exploration.tracks.map((track) => track.at(this.place.step).command).join("\n")),
    "?": () => this.help.showModal(),
    Escape: () => this.go({ view: this.places.views[0] }),
    ...Object.fromEntries([..."srgBD"].map((key) => [key, () => this.say(NEEDS_COMPILER)])),
  };

  private onKey(event: KeyboardEvent): void {
    const { key, target } = event;
    const view = this.places.views.find((name) => VIEWS[name].key === key);
    // Some keyboards type brackets with AltGr, which counts as Ctrl and Alt together.
    if (event.metaKey || event.ctrlKey !== event.altKey) return;
    if (this.help.open) {
      if (key === "?" || key === "q") this.help.close();
    } else if (target === this.searchBox || target === this.filter) {
      if (key !== "Escape" && (key !== "Enter" || target === this.filter)) return;
      event.preventDefault();
      this.main.focus();
    } else if (view) this.go({ view: view === this.place.view ? "diff" : view });
    else if (Object.hasOwn(this.actions, key)) {
      event.preventDefault();
      this.actions[key]();
    }
  }
}
