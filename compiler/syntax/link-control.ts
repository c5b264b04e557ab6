import { cellPort } from "../ir/atoms.js";
import {
  type Control,
  childrenOf,
  combGroupOf,
  combinedLatency,
  type Invoke,
  isNothing,
  isStatic,
  withChildren,
} from "../ir/control.js";
import { declaredLatency } from "../ir/scope.js";
import { foldControl } from "../ir/traverse.js";
import { LIMITS } from "../limits.js";
import type { ConnectionChecker } from "./check-connections.js";
import { UNSTATED_LATENCY } from "./parse-control.js";

/** The latency of a static statement that has an error. It spreads upward, and no parent reports it again. */
const UNKNOWN = Number.NaN;

function checkInvoke(node: Invoke, checker: ConnectionChecker): void {
  for (const [, cell] of node.refs) checker.hasCell(cell, node.span);
  if (!checker.hasCell(node.cell, node.span)) return;
  for (const [name, source] of node.inputs) checker.connection(cellPort(node.cell, name), source, node.span, true);
  for (const [name, target] of node.outputs) checker.connection(target, cellPort(node.cell, name), node.span, true);
}

function invokeLatency(node: Invoke, checker: ConnectionChecker): number {
  const prototype = checker.scope.findPrototype(node.cell);
  const latency = prototype && declaredLatency(prototype);
  if (prototype && latency === undefined) {
    const help = `use a plain invoke, or declare ${prototype.name} with static<N> or @interval(N)`;
    checker.report(`${node.cell} has no fixed latency, so it cannot be invoked statically`, node.span, help);
  }
  return latency ?? UNKNOWN;
}

function childLatency(child: Control, checker: ConnectionChecker): number {
  if (isStatic(child) || isNothing(child)) return child.latency ?? 0;
  const { groups, fsms } = checker.scope.component;
  if (child.kind === "enable" && !groups.has(child.group) && !fsms?.has(child.group)) return UNKNOWN;
  const subject =
    child.kind === "enable"
      ? `the ${groups.has(child.group) ? "dynamic group" : "fsm"} ${child.group}`
      : `a dynamic ${child.kind === "empty" ? "barrier" : child.kind}`;
  checker.report(
    `${subject} cannot stand inside static control`,
    child.span,
    "make it static, or remove static from the statement around it",
  );
  return UNKNOWN;
}

function staticLatency(node: Control, checker: ConnectionChecker): number {
  const latency =
    node.kind === "invoke"
      ? invokeLatency(node, checker)
      : combinedLatency(
          node,
          childrenOf(node).map((child) => childLatency(child, checker)),
        );
  if (latency > LIMITS.cycles) {
    checker.report(`this statement takes more than ${LIMITS.cycles} cycles`, node.span);
    return UNKNOWN;
  }
  if (node.latency !== UNSTATED_LATENCY && node.latency !== latency && !Number.isNaN(latency)) {
    checker.report(
      `this ${node.kind} is declared static<${node.latency}>, but takes ${latency}`,
      node.span,
      `write static<${latency}>, or leave the number out`,
    );
  }
  return latency;
}

function linkStatement(node: Control, checker: ConnectionChecker): Control {
  const withName = combGroupOf(node);
  const withGroup = withName === undefined ? undefined : checker.findGroup(withName, node.span);
  if (withGroup && withGroup.kind !== "comb") {
    checker.report(
      `with needs a comb group, but ${withName} is a ${withGroup.kind} group`,
      node.span,
      `declare it as comb group ${withName}`,
    );
  }
  if (withGroup && node.kind === "if" && isStatic(node)) {
    checker.report(
      "a static if cannot have a with group",
      node.span,
      "compute the condition with continuous assignments",
    );
  }
  if (node.kind === "if" || node.kind === "while") checker.read(node.condition, node.span);
  if (node.kind === "invoke") checkInvoke(node, checker);
  let latency: number | undefined;
  if (node.kind === "enable") {
    const group = checker.scope.component.fsms?.has(node.group) ? undefined : checker.findGroup(node.group, node.span);
    if (group?.kind === "comb") {
      checker.report(
        `${group.name} is a comb group, so it cannot be enabled`,
        node.span,
        "name it after with, on an if, a while or an invoke",
      );
    }
    latency = group?.latency;
  } else if (isStatic(node)) {
    latency = staticLatency(node, checker);
  }
  return latency === node.latency ? node : { ...node, latency };
}

/** Checks a control program's names, and gives each static statement its latency. */
export function linkControl(control: Control, checker: ConnectionChecker): Control {
  return foldControl<Control>(control, (node, children) => {
    // Only now is it known which statements are static, so the latency that withChildren infers does not apply.
    const rebuilt = withChildren(node, children);
    return linkStatement(rebuilt === node ? node : { ...rebuilt, latency: node.latency }, checker);
  });
}
