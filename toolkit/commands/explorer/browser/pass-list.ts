import { countOf } from "../../../../compiler/diagnostics/count-of.js";
import { type Change, isChanging } from "../engine/engine.js";
import { foldQuiet } from "../quiet-runs.js";
import { button, element } from "./dom.js";
import type { LinkTo, Place } from "./place.js";
import type { Exploration } from "./stages.js";

export function changeFigures({ added, removed }: Change): HTMLElement {
  return element("span", "figures", element("span", "plus", `+${added}`), " ", element("span", "minus", `−${removed}`));
}

/** `unfolded` holds the quiet steps that the reader has asked to see. */
export function passList(
  exploration: Exploration,
  place: Place,
  linkTo: LinkTo,
  unfolded: ReadonlySet<number>,
  unfold: (steps: readonly number[]) => void,
): HTMLElement {
  const { steps } = exploration.data;
  const { focus } = place;
  const link = (step: number, name: string, ...children: (HTMLElement | string)[]): HTMLElement => {
    const title = steps[step]?.summary;
    return element(
      "a",
      { class: name, href: linkTo({ step }), title, "aria-current": step === place.step ? "step" : "" },
      children,
    );
  };
  const entry = (step: number): HTMLElement => {
    const { label, only, failure, altersResults } = steps[step];
    const change = exploration.change(step, focus);
    const remarks = exploration.trackAt(step, focus).remarks(step, focus).length;
    const fault = failure !== undefined ? "fails" : altersResults ? "≠ results" : undefined;
    const note = element("span", "figures", remarks > 0 ? countOf(remarks, "remark") : "");
    const figures = fault ? element("span", "figures minus", fault) : isChanging(change) ? changeFigures(change) : note;
    const side = only === undefined ? "" : ` (${only === 0 ? "first" : "second"})`;
    return link(step, isChanging(change) || fault ? "" : "quiet", element("span", "name", label + side), figures);
  };
  const isFolded = (step: number): boolean =>
    step !== place.step && !unfolded.has(step) && steps[step].only === undefined && exploration.isQuiet(step, focus);
  const rows = foldQuiet(steps.length, isFolded).map(({ first, count }) => {
    const folded = Array.from({ length: count }, (_, offset) => first + offset);
    const title = folded.map((step) => steps[step].label).join(", ");
    return count === 1
      ? entry(first)
      : button({ class: "quiet", title }, `▸ ${count} quiet passes`, () => unfold(folded));
  });
  const end = steps.at(-1)?.failure === undefined ? [link(steps.length, "quiet", "the end")] : [];
  return element(
    "ol",
    "",
    [...rows, ...end].map((row) => element("li", "", row)),
  );
}
