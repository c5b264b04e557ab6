/** One component's ports, instances and connections. */
import { needsPass } from "../../analysis/prerequisites.js";
import { type Atom, cellPort, ownPort, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { addIfNew } from "../../ir/collections.js";
import { type Comparison, type Guard, isAlways } from "../../ir/guards.js";
import type { Cell } from "../../ir/program.js";
import { isClockOrReset, type Scope } from "../../ir/scope.js";
import { inSignatureOrder } from "../signature-order.js";
import { INDENT, identifier, isClock, portLine } from "./syntax.js";

export const BACK_END = "the FIRRTL back end";

const COMPARISONS: Readonly<Record<Comparison, string>> = {
  "==": "eq",
  "!=": "neq",
  "<": "lt",
  ">": "gt",
  "<=": "leq",
  ">=": "geq",
};

/** Ports and instances share one space of names, and in Calyx they do not. */
function instanceName({ component }: Scope, cell: string): string {
  return identifier(cell) + (component.ports.has(cell) ? "$" : "");
}

function reference(scope: Scope, { kind, parent, name }: Port): string {
  return kind === "own" ? identifier(name) : `${instanceName(scope, parent)}.${identifier(name)}`;
}

/** FIRRTL keeps clocks and numbers apart, so a value is cast where it is used as the other. */
function read(scope: Scope, atom: Atom, wantsClock = false): string {
  const text = atom.kind === "literal" ? `UInt(${atom.value})` : reference(scope, atom);
  const hasClock = atom.kind !== "literal" && isClock(scope.definition(atom));
  return hasClock === wantsClock ? text : `${wantsClock ? "asClock" : "asUInt"}(${text})`;
}

function condition(scope: Scope, guard: Guard): string {
  switch (guard.kind) {
    case "literal":
      return `UInt<1>(${guard.value === 0n ? 0 : 1})`;
    case "not":
      return `not(${condition(scope, guard.term)})`;
    case "compare":
      return `${COMPARISONS[guard.operator]}(${read(scope, guard.left)}, ${read(scope, guard.right)})`;
    case "and":
    case "or": {
      const { kind, terms } = guard;
      // The Rust compiler puts the negated side of an `or` first, and its users' golden files record that.
      const swaps = (index: number): boolean =>
        kind === "or" && terms[index].kind === "not" && (index > 1 || terms[0].kind !== "not");
      return terms
        .map((term) => condition(scope, term))
        .reduce((left, right, index) => (swaps(index) ? `or(${right}, ${left})` : `${kind}(${left}, ${right})`));
    }
    case "time":
      return needsPass(BACK_END, "a timing guard", "compile-static");
    default:
      return scope.width(guard) === 1 ? read(scope, guard) : `neq(${read(scope, guard)}, UInt(0))`;
  }
}

function defaultLines(scope: Scope, port: Port): string[] {
  const name = reference(scope, port);
  const zero = `${name} <= ${isClock(scope.definition(port)) ? "asClock(UInt(0))" : "UInt(0)"}`;
  const note = "; default initialization";
  return scope.hasAttribute(port, Attribute.control) ? [`${zero} ${note}`] : [`${name} is invalid ${note}`, zero];
}

export function componentBody(scope: Scope, moduleOf: (cell: Cell) => string): string[] {
  const { name, ports, cells, continuous } = scope.component;
  const lines = inSignatureOrder(scope.component).map((port) => portLine(port, Number(port.width)));
  const connected = new Set<string>();
  const connectDefault = (port: Port): unknown =>
    addIfNew(connected, port.text) && lines.push(...defaultLines(scope, port));
  for (const port of ports.values()) if (port.direction === "output") connectDefault(ownPort(port.name));
  lines.push(`; COMPONENT START: ${name}`);
  for (const cell of cells.values()) lines.push(`inst ${instanceName(scope, cell.name)} of ${moduleOf(cell)}`);
  for (const { target, source, guard } of continuous) {
    const connection = `${reference(scope, target)} <= ${read(scope, source, isClock(scope.definition(target)))}`;
    if (isAlways(guard)) {
      connected.add(target.text);
      lines.push(connection);
    } else {
      connectDefault(target);
      lines.push(`when ${condition(scope, guard)}:`, INDENT + connection);
    }
  }
  // FIRRTL refuses an input that nothing drives.
  for (const cell of cells.values())
    for (const definition of scope.prototype(cell.name).ports.values()) {
      const port = cellPort(cell.name, definition.name);
      if (definition.direction === "output" || connected.has(port.text)) continue;
      const pass = isClock(definition) ? "clk-insertion" : "reset-insertion";
      if (isClockOrReset(definition)) needsPass(BACK_END, `the unconnected port ${port.text}`, pass, cell.span);
      connectDefault(port);
    }
  lines.push(`; COMPONENT END: ${name}`);
  return lines;
}
