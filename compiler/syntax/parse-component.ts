import { type Diagnostic, error, type Span } from "../diagnostics/diagnostic.js";
import { HIGH } from "../ir/atoms.js";
import { type Control, EMPTY } from "../ir/control.js";
import { ALWAYS, type Guard } from "../ir/guards.js";
import { floatBits, parseDecimal } from "../ir/ieee754.js";
import { libraryEntryFor } from "../ir/primitive-table.js";
import type { Assignment, Cell, Fsm, Group } from "../ir/program.js";
import type { Lexer } from "./lexer.js";
import { parseAngleAttributes, parseAtAttributes, parseQualifier } from "./parse-attributes.js";
import { parseControl } from "./parse-control.js";
import { parseFsm } from "./parse-fsm.js";
import { parseAtom, parseGuard, parsePort } from "./parse-guards.js";
import { closeComponent, findSection, openComponent, parseBlock } from "./recovery.js";

export interface ComponentBody {
  readonly cells: Map<string, Cell>;
  readonly groups: Map<string, Group>;
  readonly fsms?: Map<string, Fsm>;
  readonly continuous: Assignment[];
  readonly control: Control;
}

export interface Named {
  readonly name: string;
  readonly span?: Span;
}

export function definedTwice({ name, span }: Named, earlier: Named): Diagnostic {
  const related = [{ message: "it was first defined here", span: earlier.span }];
  return error(`${name} is defined twice`, span, { related, help: "rename one of them" });
}

/** Adds `value` to `table`, unless its name is in use there or by `rival`. */
export function define<T extends Named>(lexer: Lexer, table: Map<string, T>, value: T, rival?: Named): void {
  const earlier = table.get(value.name) ?? rival;
  if (earlier) lexer.diagnostics.push(definedTwice(value, earlier));
  if (!earlier || rival) table.set(value.name, value);
}

function parseFloatParameters(lexer: Lexer): Pick<Cell, "parameters" | "decimal"> {
  const { start } = lexer;
  const representation = lexer.bigint("the representation, 0");
  lexer.expect(",");
  const width = lexer.integer("a width");
  lexer.expect(",");
  const sign = lexer.accept("-") ? "-" : "";
  const decimal = sign + lexer.text;
  const value = parseDecimal(decimal) ?? lexer.unexpected("a decimal number");
  lexer.next();
  lexer.expect(")");
  if (representation !== 0n || (width !== 32 && width !== 64)) {
    const help = "write std_float_const(0, 32, VALUE) or std_float_const(0, 64, VALUE)";
    lexer.fail("std_float_const supports IEEE-754 numbers of 32 or 64 bits", lexer.spanFrom(start), help);
  }
  return { parameters: [representation, BigInt(width), floatBits(value, width)], decimal };
}

function parseCell(lexer: Lexer): Cell {
  const attributes = parseAtAttributes(lexer);
  const { start } = lexer;
  const isRef = lexer.acceptBeforeName("ref");
  const name = lexer.newName("a cell or }", "cell");
  lexer.expect("=");
  const prototype = lexer.name("a component or a primitive", "prototype");
  lexer.expect("(");
  const values =
    prototype === libraryEntryFor("float-constant").name
      ? parseFloatParameters(lexer)
      : { parameters: lexer.list(")", () => lexer.bigint("a parameter, which is a plain number")) };
  const span = lexer.spanFrom(start);
  lexer.endStatement();
  return { name, prototype, parameters: values.parameters, decimal: values.decimal, isRef, attributes, span };
}

function parseAssignment(lexer: Lexer): Assignment {
  const attributes = parseAtAttributes(lexer);
  const { start } = lexer;
  const target = parsePort(lexer);
  lexer.expect("=");
  const first = parseGuard(lexer);
  let guard: Guard = ALWAYS;
  let source = "text" in first ? first : undefined;
  if (lexer.accept("?")) {
    guard = source?.text === HIGH.text ? ALWAYS : first;
    source = parseAtom(lexer);
  }
  if (!source)
    return lexer.unexpected("? and a value after this guard", "to drive a port with a condition, add ? 1'd1");
  const span = lexer.spanFrom(start);
  lexer.endStatement();
  return { target, source, guard, attributes, span };
}

function parseAssignments(lexer: Lexer): Assignment[] {
  const assignments: Assignment[] = [];
  parseBlock(lexer, "assignments", () => assignments.push(parseAssignment(lexer)));
  return assignments;
}

function parseGroup(lexer: Lexer): Group | undefined {
  const { start } = lexer;
  const { isComb, latency } = parseQualifier(lexer);
  if (!lexer.acceptBeforeName("group")) return lexer.start === start ? undefined : lexer.unexpected("group");
  const name = lexer.newName("a group name", "group");
  lexer.group = name;
  const span = lexer.spanFrom(start);
  const attributes = parseAngleAttributes(lexer);
  const assignments = parseAssignments(lexer);
  const timedKind = latency === undefined ? "dynamic" : "static";
  return { kind: isComb ? "comb" : timedKind, name, latency, assignments, attributes, span };
}

/** `{ cells { ... } wires { ... } control { ... } }` */
export function parseComponentBody(lexer: Lexer, isComb: boolean): ComponentBody {
  const cells = new Map<string, Cell>();
  const groups = new Map<string, Group>();
  const fsms = new Map<string, Fsm>();
  const continuous: Assignment[] = [];
  const parseWire = (): void => {
    const { start } = lexer;
    const fsm = lexer.acceptBeforeName("fsm") ? parseFsm(lexer, start, parseAssignments) : undefined;
    const group = fsm ? undefined : parseGroup(lexer);
    const rival = fsm ? (cells.get(fsm.name) ?? groups.get(fsm.name)) : group && fsms.get(group.name);
    if (rival) lexer.diagnostics.push(definedTwice(fsm ?? group ?? rival, rival));
    else if (fsm) define(lexer, fsms, fsm);
    else if (group) define(lexer, groups, group, cells.get(group.name));
    else continuous.push(parseAssignment(lexer));
  };
  openComponent(lexer);
  if (findSection(lexer, "cells")) parseBlock(lexer, "cells", () => define(lexer, cells, parseCell(lexer)));
  if (findSection(lexer, "wires")) parseBlock(lexer, "wires", parseWire, () => parseAssignments(lexer));
  const hasControl = (!isComb || lexer.text === "control") && findSection(lexer, "control");
  const control = hasControl ? parseControl(lexer) : EMPTY;
  closeComponent(lexer);
  return { cells, groups, fsms: fsms.size > 0 ? fsms : undefined, continuous, control };
}
