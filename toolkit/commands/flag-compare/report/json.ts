import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import type { BlameReport, Report } from "./report.js";

function blameFields({ diffs, ...fields }: BlameReport): object {
  return {
    ...fields,
    component: diffs.length === 1 ? diffs[0].component : null,
    diffs: Object.fromEntries(diffs.map(({ component, hunks }) => [component, renderAnsi(hunks, { color: false })])),
  };
}

/** One flat object, so that `same` and `culprit` are at the top. */
export function reportFields({ comparison, blame, reduced }: Report): object {
  return {
    same: false,
    ...comparison,
    ...(blame === null ? { culprit: null } : blame && blameFields(blame)),
    reduced,
  };
}

export function jsonText(fields: object): string {
  return `${JSON.stringify(fields, null, 2)}\n`;
}
