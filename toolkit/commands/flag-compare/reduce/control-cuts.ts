import { NO_ATTRIBUTES } from "../../../../compiler/ir/attributes.js";
import { type Control, childrenOf, combGroupOf, EMPTY, isNothing, isStatic } from "../../../../compiler/ir/control.js";
import { rewriteControl } from "../../../../compiler/ir/rewrite.js";
import { type Cut, componentCut } from "./cut.js";

/** `simpler` gives undefined for a statement that it does not apply to, which must not depend on the children. */
function statementCut(name: string, simpler: (node: Control) => Control | undefined): Cut {
  return componentCut(name, (component, take) =>
    rewriteControl(component, (node) => {
      const replacement = simpler(node);
      return replacement && take() ? replacement : node;
    }),
  );
}

export const dropStatements: Cut = statementCut("statements", (node) => (isNothing(node) ? undefined : EMPTY));

export const CONTROL_CUTS: readonly Cut[] = [
  statementCut("branches", (node) => (node.kind === "if" ? node.whenTrue : undefined)),
  statementCut("branches", (node) => (node.kind === "if" ? node.whenFalse : undefined)),
  statementCut("loops", (node) => ("body" in node ? node.body : undefined)),
  statementCut("loop counts", (node) => (node.kind === "repeat" && node.count > 2 ? withCount(node, 2) : undefined)),
  statementCut("loop counts", (node) =>
    node.kind === "repeat" && node.count > 3 ? withCount(node, Math.ceil(node.count / 2)) : undefined,
  ),
  statementCut("loop counts", (node) =>
    node.kind === "repeat" && node.count > 3 ? withCount(node, node.count - 1) : undefined,
  ),
  statementCut("timing", (node) =>
    isStatic(node) && childrenOf(node).length > 0 ? { ...node, latency: undefined } : undefined,
  ),
  statementCut("par", (node) => (node.kind === "par" && !isStatic(node) ? { ...node, kind: "seq" } : undefined)),
  statementCut("with", (node) =>
    "combGroup" in node && combGroupOf(node) !== undefined ? { ...node, combGroup: undefined } : undefined,
  ),
  statementCut("attributes", (node) => (node.attributes.size > 0 ? { ...node, attributes: NO_ATTRIBUTES } : undefined)),
  componentCut("nesting", (component, take) =>
    rewriteControl(component, (node) => {
      if (node.kind !== "seq" && node.kind !== "par") return node;
      const children = node.children.flatMap((child) =>
        child.kind === node.kind && take() ? childrenOf(child) : [child],
      );
      return { ...node, children };
    }),
  ),
  componentCut("nesting", (component, take) =>
    rewriteControl(component, (node) =>
      (node.kind === "seq" || node.kind === "par") && node.children.length === 1 && take() ? node.children[0] : node,
    ),
  ),
  componentCut("arguments", (component, take) =>
    rewriteControl(component, (node) =>
      node.kind === "invoke"
        ? { ...node, inputs: node.inputs.filter(() => !take()), outputs: node.outputs.filter(() => !take()) }
        : node,
    ),
  ),
];

function withCount(node: Extract<Control, { kind: "repeat" }>, count: number): Control {
  return { ...node, count, latency: isStatic(node) ? count * (node.body.latency ?? 0) : undefined };
}
