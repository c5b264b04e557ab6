import { byName } from "./collections.js";
import type { Component } from "./program.js";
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

/**
 * Puts ports and groups in the order in which they print: inputs before outputs, and dynamic, static and then comb
 * groups. Any other order would be state that the text does not hold. A table that it shares with `ordered`,
 * a component in this order already, is not looked at.
 */
export function inTextOrder(component: Component, ordered?: Component): Component {
  const { ports, groups } = component;
  return update(component, {
    ports: ports === ordered?.ports ? ports : sorted(ports, (port) => RANKS[port.direction]),
    groups: groups === ordered?.groups ? groups : sorted(groups, (group) => RANKS[group.kind]),
  });
}
