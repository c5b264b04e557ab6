import { usedGroups } from "../../analysis/activity.js";
import { findBarriers } from "../../analysis/barriers.js";
import { Attribute } from "../../ir/attribute-table.js";
import { type Block, type Control, EMPTY, isNothing, isStatic, withChildren } from "../../ir/control.js";
import { outlineOf } from "../../ir/outline.js";
import type { Component } from "../../ir/program.js";
import { rewriteControl } from "../../ir/rewrite.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/**
 * Removes nesting and statements that do nothing, so that later passes see one long `seq` to schedule.
 *
 *     seq { seq { a; b; } par { c; } repeat 0 { d; } }   =>   seq { a; b; c; }
 */
export const collapseControl = definePass({
  name: "collapse-control",
  role: "optimize",
  summary: "Flatten nested seq and par, and drop statements that do nothing",
  component: (component) => {
    const collapsed = rewriteControl(component, collapse);
    // A par that comes to stand directly inside another would share that one's barriers.
    if (collapsed === component || threadCounts(collapsed) !== threadCounts(component)) return component;
    const dropsGroups = outlineOf(component.control).repeats.some(({ count }) => count === 0);
    return dropsGroups ? dropReplacedGroups(collapsed, usedGroups(component)) : collapsed;
  },
});

function threadCounts({ control }: Component): string {
  return findBarriers(control)
    .map(({ id, threads }) => `${id}:${threads.length}`)
    .sort()
    .join();
}

function staysApart(node: Control): boolean {
  return node.attributes.has(Attribute.new_fsm) || (node.kind === "seq" && node.attributes.has(Attribute.fast));
}

function collapseBlock(node: Block): Control {
  if (node.attributes.has(Attribute.fast)) return node;
  const children: Control[] = [];
  node.children.forEach((child) => {
    if (child.kind === node.kind && isStatic(child) === isStatic(node) && !staysApart(child))
      for (const inner of child.children) children.push(inner);
    else if (!isNothing(child)) children.push(child);
  });
  if (children.length === 0) return EMPTY;
  return children.length === 1 && !staysApart(node) ? children[0] : withChildren(node, children);
}

function collapse(node: Control): Control {
  switch (node.kind) {
    case "seq":
    case "par":
      return collapseBlock(node);
    case "repeat":
      if (node.count === 0 || isNothing(node.body)) return EMPTY;
      return node.count === 1 && !staysApart(node) ? node.body : node;
    case "if":
      return isNothing(node.whenTrue) && isNothing(node.whenFalse) && node.combGroup === undefined ? EMPTY : node;
    default:
      return node;
  }
}
