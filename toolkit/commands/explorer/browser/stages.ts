/** Rebuilds the stages from the page's patches, as they are needed. Stage 0 is the source, and step N leads to stage N + 1. */
import { memoized } from "../../../../compiler/ir/collections.js";
import { alignLines, type DiffLine } from "../../../terminal/diff/diff-texts.js";
import { unchangedLines } from "../../../terminal/screen/diff-rows.js";
import { earlierLine } from "../earlier-line.js";
import {
  type Change,
  type ComponentName,
  type Focus,
  isChanging,
  isInFocus,
  type PlacedRemark,
  type Schedule,
} from "../engine/engine.js";
import type { ComponentPatch, PageData, StageData, TrackData } from "../page/page-data.js";
import { applyPatch } from "../page/patch.js";

type Texts = ReadonlyMap<string, readonly string[]>;

function patched(before: Texts, patches: readonly ComponentPatch[] = []): Texts {
  if (patches.length === 0) return before;
  const after = new Map(before);
  for (const { name, patch } of patches) after.set(name, applyPatch(before.get(name) ?? [], patch));
  return after;
}

/** Compares component by component, which skips those that are the same, and numbers the lines as one text. */
function diffOf(names: readonly string[], before: Texts, after: Texts): DiffLine[] {
  let [oldNumber, newNumber] = [0, 0];
  return names.flatMap((name) => {
    const [old, now] = [before.get(name) ?? [], after.get(name) ?? []];
    const whole = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");
    return (old === now ? unchangedLines(old) : alignLines(whole(old), whole(now))).map((line) => ({
      ...line,
      oldNumber: line.oldNumber && ++oldNumber,
      newNumber: line.newNumber && ++newNumber,
    }));
  });
}

export class Stages {
  private readonly texts: Texts[] = [];
  private readonly scheduleTexts: Texts[] = [];
  private readonly diffs = new Map<string, DiffLine[]>();
  /** Every component that any stage has. */
  readonly components: ReadonlyMap<string, ComponentName>;

  constructor(readonly data: TrackData) {
    const all = data.stages.flatMap((stage) => stage?.components ?? []);
    this.components = new Map(all.map((each) => [each.name, each]));
  }

  /** A step that this pipeline does not run leaves it where it was. */
  at(stage: number): StageData {
    return this.data.stages.findLast((each, index) => each && index <= stage) as StageData;
  }

  private rebuilt(known: Texts[], part: "texts" | "schedules", stage: number): Texts {
    while (known.length <= stage)
      known.push(patched(known.at(-1) ?? new Map(), this.data.stages[known.length]?.[part]));
    return known[stage];
  }

  private textsAt(stage: number): Texts {
    return this.rebuilt(this.texts, "texts", stage);
  }

  private shows(name: string | undefined, focus: Focus): boolean {
    return name === undefined || isInFocus(this.components.get(name) ?? { name, isImported: false }, focus);
  }

  names(focus: Focus): string[] {
    return [...this.components.keys()].filter((name) => this.shows(name, focus));
  }

  program(stage: number, focus: Focus): DiffLine[] {
    return diffOf(this.names(focus), this.textsAt(stage), this.textsAt(stage));
  }

  diff(step: number, focus: Focus): DiffLine[] {
    return memoized(this.diffs, `${step} ${focus}`, () =>
      diffOf(this.names(focus), this.textsAt(step), this.textsAt(step + 1)),
    );
  }

  diffWith(other: Stages, stage: number, focus: Focus): DiffLine[] {
    const names = new Set([...this.names(focus), ...other.names(focus)]);
    return diffOf([...names], this.textsAt(stage), other.textsAt(stage));
  }

  change(step: number, focus: Focus): Change {
    const edits = this.data.stages[step + 1]?.texts.filter(({ name }) => this.shows(name, focus)) ?? [];
    const sum = (side: keyof Change): number => edits.reduce((total, edit) => total + edit[side], 0);
    return { added: sum("added"), removed: sum("removed") };
  }

  remarks(step: number, focus: Focus): PlacedRemark[] {
    return this.data.stages[step + 1]?.remarks.filter(({ component }) => this.shows(component, focus)) ?? [];
  }

  schedules(stage: number, focus: Focus): Schedule[] {
    const texts = this.rebuilt(this.scheduleTexts, "schedules", stage);
    return this.names(focus)
      .filter((name) => this.textsAt(stage).get(name)?.length)
      .map((component) => ({ component, statements: (texts.get(component) ?? []).map((line) => JSON.parse(line)) }));
  }

  /** The step that wrote a line of a stage; undefined for a line of the source. */
  blame(stage: number, focus: Focus, line: number): number | undefined {
    let number: number | undefined = line;
    for (let step = stage - 1; step >= 0; step--) {
      if (isChanging(this.change(step, focus))) number = earlierLine(this.diff(step, focus), number);
      if (number === undefined) return step;
    }
    return undefined;
  }
}

export class Exploration {
  readonly tracks: readonly Stages[];

  constructor(readonly data: PageData) {
    this.tracks = data.tracks.map((track) => new Stages(track));
  }

  /** The pipeline in which a step has most to show. */
  trackAt(step: number, focus: Focus): Stages {
    const { side = 0, failure, altersResults } = this.data.steps[step] ?? {};
    const changing = this.tracks.find((track) => isChanging(track.change(step, focus)));
    return (failure === undefined && !altersResults && changing) || this.tracks[side];
  }

  change(step: number, focus: Focus): Change {
    return this.trackAt(step, focus).change(step, focus);
  }

  isFaulty(step: number): boolean {
    const { failure, altersResults = false } = this.data.steps[step] ?? {};
    return failure !== undefined || altersResults;
  }

  isQuiet(step: number, focus: Focus): boolean {
    const hasRemarks = this.trackAt(step, focus).remarks(step, focus).length > 0;
    return !isChanging(this.change(step, focus)) && !hasRemarks && !this.isFaulty(step);
  }
}
