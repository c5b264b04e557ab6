import { invokeHandshake } from "../../../analysis/activity.js";
import { type Diagnostic, type Span, warning } from "../../../diagnostics/diagnostic.js";
import { suggestName } from "../../../diagnostics/nearest-name.js";
import { cellPort } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { type Block, type Invoke, isStatic } from "../../../ir/control.js";
import { outlineOf } from "../../../ir/outline.js";
import type { Cell, Component } from "../../../ir/program.js";
import { isClockOrReset, Scope } from "../../../ir/scope.js";
import { walkControl } from "../../../ir/traverse.js";

/** Reports an error. */
export type Report = (message: string, span?: Span, help?: string, related?: Diagnostic["related"]) => void;

/** Attributes that a pass infers, or that record a place in a front end's source, are no part of a port's type. */
const TYPE_ATTRIBUTES = [
  Attribute.go,
  Attribute.done,
  Attribute.clk,
  Attribute.reset,
  Attribute.interval,
  Attribute.stable,
];

/** Why the caller's cell cannot stand in for the callee's `ref` cell: it must have all of that cell's ports. */
function subtypeProblem(callee: Scope, ref: Cell, caller: Scope, given: string): string | undefined {
  const [wantedType, givenType] = [callee.findPrototype(ref.name), caller.findPrototype(given)];
  if (!wantedType || !givenType) return undefined;
  if (wantedType.latency !== givenType.latency && !wantedType.attributes.has(Attribute.promoted))
    return "their latencies differ";
  for (const wanted of wantedType.ports.values()) {
    const found = givenType.ports.get(wanted.name);
    if (found?.direction !== wanted.direction) return `it has no ${wanted.direction} named ${wanted.name}`;
    const [wantedWidth, width] = [
      callee.width(cellPort(ref.name, wanted.name)),
      caller.width(cellPort(given, wanted.name)),
    ];
    if (width < wantedWidth || width > wantedWidth)
      return `its port ${wanted.name} has width ${width}, not ${wantedWidth}`;
    const differing = TYPE_ATTRIBUTES.find(
      (name) => wanted.attributes.has(name) && wanted.attributes.get(name) !== found.attributes.get(name),
    );
    if (differing && !isClockOrReset(wanted)) return `its port ${wanted.name} differs in @${differing}`;
  }
  return undefined;
}

function checkRefs(scope: Scope, node: Invoke, callee: Component | undefined, report: Report): void {
  const refs = [...(callee?.cells.values() ?? [])].filter((cell) => cell.isRef);
  const unbound = new Set(refs.map((cell) => cell.name));
  let hasUnknown = false;
  for (const [name, given] of node.refs) {
    const ref = refs.find((cell) => cell.name === name);
    if (!callee || !ref) {
      report(`${node.cell} has no ref cell named ${name}`, node.span, suggestName(name, unbound));
      hasUnknown = true;
    } else if (!unbound.delete(name)) {
      report(`the ref cell ${name} is bound twice`, node.span);
    } else {
      const problem = subtypeProblem(new Scope(scope.program, callee), ref, scope, given);
      const related = [{ message: `${name} is declared here`, span: ref.span }];
      if (problem)
        report(`${given} cannot stand in for the ref cell ${name}: ${problem}`, node.span, undefined, related);
    }
  }
  for (const name of hasUnknown ? [] : unbound) {
    report(
      `the ref cell ${name} of ${node.cell} is not bound`,
      node.span,
      `write invoke ${node.cell}[${name} = CELL](...)(...)`,
    );
  }
}

function checkInvoke(scope: Scope, node: Invoke, report: Report): void {
  const prototype = scope.findPrototype(node.cell);
  if (!prototype) return;
  if (prototype.latency === undefined && !isStatic(node) && !invokeHandshake(scope, node).done) {
    report(
      `${node.cell} cannot be invoked: ${prototype.name} has no pair of @go and @done ports`,
      node.span,
      "drive its inputs from a group",
    );
  }
  checkRefs(scope, node, prototype.kind === "component" ? prototype : undefined, report);
}

function checkFast(node: Block, report: Report): void {
  if (node.children.some((child, index) => index > 0 && isStatic(child) === isStatic(node.children[index - 1]))) {
    report(
      "a @fast seq must alternate between static and dynamic statements",
      node.span,
      "wrap neighbours of one kind in a seq of their own",
    );
  }
}

export function checkControl(scope: Scope, report: Report): void {
  walkControl(scope.component.control, (node) => {
    if (node.kind === "invoke") checkInvoke(scope, node, report);
    if (node.kind === "seq" && node.attributes.has(Attribute.fast)) checkFast(node, report);
    if (node.kind !== "empty" && node.attributes.has(Attribute.sync)) {
      report("@sync can mark only an empty statement", node.span, "write @sync(N); on a line of its own");
    }
  });
}

/** Passes write such loops where they know them to be safe, so a component that a pass has added to is left alone. */
export function checkLoopConditions(scope: Scope, report: (diagnostic: Diagnostic) => void): void {
  const { control, cells } = scope.component;
  const unstable = outlineOf(control).tests.filter(
    ({ kind, combGroup, condition, attributes }) =>
      kind === "while" &&
      combGroup === undefined &&
      !attributes.has(Attribute.generated) &&
      condition.kind !== "literal" &&
      (condition.kind === "hole" || scope.definition(condition)?.attributes.has(Attribute.stable) === false),
  );
  if (unstable.length === 0 || [...cells.values()].some(({ attributes }) => attributes.has(Attribute.generated)))
    return;
  const help = "compute it in a comb group and name that after with, or store it in a register";
  for (const { condition, span } of unstable)
    report(
      warning(`this while has no with group, and ${condition.text} is not @stable`, span, { help, isAdvice: true }),
    );
}
