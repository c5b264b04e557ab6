import { conditionPorts, drivesOwnDone, forEachConnection, invokesIn } from "../../analysis/activity.js";
import { dataInputs } from "../../analysis/cell-behaviour.js";
import { countOf } from "../../diagnostics/count-of.js";
import { type Diagnostic, error, type Span, warning } from "../../diagnostics/diagnostic.js";
import { forEachRead, fsmAssignments } from "../../ir/assignments.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { Attribute, type AttributeName } from "../../ir/attribute-table.js";
import { memoized } from "../../ir/collections.js";
import { isNothing, isStatic } from "../../ir/control.js";
import { outlineOf } from "../../ir/outline.js";
import type { Cell, Component, Group, Program } from "../../ir/program.js";
import { findEntry, operationOf } from "../../ir/program.js";
import { portsWith, type Scope } from "../../ir/scope.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";

/** Finds programs that are legal but almost surely wrong, such as a register given a value and no `write_en`. */
export const papercut = definePass({
  name: "papercut",
  role: "validate",
  summary: "Find likely mistakes, such as a port driven without the ports that go with it",
  options: { "warnings-as-error": option.flag("Fail on a warning") },
  fsmBlocks: (component, { scope, options, report }) => {
    const alwaysDriven = new Set(component.continuous.map(({ target }) => target.text));
    // A machine may spread the ports over its states, so it counts as one group.
    for (const fsm of component.fsms?.values() ?? [])
      checkPartners(
        scope,
        { ...fsm, assignments: fsmAssignments(fsm) },
        alwaysDriven,
        warner(options["warnings-as-error"], report),
      );
    return component;
  },
  component: (component, { scope, options, report }) => {
    const warn = warner(options["warnings-as-error"], report);
    const alwaysDriven = new Set(component.continuous.map(({ target }) => target.text));
    checkDonePorts(scope, report);
    for (const cell of component.cells.values())
      if (operationOf(scope.program, cell) === "constant") checkConstant(cell, warn);
    for (const group of component.groups.values()) checkPartners(scope, group, alwaysDriven, warn);
    checkConditions(scope, alwaysDriven, warn);
    return component;
  },
});

type Warn = (message: string, span: Span | undefined, help: string) => void;

function warner(isError: boolean, report: (diagnostic: Diagnostic) => void): Warn {
  return (message, span, help) => report((isError ? error : warning)(message, span, { help }));
}

/** Whether any caller waits for the port `done`. The entry point's callers are unknown, and may. */
function isAwaited(program: Program, callee: Component, done: string): boolean {
  let isRead = callee.name === findEntry(program)?.name;
  for (const caller of program.components.values()) {
    const isCallee = (cell: string): boolean => caller.cells.get(cell)?.prototype === callee.name;
    const note = (port: Port): void => {
      isRead ||= port.kind === "cell" && port.name === done && isCallee(port.parent);
    };
    forEachConnection(caller, (each) => forEachRead(each, note));
    conditionPorts(caller).forEach(note);
    isRead ||= invokesIn(caller).some((node) => !isStatic(node) && isCallee(node.cell));
  }
  return isRead;
}

function checkDonePorts({ program, component }: Scope, report: (diagnostic: Diagnostic) => void): void {
  if (!isNothing(component.control) || component.isComb || component.attributes.has(Attribute.nointerface)) return;
  for (const { name } of portsWith(component, Attribute.done)) {
    if (drivesOwnDone(component, name)) continue;
    // Callers may count a static component's cycles instead, as they do once the Rust compiler has lowered it.
    if (component.latency !== undefined && !isAwaited(program, component, name)) continue;
    const help = `write a control program, or drive ${name} in the wires`;
    report(
      error(`${component.name} has no control program and never drives its done port ${name}`, component.span, {
        help,
      }),
    );
  }
}

function checkConstant({ parameters: [width, value], span }: Cell, warn: Warn): void {
  if (value !== undefined && value >> width !== 0n) {
    warn(`${value} does not fit in ${countOf(width, "bit")}`, span, `it needs ${value.toString(2).length}`);
  }
}

/** `@write_together` inputs must be driven together, and a `@read_together` output needs its inputs. */
function checkPartners(scope: Scope, group: Omit<Group, "kind">, alwaysDriven: ReadonlySet<string>, warn: Warn): void {
  const { assignments } = group;
  const driven = new Set(assignments.map(({ target }) => target.text));
  const warnings = new Map<string, { message: string; help: string }>();
  const check = (port: Port, attribute: AttributeName, verb: string): void => {
    const prototype = port.kind === "cell" ? scope.findPrototype(port.parent) : undefined;
    const set = prototype?.ports.get(port.name)?.attributes.get(attribute);
    if (!prototype || set === undefined) return;
    const missing: string[] = [];
    portsWith(prototype, attribute).forEach(({ name, direction, attributes }) => {
      if (direction !== "input" || name === port.name || attributes.get(attribute) !== set) return;
      const { text } = cellPort(port.parent, name);
      if (!driven.has(text) && !alwaysDriven.has(text)) missing.push(text);
    });
    if (missing.length === 0) return;
    const help = `${prototype.name} marks these ports @${attribute}: drive ${missing.length === 1 ? "it" : "them"} in this ${"states" in group ? "fsm" : "group"}`;
    const message = `${group.name} ${verb} ${port.text}, but does not drive ${missing.join(" or ")}`;
    memoized(warnings, `${port.parent} ${attribute} ${set}`, () => ({ message, help }));
  };
  const checkRead = (port: Port): void => check(port, Attribute.read_together, "reads");
  assignments.forEach((assignment) => {
    check(assignment.target, Attribute.write_together, "drives");
    forEachRead(assignment, checkRead);
  });
  // A misspelt port has its own error, and is likely the very one that is missed here.
  if (warnings.size > 0 && assignments.every(({ target }) => target.kind === "hole" || scope.definition(target)))
    for (const { message, help } of warnings.values()) warn(message, group.span, help);
}

function checkConditions(scope: Scope, alwaysDriven: ReadonlySet<string>, warn: Warn): void {
  for (const node of outlineOf(scope.component.control).tests) {
    if (node.combGroup !== undefined || node.condition.kind !== "cell") continue;
    const { parent, text } = node.condition;
    const prototype = scope.findPrototype(parent);
    const inputs = prototype?.isComb ? dataInputs(prototype) : [];
    if (inputs.length === 0 || inputs.some((name) => alwaysDriven.has(cellPort(parent, name).text))) continue;
    const message = `${text} is combinational, and nothing drives ${parent} when this ${node.kind} tests it`;
    warn(message, node.span, "add with and a comb group that drives it");
  }
}
