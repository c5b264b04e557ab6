import { positionOf } from "../diagnostics/position.js";
import type { Control } from "../ir/control.js";

/** How a remark refers to a statement. */
export function nameStatement(node: Control): string {
  if (node.kind === "enable") return `\`${node.group}\``;
  if (node.kind === "invoke") return `the invoke of \`${node.cell}\``;
  return node.span ? `the ${node.kind} on line ${positionOf(node.span).line}` : `the ${node.kind}`;
}
