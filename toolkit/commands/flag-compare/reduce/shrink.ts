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
import { dropMachines, FSM_CUTS } from "./fsm-cuts.js";
import { absorbImports, printStandAlone } from "./stand-alone.js";
import { tidy } from "./tidy.js";
import { CONSTANT_CUTS, readConstants, WIRE_CUTS } from "./wire-cuts.js";

/** Those that remove the most come first, since every later try is then quicker. */
const CUTS: readonly Cut[] = [
  dropStatements,
  dropMachines,
  readConstants,
  dropCells,
  ...CONTROL_CUTS,
  ...FSM_CUTS,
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

function placesOf(cut: Cut, specimen: Specimen): number {
  let count = 0;
  attempt(cut, specimen, () => ++count < 0);
  return count;
}

/** The last candidate that `judge` keeps is the result. */
export async function shrink(original: Specimen, judge: Judge): Promise<void> {
  const seen = new Set<string>();
  let best: Specimen = { program: absorbImports(original.program), data: original.data };
  let lines = Number.POSITIVE_INFINITY;
  const offer = async ({ program, data }: Specimen, step: string): Promise<boolean> => {
    const text = printStandAlone(program);
    const key = fingerprint(text, data);
    if (seen.has(key) || lineCount(text) > lines) return false;
    seen.add(key);
    const kept = await judge(text, data, step);
    if (kept) [best, lines] = [kept, lineCount(text)];
    return kept !== undefined;
  };
  /** Tries runs of places, halving their length. Going backward keeps the numbers of those still to try. */
  const sweep = async (cut: Cut): Promise<boolean> => {
    const before = best;
    let places = placesOf(cut, best);
    for (let length = places; length > 0; length = length === 1 ? 0 : Math.ceil(Math.min(length, places) / 2)) {
      for (let end = places; end > 0; end = Math.min(end - length, places)) {
        let place = 0;
        const candidate = attempt(cut, best, () => ++place > end - length && place <= end);
        if (candidate && (await offer(candidate, cut.name))) places = placesOf(cut, best);
      }
    }
    return best !== before;
  };
  await offer(best, "layout");
  await offer(tidy(best), "unused parts");
  // Each cut gets another turn after the last one that helped.
  for (let turn = 0, idle = 0; idle < CUTS.length; turn++)
    idle = (await sweep(CUTS[turn % CUTS.length])) ? 0 : idle + 1;
}
