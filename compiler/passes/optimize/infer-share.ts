import { liveRangesOf } from "../../analysis/persistent-state.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { type Control, childrenOf, withChildren } from "../../ir/control.js";
import { entryOf, type Prototype } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { type Recursion, recurse } from "../../ir/traverse.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { describeDominators, describeStaticDominators } from "./infer-share/dominators.js";

/**
 * Marks the components whose instances cell-share may merge: `share` on a combinational one, and `state_share` on one
 * that writes each of its cells before it reads it. It numbers the statements of each component that it examines,
 * and remove-ids takes the numbers off. No pass reads them, but Calyx's own golden files for this pass hold them.
 */
export const inferShare = definePass({
  name: "infer-share",
  role: "optimize",
  summary: "Mark components that keep no state between calls as shareable",
  options: {
    "print-dmap": option.output("Print the statements that dominate each statement"),
    "print-static-analysis": option.output("Print the same within each static par, going by its cycles"),
  },
  program: (program, { facts, options }) => {
    const entry = entryOf(program);
    return rewriteComponents(program, (component, scope) => {
      const numbered = (): Control => recurse(numberStatements(component.control, { next: 0 }));
      options["print-dmap"]?.(describeDominators(component.name, numbered()));
      options["print-static-analysis"]?.(describeStaticDominators(component.name, numbered()));
      if (component === entry) return component;
      if (component.isComb) return withAttribute(component, Attribute.share);
      const own = [...component.cells.values()].filter((cell) => !cell.isRef);
      if (!own.every((cell) => isShareable(scope.prototype(cell.name)))) return component;
      const { cells } = liveRangesOf(component, facts, resultCells);
      const remembers = own.some(
        ({ name }) => scope.prototype(name).attributes.has(Attribute.state_share) && cells.get(name)?.isLiveIn,
      );
      const examined = update(component, { control: numbered() });
      return remembers ? examined : withAttribute(examined, Attribute.state_share);
    });
  },
});

function isShareable({ attributes }: Prototype): boolean {
  return attributes.has(Attribute.share) || attributes.has(Attribute.state_share);
}

/** The Rust compiler counts a cell as written when an invoke's result goes to it. */
function resultCells(node: Control): string[] {
  return node.kind === "invoke" ? node.outputs.map(([, port]) => port.parent) : [];
}

function* numberStatements(node: Control, counter: { next: number }): Recursion<Control> {
  if (node.kind === "empty") return node;
  const id = counter.next++;
  const children: Control[] = [];
  for (const child of childrenOf(node)) children.push(yield numberStatements(child, counter));
  const rebuilt = withChildren(node, children);
  return node.kind === "if"
    ? withAttribute(withAttribute(rebuilt, Attribute.BEGIN_ID, id), Attribute.END_ID, counter.next++)
    : withAttribute(rebuilt, Attribute.NODE_ID, id);
}
