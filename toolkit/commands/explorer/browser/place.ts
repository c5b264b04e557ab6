/** Where the reader is. It is kept in the address, so that any step can be linked to. */
import { ALL_COMPONENTS, type Focus, OWN_COMPONENTS } from "../engine/engine.js";
import type { Exploration } from "./stages.js";

export const VIEWS = {
  against: { key: "o", title: "Against" },
  diff: { key: "d", title: "Diff" },
  program: { key: "p", title: "Program" },
  schedule: { key: "S", title: "Schedule" },
  remarks: { key: "R", title: "Remarks" },
  results: { key: "x", title: "Results" },
  plot: { key: "P", title: "Plot" },
  verilog: { key: "V", title: "Verilog" },
} as const;

export type ViewName = keyof typeof VIEWS;

export interface Place {
  /** The number of steps stands for the end. */
  readonly step: number;
  readonly view: ViewName;
  readonly focus: Focus;
  readonly isSideBySide: boolean;
}

const END = "(end)";

export class Places {
  /** The views that this page has. The first is the one that it opens with. */
  readonly views: readonly ViewName[];
  readonly foci: readonly Focus[];
  /** No step follows one that fails. */
  readonly lastStep: number;

  constructor(private readonly exploration: Exploration) {
    const { tracks, data } = exploration;
    const isMissing = (view: ViewName): boolean =>
      (view === "against" && tracks.length < 2) || (view === "results" && !data.hasData);
    this.views = (Object.keys(VIEWS) as ViewName[]).filter((view) => !isMissing(view));
    const names = [OWN_COMPONENTS, ALL_COMPONENTS].flatMap((focus) => tracks.flatMap((track) => track.names(focus)));
    this.foci = [OWN_COMPONENTS, ALL_COMPONENTS, ...new Set(names)];
    this.lastStep = data.steps.length - Number(data.steps.at(-1)?.failure !== undefined);
  }

  /** Whatever the address leaves out or gets wrong is as when the page opens. */
  read(hash: string): Place {
    const { steps, opensAt, focus } = this.exploration.data;
    const given = new URLSearchParams(hash.slice(1));
    const named = [...steps.map(({ label }) => label), END].indexOf(given.get("pass") ?? "");
    const opening = named < 0 && steps[opensAt]?.altersResults ? "results" : this.views[0];
    return {
      step: Math.min(named < 0 ? opensAt : named, this.lastStep),
      view: this.views.find((view) => view === given.get("view")) ?? opening,
      focus: this.foci.find((each) => each === given.get("component")) ?? focus,
      isSideBySide: given.has("split"),
    };
  }

  link({ step, view, focus, isSideBySide }: Place): string {
    const { data } = this.exploration;
    const given = new URLSearchParams({ pass: data.steps[step]?.label ?? END });
    if (view !== this.views[0]) given.set("view", view);
    if (focus !== data.focus) given.set("component", focus);
    if (isSideBySide) given.set("split", "1");
    return `#${given}`;
  }
}

/** The address of a place like the present one. */
export type LinkTo = (changes: Partial<Place>) => string;
