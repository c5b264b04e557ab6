/** Turns `with` groups into continuous assignments, so that what they compute is there in every cycle. */

import { portsReadBy } from "../analysis/activity.js";
import type { Facts } from "../analysis/facts.js";
import { mayConflict } from "../analysis/implication.js";
import { exposedCells } from "../analysis/shared-logic.js";
import { forEachPort, forEachRead, mapPorts } from "../ir/assignments.js";
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute, withoutAttributes } from "../ir/attributes.js";
import { lookUp, memoized } from "../ir/collections.js";
import { bodyLatency, type Control, combGroupOf } from "../ir/control.js";
import { Draft } from "../ir/draft.js";
import { outlineOf } from "../ir/outline.js";
import { type Component, type Group, isPinned } from "../ir/program.js";
import { mapStatement, movingPorts } from "../ir/rewrite.js";
import { mapControl } from "../ir/traverse.js";
import { dropReplacedGroups } from "./replaced-groups.js";

/** For each cell, the one comb group with which it is used, or undefined if it is used in any other way too. */
function soleUsers(component: Component, isChosen: (node: Control) => boolean): Map<string, string | undefined> {
  const users = new Map<string, string | undefined>();
  const note = (cell: string, user: string | undefined): unknown =>
    users.set(cell, users.has(cell) && users.get(cell) !== user ? undefined : user);
  for (const group of component.groups.values())
    for (const each of group.assignments) forEachPort(each, (port) => note(port.parent, group.name));
  for (const node of outlineOf(component.control).readers) {
    const group = node.combGroup;
    for (const port of portsReadBy(node)) note(port.parent, group);
    if (group !== undefined && !isChosen(node))
      for (const { target } of component.groups.get(group)?.assignments ?? []) note(target.parent, undefined);
    if (node.kind === "invoke") for (const [, port] of node.outputs) note(port.parent, undefined);
  }
  return users;
}

/** A group can be always on if it drives only combinational cells that nothing else watches, from steady values. */
function canHoist(component: Component, group: Group, facts: Facts): boolean {
  const wiring = facts.wiring.of(component);
  const { scope } = wiring;
  const cells = new Set(group.assignments.map(({ target }) => target.parent));
  if (
    !group.assignments.every(
      ({ target }) =>
        target.kind === "cell" && scope.prototype(target.parent).isComb && !isPinned(scope.cell(target.parent)),
    )
  )
    return false;
  const isShared = (cell: string): boolean => wiring.isWiredIn(cell) || exposedCells(component).has(cell);
  if ([...cells].some(isShared) || mayConflict(group.assignments)) return false;
  let isSteady = true;
  for (const each of group.assignments) {
    forEachRead(each, (port) => {
      isSteady &&= cells.has(port.parent) || facts.volatility.isSteady(component, port);
    });
  }
  return isSteady;
}

/** Hoists the `with` group of each chosen statement that allows it. A cell that others use too is copied. */
export function hoistWithGroups(component: Component, facts: Facts, isChosen: (node: Control) => boolean): Component {
  if (!outlineOf(component.control).readers.some((node) => node.combGroup !== undefined && isChosen(node)))
    return component;
  const draft = new Draft(component);
  const hoisted = new Map<string, ReadonlyMap<string, string> | false>();
  let users: ReadonlyMap<string, string | undefined> | undefined;
  const hoist = (group: Group): ReadonlyMap<string, string> | false => {
    if (!canHoist(component, group, facts)) return false;
    users ??= soleUsers(component, isChosen);
    const copies = new Map<string, string>();
    for (const { target } of group.assignments) {
      const cell = lookUp(component.cells, target.parent);
      if (users.get(cell.name) !== group.name)
        memoized(copies, cell.name, () => draft.addCell(cell.name, cell.prototype, ...cell.parameters));
    }
    for (const each of group.assignments) draft.connect(mapPorts(each, movingPorts(copies)));
    return copies;
  };
  const control = mapControl(component.control, (node) => {
    const name = combGroupOf(node);
    const copies =
      name !== undefined && isChosen(node) && memoized(hoisted, name, () => hoist(lookUp(component.groups, name)));
    if (!copies) return node;
    const plain = { ...mapStatement(node, { read: movingPorts(copies) }), combGroup: undefined };
    return plain.kind === "while" && bodyLatency(plain.body) > 0
      ? withAttribute(withoutAttributes(plain, Attribute.back_to_back), Attribute.may_idle)
      : plain;
  });
  return dropReplacedGroups(draft.finish({ control }), new Set(hoisted.keys()));
}
