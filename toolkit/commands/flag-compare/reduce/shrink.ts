/** The search for a smaller program: delta debugging over each kind of cut in turn, until none helps. */
import { createHash } from "node:crypto";
import { CompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { PassCrash } from "../../../../compiler/run.js";
import type { Data } from "../../../simulation/data-format/memories.js";
import { CELL_CUTS, dropCells } from "./cell-cuts.js";
import { COMPONENT_CUTS } from "./component-cuts.js";
import { CONTROL_CUTS, dropStatements } from "./control-cuts.js";
import type { Cut, Specimen, Take } from "./cut.js";
import { DATA_CUTS } from "./data-cuts.js";
import { absorbImports, printStandAlone } from "./stand-alone.js";
import { tidy } from "./tidy.js";
import { CONSTANT_CUTS, readConstants, WIRE_CUTS } from "./wire-cuts.js";

/** Those that remove the most come first, since every later try is then quicker. */
const CUTS: readonly Cut[] = [
  dropStatements,
  readConstants,
  dropCells,
  ...CONTROL_CUTS,
  ...CELL_CUTS,
  ...WIRE_CUTS,
  ...COMPONENT_CUTS,
  ...CONSTANT_CUTS,
  ...DATA_CUTS,
];

/** Returns the candidate as it loads from `text` if it is to be kept. `step` names the cut that made it. */
export type Judge = (text: string, data: Data, step: string) => Promise<Specimen | undefined>;

export function lineCount(text: string): number {
  return text.trimEnd().split("\n").length;
}

function fingerprint(text: string, data: Data): string {
  const hash = createHash("sha1").update(text);
  for (const { words } of data.values()) hash.update(`${words};`);
  return hash.digest("base64");
}

/** Undefined where the cut leaves something that cannot even be put together. */
function attempt(cut: Cut, specimen: Specimen, take: Take): Specimen | undefined {
  try {
    return tidy(cut.apply(specimen, take));
  } catch (problem) {
    if (problem instanceof CompileError || problem instanceof PassCrash) return undefined;
    throw problem;
  }
}

class Shrinker {
  private readonly seen = new Set<string>();
  private lines = Number.POSITIVE_INFINITY;

  constructor(
    private best: Specimen,
    private readonly judge: Judge,
  ) {}

  async run(): Promise<void> {
    await this.offer(this.best, "layout");
    await this.offer(tidy(this.best), "unused parts");
    // Each cut gets another turn after the last one that helped.
    for (let turn = 0, idle = 0; idle < CUTS.length; turn++)
      idle = (await this.sweep(CUTS[turn % CUTS.length])) ? 0 : idle + 1;
  }

  private placesOf(cut: Cut): number {
    let count = 0;
    attempt(cut, this.best, () => ++count < 0);
    return count;
  }

  /** Tries runs of places, halving their length. Going backward keeps the numbers of those still to try. */
  private async sweep(cut: Cut): Promise<boolean> {
    const before = this.best;
    let places = this.placesOf(cut);
    for (let length = places; length > 0; length = length === 1 ? 0 : Math.ceil(Math.min(length, places) / 2)) {
      for (let end = places; end > 0; end = Math.min(end - length, places)) {
        let place = 0;
        const candidate = attempt(cut, this.best, () => ++place > end - length && place <= end);
        if (candidate && (await this.offer(candidate, cut.name))) places = this.placesOf(cut);
      }
    }
    return this.best !== before;
  }

  private async offer({ program, data }: Specimen, step: string): Promise<boolean> {
    const text = printStandAlone(program);
    const key = fingerprint(text, data);
    if (this.seen.has(key) || lineCount(text) > this.lines) return false;
    this.seen.add(key);
    const kept = await this.judge(text, data, step);
    if (kept) [this.best, this.lines] = [kept, lineCount(text)];
    return kept !== undefined;
  }
}

/** The last candidate that `judge` keeps is the result. */
export function shrink({ program, data }: Specimen, judge: Judge): Promise<void> {
  return new Shrinker({ program: absorbImports(program), data }, judge).run();
}
