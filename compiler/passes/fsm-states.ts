/** For passes that write a machine's logic with a port for each state, and then sort it into the states. */

import { portsReadBy } from "../analysis/activity.js";
import { forEachAssignment, forEachRead, withGuard } from "../ir/assignments.js";
import { append } from "../ir/collections.js";
import { allOf, anyOf, type Guard } from "../ir/guards.js";
import { outlineOf } from "../ir/outline.js";
import type { Assignment, Component } from "../ir/program.js";

/**
 * Puts a continuous assignment into the states that guard it, and returns whether each of its alternatives has one.
 * `bodies` holds the assignments of each state, under the text of its port.
 */
export function moveIntoStates(assignment: Assignment, bodies: ReadonlyMap<string, Assignment[]>): boolean {
  const { guard } = assignment;
  const bodyOf = (term?: Guard): Assignment[] | undefined =>
    term?.kind === "cell" ? bodies.get(term.text) : undefined;
  const places = new Map<Assignment[], Guard[]>();
  for (const alternative of guard.kind === "or" ? guard.terms : [guard]) {
    const terms = alternative.kind === "and" ? alternative.terms : [alternative];
    const index = terms.findIndex(bodyOf);
    const body = bodyOf(terms[index]);
    if (!body) return false;
    append(places, body, allOf(terms.toSpliced(index, 1)));
  }
  places.forEach((guards, body) => void body.push(withGuard(assignment, anyOf(guards))));
  return true;
}

/** The text of each port that assignments, rules or statements read. */
export function portsRead(component: Component): Set<string> {
  const read = new Set(
    outlineOf(component.control).readers.flatMap((node) => portsReadBy(node).map(({ text }) => text)),
  );
  forEachAssignment(component, (each) => forEachRead(each, ({ text }) => read.add(text)));
  return read;
}
