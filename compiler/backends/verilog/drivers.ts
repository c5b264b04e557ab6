/** From the guarded assignments to a port, to one expression and a check that they do not clash. */
import type { Atom } from "../../ir/atoms.js";
import { append } from "../../ir/collections.js";
import { anyOf, type Guard, isAlways, isNever } from "../../ir/guards.js";
import type { Assignment } from "../../ir/program.js";
import { sizedLiteral } from "./identifiers.js";
import type { Nets } from "./nets.js";

export interface Choice {
  readonly source: Atom;
  readonly when: Guard;
}

/** One choice for each source: two drivers with the same source agree, whenever they are active. */
export function choicesOf(assignments: readonly Assignment[]): Choice[] {
  if (assignments.length === 1)
    return isNever(assignments[0].guard) ? [] : [{ source: assignments[0].source, when: assignments[0].guard }];
  const bySource = new Map<string, Assignment[]>();
  assignments.forEach((each) => void append(bySource, each.source.text, each));
  const choices: Choice[] = [];
  bySource.forEach((alike) => {
    const when = alike.length === 1 ? alike[0].guard : anyOf(alike.map(({ guard }) => guard));
    if (!isNever(when)) choices.push({ source: alike[0].source, when });
  });
  return choices;
}

/**
 * At most one guard holds, so the choices are ORed together: no priority chain, and zero when none is active. With
 * `isDontCare`, the port may hold anything then.
 */
export function drivenValue(nets: Nets, width: number, choices: readonly Choice[], isDontCare: boolean): string {
  if (choices.length === 1 && (isDontCare || isAlways(choices[0].when))) return nets.value(choices[0].source);
  const zero = sizedLiteral(width, 0n);
  if (choices.length === 2 && isDontCare) {
    return `${nets.condition(choices[0].when)} ? ${nets.value(choices[0].source)} : ${nets.value(choices[1].source)}`;
  }
  const nonZero = choices.filter(({ source }) => !isNever(source));
  const terms = nonZero.map(({ source, when }) => {
    if (isAlways(when)) return nets.value(source);
    if (width === 1 && isAlways(source)) return nets.condition(when);
    const term = `${nets.condition(when)} ? ${nets.value(source)} : ${zero}`;
    return nonZero.length === 1 ? term : `(${term})`;
  });
  return terms.length === 0 ? zero : nets.join(terms, " | ", width);
}

/** An expression that is high when more than one of the choices is active. */
export function conflictOf(nets: Nets, choices: readonly Choice[]): string {
  let level = choices.map(({ when }) => nets.condition(when));
  const clashes: string[] = [];
  while (level.length > 1) {
    const next: string[] = [];
    for (let index = 0; index < level.length; index += 2) {
      const pair = level.slice(index, index + 2);
      if (pair.length === 2) clashes.push(pair.join(" & "));
      next.push(pair.length === 1 || level.length === 2 ? pair[0] : nets.define(pair.join(" | "), 1));
    }
    level = next;
  }
  return nets.define(nets.join(clashes, " | ", 1), 1);
}
