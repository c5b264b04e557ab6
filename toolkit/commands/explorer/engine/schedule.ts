import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { numberAttribute } from "../../../../compiler/ir/attributes.js";
import { type Control, childrenOf, isNothing } from "../../../../compiler/ir/control.js";
import type { Component, Program } from "../../../../compiler/ir/program.js";
import { staticInference } from "../../../../compiler/passes/optimize/static-inference.js";
import { runSteps } from "../../../host/compiling/on-disk.js";
import type { Statement } from "./engine.js";

/** The program with each dynamic statement's expected latency marked, as far as that can be done. */
export function withEstimates(program: Program): Program {
  try {
    return runSteps(program, [{ pass: staticInference, options: {} }], { cwd: "." });
  } catch {
    // A faulty pass may have left anything, and its schedule is worth seeing all the more.
    return program;
  }
}

function headingOf(node: Control): string {
  switch (node.kind) {
    case "enable":
      return node.group;
    case "invoke":
      return `invoke ${node.cell}`;
    case "if":
    case "while":
      return `${node.kind} ${node.condition.text}`;
    case "repeat":
      return `repeat ${node.count}`;
    default:
      return node.kind;
  }
}

/** The control program, parents before children. */
export function statementsOf({ control, fsms }: Component): Statement[] {
  const statements: Statement[] = [];
  const pending = [{ node: control, depth: 0, start: 0, branch: "" }];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { node, depth, start, branch } = item;
    if (isNothing(node)) continue;
    const children = childrenOf(node);
    const keyword =
      node.kind === "enable" ? (fsms?.has(node.group) ? "fsm " : "") : node.latency === undefined ? "" : "static ";
    statements.push({
      depth,
      text: `${branch}${keyword}${headingOf(node)}`,
      start,
      latency: node.latency,
      estimate: numberAttribute(node.attributes, Attribute.promotable),
      count: node.kind === "repeat" ? node.count : undefined,
      isLeaf: children.length === 0 || undefined,
      isBranch: branch !== "" || undefined,
    });
    let end = 0;
    const placed = children.map((child, index) => {
      const offset = end;
      if (node.kind === "seq") end += child.latency ?? 0;
      const label = node.kind === "if" ? ["then ", "else "][index] : "";
      return { node: child, depth: depth + 1, start: offset, branch: label };
    });
    for (const each of placed.reverse()) pending.push(each);
  }
  return statements;
}
