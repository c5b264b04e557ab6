import { cellsInControl, forEachConnection, groupsWithNamedHole, invokesIn } from "../../analysis/activity.js";
import { exposedCells } from "../../analysis/shared-logic.js";
import type { Wiring } from "../../analysis/wiring.js";
import { forEachAssignment, forEachRead, reassign } from "../../ir/assignments.js";
import type { Atom, Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { increment } from "../../ir/collections.js";
import { isAlways } from "../../ir/guards.js";
import { type Assignment, type Component, type Group, isPinned, operationOf } from "../../ir/program.js";
import {
  propagateInto,
  propagateValues,
  rewriteAssignments,
  rewriteGroups,
  withAssignments,
} from "../../ir/rewrite.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";

/**
 * Looks through `std_wire`s, so that other passes see what is really connected.
 *
 *     w.in = r.done; g[done] = w.out;   =>   g[done] = r.done;
 */
export const combProp = definePass({
  name: "comb-prop",
  role: "optimize",
  summary: "Forward values through wires",
  options: { "no-eliminate": option.flag("Keep the assignments to wires that nothing reads any more") },
  component: (component, { scope, facts, options }) => {
    const wires = new Set<string>();
    for (const cell of component.cells.values())
      if (operationOf(scope.program, cell) === "wire" && !isPinned(cell)) wires.add(cell.name);
    if (wires.size === 0) return component;
    const drivers = new Map<string, number>();
    forEachConnection(component, ({ target }) => increment(drivers, target.text));
    for (const node of invokesIn(component)) for (const [, cell] of node.refs) wires.delete(cell);
    const everywhere = sourcesOfWires(
      component.continuous.filter(({ target }) => drivers.get(target.text) === 1),
      wires,
    );
    const forwarded =
      everywhere.size === 0 ? component : propagateValues(component, (port) => everywhere.get(port.parent) ?? port);
    const local = rewriteGroups(forwarded, (group) => forwardWithin(group, wires, facts.wiring.of(forwarded)));
    return options["no-eliminate"] ? local : bypassWires(local, wires, drivers);
  },
});

/** What each wire carries while `assignments` are active, at the far end of any chain. A ring of wires is left alone. */
function sourcesOfWires(assignments: readonly Assignment[], wires: ReadonlySet<string>): Map<string, Atom> {
  const sources = new Map<string, Atom>();
  for (const { target, source, guard } of assignments)
    if (wires.has(target.parent) && isAlways(guard)) sources.set(target.parent, source);
  for (const wire of [...sources.keys()]) {
    const chain = new Set([wire]);
    let end = sources.get(wire);
    while (end?.kind === "cell" && sources.has(end.parent) && !chain.has(end.parent)) {
      chain.add(end.parent);
      end = sources.get(end.parent);
    }
    const isRing = end?.kind === "cell" && chain.has(end.parent);
    for (const link of chain) {
      if (isRing || !end) sources.delete(link);
      else sources.set(link, end);
    }
  }
  return sources;
}

function forwardWithin(group: Group, wires: ReadonlySet<string>, wiring: Wiring): Group {
  let { assignments } = group;
  if (!assignments.some(({ target }) => wires.has(target.parent))) return group;
  // What `done` depends on stays active in its cycle. Someone who reads such a wire, or the hole, would see a bypass.
  const cone = wiring.doneCone(group);
  if (cone.size > 0) {
    const { component } = wiring.scope;
    const isOnShow = ({ target }: Assignment): boolean =>
      exposedCells(component).has(target.parent) || groupsWithNamedHole(component).has(group.name);
    assignments = assignments.filter((each) => !cone.has(each) || !isOnShow(each));
  }
  const sources = sourcesOfWires(assignments, wires);
  const forward = (port: Port): Atom => sources.get(port.parent) ?? port;
  return withAssignments(
    group,
    group.assignments.map((each) => propagateInto(each, forward)),
  );
}

/** Drops the assignments to wires that nothing reads, and lets a wire that only feeds one port give way to that port. */
function bypassWires(
  component: Component,
  wires: ReadonlySet<string>,
  drivers: ReadonlyMap<string, number>,
): Component {
  const reads = new Map<string, number>();
  for (const cell of cellsInControl(component)) reads.set(cell, 2);
  forEachAssignment(component, (each) =>
    forEachRead(each, ({ parent }) => wires.has(parent) && increment(reads, parent)),
  );
  const feeds = new Map<string, Port>();
  const links = new Set<Assignment>();
  for (const each of component.continuous) {
    const { target, source, guard } = each;
    const isOnlyUse =
      source.kind === "cell" && wires.has(source.parent) && reads.get(source.parent) === 1 && isAlways(guard);
    const isPlainPort =
      target.kind === "cell" &&
      !wires.has(target.parent) &&
      !component.cells.get(target.parent)?.attributes.has(Attribute.data);
    if (!isOnlyUse || !isPlainPort || drivers.get(target.text) !== 1) continue;
    feeds.set(source.parent, target);
    links.add(each);
  }
  const isUnread = ({ target }: Assignment): boolean => wires.has(target.parent) && !reads.has(target.parent);
  return rewriteAssignments(component, (list) =>
    list
      .filter((each) => !isUnread(each) && !links.has(each))
      .map((each) => reassign(each, feeds.get(each.target.parent) ?? each.target, each.source, each.guard)),
  );
}
