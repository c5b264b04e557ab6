import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import type { ComponentDiff } from "../bisect/culprit-work.js";
import type { BlameReport, Report } from "./report.js";

function diffFields(diffs: readonly ComponentDiff[]): object {
  return Object.fromEntries(diffs.map(({ component, hunks }) => [component, renderAnsi(hunks, { color: false })]));
}

function blameFields({ diffs, firstWrongWrite, ...fields }: BlameReport): object {
  return {
    ...fields,
    component: diffs.length === 1 ? diffs[0].component : null,
    diffs: diffFields(diffs),
    firstWrongWrite: firstWrongWrite ? { ...firstWrongWrite, fedBy: diffFields(firstWrongWrite.fedBy) } : null,
  };
}

/** One flat object, so that `same` and `culprit` are at the top. */
export function reportFields({ comparison, blame, reduced, waves }: Report): object {
  return {
    same: false,
    ...comparison,
    ...(blame === null ? { culprit: null } : blame && blameFields(blame)),
    reduced,
    waves,
  };
}

export function jsonText(fields: object): string {
  return `${JSON.stringify(fields, null, 2)}\n`;
}
