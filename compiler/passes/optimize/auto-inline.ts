import { countOf } from "../../diagnostics/count-of.js";
import { forEachAssignment } from "../../ir/assignments.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { increment, mapValues } from "../../ir/collections.js";
import { isNothing } from "../../ir/control.js";
import { type Cell, type Component, isPinned, whyPinned } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { walkControl } from "../../ir/traverse.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { bodySize } from "./inline/size.js";

/**
 * Marks the instances that are worth inlining. A call costs a handshake and a state machine, and hides the callee's
 * statements from scheduling; but each further call of an inlined instance adds states and multiplexer inputs.
 */
export const autoInline = definePass({
  name: "auto-inline",
  role: "optimize",
  summary: "Mark instances @inline where that saves cycles at little cost in size",
  options: {
    "size-limit": option.count(
      "The most assignments and statements copied for one instance, beyond its first call",
      60,
    ),
  },
  program: (program, { options, remarks }) => {
    const instances = new Map<string, number>();
    for (const { cells } of program.components.values())
      for (const cell of cells.values()) if (!cell.isRef) increment(instances, cell.prototype);
    /** Each component's size once its own marked instances are inlined. */
    const sizes = new Map<string, number>();
    return rewriteComponents(program, (component, scope) => {
      const calls = new Map<string, number>();
      let size = 0;
      if ([...component.cells.values()].some(({ prototype }) => sizes.has(prototype))) {
        const callers = new Map<string, string>();
        forEachAssignment(
          component,
          ({ target }, group) =>
            group && scope.hasAttribute(target, Attribute.go) && callers.set(group.name, target.parent),
        );
        walkControl(component.control, (node) => {
          const cell =
            node.kind === "invoke" ? node.cell : node.kind === "enable" ? callers.get(node.group) : undefined;
          if (cell !== undefined) increment(calls, cell);
        });
      }
      const cells = mapValues(component.cells, (cell) => {
        const [count, body] = [calls.get(cell.name) ?? 0, sizes.get(cell.prototype)];
        const callee = scope.program.components.get(cell.prototype);
        if (!callee) return cell;
        const said = cell.attributes.has(Attribute.inline) ? undefined : remarks?.within(component);
        if (count === 0 || body === undefined || isPinned(cell)) {
          said?.missed(`not inlined: \`${cell.name}\` ${whyNoCandidate(cell, callee)}`, cell.span);
          return cell;
        }
        const [copied, limit] = [(count - 1) * body, options["size-limit"]];
        const copies = instances.get(cell.prototype) ?? 1;
        if (copied > limit) {
          said?.missed(
            `not inlined: the ${count} calls of \`${cell.name}\` would add ${copied} assignments and statements, and the option size-limit is ${limit}`,
            cell.span,
          );
          return cell;
        }
        if ((copies - 1) * body > MOST_COPIED) {
          said?.missed(`not inlined: \`${cell.name}\` is one of ${copies} instances, too many to copy`, cell.span);
          return cell;
        }
        size += count * body;
        said?.applied(`marked for inlining: \`${cell.name}\` has ${countOf(count, "call")}`, cell.span);
        return withAttribute(cell, Attribute.inline);
      });
      // A static component costs no handshake as it is.
      if (!isNothing(component.control) && component.latency === undefined)
        sizes.set(component.name, size + bodySize(component));
      return update(component, { cells });
    });
  },
});

function whyNoCandidate(cell: Cell, callee: Component): string {
  if (isNothing(callee.control)) return "has no control program, and so no handshake to save";
  if (callee.latency !== undefined) return "is static, and so has no handshake to save";
  return whyPinned(cell) ?? "is not called by the control program";
}

/** Copies in different instances add no hardware, only text to compile. */
const MOST_COPIED = 2000;
