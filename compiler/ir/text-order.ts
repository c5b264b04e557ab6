import { byName } from "./collections.js";
import { holeUses } from "./hole-uses.js";
import type { Component, Group } from "./program.js";
import { update } from "./rewrite.js";

const RANKS = { input: 0, output: 1, dynamic: 0, static: 1, comb: 2 } as const;

function sorted<T extends { readonly name: string }>(
  table: ReadonlyMap<string, T>,
  rank: (value: T) => number,
): ReadonlyMap<string, T> {
  let highest = 0;
  let isSorted = true;
  table.forEach((value) => {
    const own = rank(value);
    isSorted &&= own >= highest;
    highest = own;
  });
  return isSorted ? table : byName([...table.values()].sort((a, b) => rank(a) - rank(b)));
}

type Groups = Component["groups"];

function definesBeforeUse(groups: Groups): boolean {
  const seen = new Set<string>();
  let isInOrder = true;
  groups.forEach(({ name, assignments }) => {
    seen.add(name);
    isInOrder &&= holeUses(assignments).named.every(({ parent }) => seen.has(parent) || !groups.has(parent));
  });
  return isInOrder;
}

/** Each group after those whose holes it names. Undefined if some name each other's, so that no order will do. */
function namedGroupsFirst(groups: Groups): Groups | undefined {
  const placed = new Map<string, Group>();
  const open = new Set<string>();
  const pending = [...groups.values()].reverse();
  for (let group = pending.at(-1); group; group = pending.at(-1)) {
    const { name, assignments } = group;
    if (placed.has(name) || open.delete(name)) {
      placed.set(name, group);
      pending.pop();
      continue;
    }
    open.add(name);
    for (const { parent } of holeUses(assignments).named.toReversed()) {
      const named = groups.get(parent);
      if (!named || named === group || placed.has(parent)) continue;
      if (open.has(parent)) return undefined;
      pending.push(named);
    }
  }
  return placed;
}

/** The Rust compiler refuses a hole that is used before its group is defined, so that comes before the order of kinds. */
function groupsInOrder(groups: Groups, sharesHoles: boolean): Groups {
  const byKind = sorted(groups, (group) => RANKS[group.kind]);
  if (!sharesHoles || definesBeforeUse(byKind)) return byKind;
  return byKind !== groups && definesBeforeUse(groups) ? groups : (namedGroupsFirst(byKind) ?? byKind);
}

/**
 * Puts ports and groups in the order in which they print: inputs before outputs, and dynamic, static and then comb
 * groups. Any other order would be state that the text does not hold. A table that it shares with `ordered`,
 * a component in this order already, is not looked at. Pass false for `sharesHoles` if no group names another's hole.
 */
export function inTextOrder(component: Component, ordered?: Component, sharesHoles = true): Component {
  const { ports, groups } = component;
  return update(component, {
    ports: ports === ordered?.ports ? ports : sorted(ports, (port) => RANKS[port.direction]),
    groups: groups === ordered?.groups ? groups : groupsInOrder(groups, sharesHoles),
  });
}
