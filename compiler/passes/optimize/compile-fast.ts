import { mixedRefTypes } from "../../analysis/callers.js";
import { Attribute } from "../../ir/attribute-table.js";
import { omitAttributes, withAttribute } from "../../ir/attributes.js";
import { memoized } from "../../ir/collections.js";
import { type Control, enable, isStatic, withChildren } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { outlineOf } from "../../ir/outline.js";
import type { Group } from "../../ir/program.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass, rewriteComponents } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";
import { LeafTimer } from "./static-promotion/leaves.js";

/**
 * A `@fast seq` asks for no cycle between its statements. tdcc cannot grant that to a group that waits for the `done`
 * of a cell which the statement before has just written, so such a group is made static, if its latency is fixed.
 */
export const compileFast = definePass({
  name: "compile-fast",
  role: "optimize",
  summary: "Make the groups of a @fast seq static where their latency is fixed",
  program: (program, { facts }) => {
    return rewriteComponents(program, (component, scope) => {
      if (!outlineOf(component.control).blocks.some((node) => node.attributes.has(Attribute.fast))) return component;
      const draft = new Draft(component);
      const copies = new Map<string, Group | false>();
      let timer: LeafTimer | undefined;
      const staticCopy = (name: string): Group | false => {
        timer ??= new LeafTimer(scope, facts.effects(component), mixedRefTypes(program));
        const form = timer.ofGroup(scope.group(name));
        return form?.assignments ? draft.addStaticGroup(name, form.latency, form.assignments) : false;
      };
      const promote = (node: Control): Control => {
        const copy =
          node.kind === "enable" && !isStatic(node) && memoized(copies, node.group, () => staticCopy(node.group));
        return copy ? enable(copy, node.attributes, node.span) : node;
      };
      let hasMoved = false;
      const control = mapControl(component.control, (node) => {
        if (node.kind !== "seq" || !node.attributes.has(Attribute.fast)) return node;
        const changed = withChildren(node, node.children.map(promote));
        hasMoved ||= changed !== node;
        return changed === node ? node : { ...changed, attributes: omitAttributes(node.attributes, Attribute.fast) };
      });
      // Its statements no longer alternate, as @fast requires, so the component is marked instead.
      return hasMoved
        ? withAttribute(dropReplacedGroups(draft.finish({ control }), new Set(copies.keys())), Attribute.overlapped)
        : component;
    });
  },
});
