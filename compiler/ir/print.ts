import { PRINT_ORDER } from "./attribute-table.js";
import { type Attributes, type AttributeValue, SET_SUFFIX } from "./attributes.js";
import { append } from "./collections.js";
import { type Control, type Invoke, isNothing, isStatic } from "./control.js";
import { type Guard, isAlways } from "./guards.js";
import type { Assignment, Cell, Component, Fsm, Group, Primitive, Program, Prototype } from "./program.js";
import { inTextOrder } from "./text-order.js";

/** Deeper control is indented no further, or its text would grow with the square of its depth. */
export const DEEPEST_INDENT = 200;

export function inPrintOrder(attributes: Attributes): [string, AttributeValue][] {
  const rank = ([name, value]: [string, AttributeValue]): number =>
    typeof value === "number" ? PRINT_ORDER.indexOf(name) : PRINT_ORDER.length;
  return [...attributes].sort((a, b) => rank(a) - rank(b)).map(([key, value]) => [key.replace(SET_SUFFIX, ""), value]);
}

function atAttributes(attributes: Attributes): string {
  if (attributes.size === 0) return "";
  const suffix = (value: AttributeValue): string => {
    if (typeof value !== "number") return `{${value.join(", ")}}`;
    return value === 1 ? "" : `(${value})`;
  };
  return inPrintOrder(attributes)
    .map(([name, value]) => `@${name}${suffix(value)} `)
    .join("");
}

function angleAttributes(attributes: Attributes): string {
  if (attributes.size === 0) return "";
  const pairs = inPrintOrder(attributes).map(
    ([name, value]) => `"${name}"=${typeof value === "number" ? value : `{${value.join(", ")}}`}`,
  );
  return `<${pairs.join(", ")}>`;
}

export function printGuard(guard: Guard): string {
  switch (guard.kind) {
    case "or":
      return guard.terms.map(printGuard).join(" | ");
    case "and":
      return guard.terms.map((term) => (term.kind === "or" ? `(${printGuard(term)})` : printGuard(term))).join(" & ");
    case "not":
      return "text" in guard.term || guard.term.kind === "time"
        ? `!${printGuard(guard.term)}`
        : `!(${printGuard(guard.term)})`;
    case "compare":
      return `${guard.left.text} ${guard.operator} ${guard.right.text}`;
    case "time":
      return guard.end === guard.start + 1 ? `%${guard.start}` : `%[${guard.start}:${guard.end}]`;
    default:
      return guard.text;
  }
}

function printAssignment({ target, source, guard, attributes }: Assignment): string {
  return `${atAttributes(attributes)}${target.text} = ${isAlways(guard) ? "" : `${printGuard(guard)} ? `}${source.text};`;
}

function printCell(cell: Cell): string {
  const parameters = cell.parameters.map(String);
  if (cell.decimal !== undefined) parameters[parameters.length - 1] = cell.decimal;
  return `${atAttributes(cell.attributes)}${cell.isRef ? "ref " : ""}${cell.name} = ${cell.prototype}(${parameters.join(", ")});`;
}

function qualifier(isComb: boolean, latency: number | undefined): string {
  if (latency !== undefined) return `static<${latency}> `;
  return isComb ? "comb " : "";
}

export function printSignature(prototype: Prototype): string {
  const ports = (direction: string): string =>
    [...prototype.ports.values()]
      .filter((port) => port.direction === direction)
      .map((port) => `${atAttributes(port.attributes)}${port.name}: ${port.width}`)
      .join(", ");
  const parameters =
    prototype.kind === "primitive" && prototype.parameters.length > 0 ? `[${prototype.parameters.join(", ")}]` : "";
  const head = `${qualifier(prototype.isComb, prototype.latency)}${prototype.kind} ${prototype.name}`;
  return `${head}${angleAttributes(prototype.attributes)}${parameters}(${ports("input")}) -> (${ports("output")})`;
}

function printInvoke(node: Invoke, indent: string): string {
  const bindings = (list: Invoke["inputs"]): string =>
    list.length === 0
      ? "()"
      : `(\n${list.map(([name, atom]) => `${indent}  ${name} = ${atom.text}`).join(",\n")}\n${indent})`;
  const refs = node.refs.length === 0 ? "" : `[${node.refs.map(([name, cell]) => `${name} = ${cell}`).join(", ")}]`;
  const head = `${qualifier(false, node.latency)}invoke ${node.cell}${refs}`;
  return `${head}${bindings(node.inputs)}${bindings(node.outputs)}${node.combGroup ? ` with ${node.combGroup}` : ""};`;
}

/** The text up to a statement's opening brace. The doubled spaces in static forms are those of the Rust compiler. */
function blockHeader(node: Exclude<Control, { kind: "empty" | "enable" | "invoke" }>): string {
  const timing = qualifier(false, node.latency);
  switch (node.kind) {
    case "seq":
      return isStatic(node) ? `${timing}seq ` : "seq";
    case "par":
      return `${timing}par`;
    case "repeat":
      return `${isStatic(node) ? "static " : ""}repeat ${node.count}`;
    default:
      return `${timing}${node.kind} ${isStatic(node) ? " " : ""}${node.condition.text}${node.combGroup ? ` with ${node.combGroup}` : ""}`;
  }
}

function printControl(root: Control, lines: string[]): void {
  const pending: (string | { node: Control; depth: number })[] = [{ node: root, depth: 2 }];
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (typeof item === "string") {
      lines.push(item);
      continue;
    }
    const { node, depth } = item;
    const indent = "  ".repeat(Math.min(depth, DEEPEST_INDENT));
    const start = indent + atAttributes(node.attributes);
    const nest = (child: Control): number => pending.push({ node: child, depth: depth + 1 });
    if (node.kind === "empty") {
      if (node.attributes.size > 0) lines.push(`${start};`);
    } else if (node.kind === "enable") {
      lines.push(`${start}${node.group};`);
    } else if (node.kind === "invoke") {
      lines.push(start + printInvoke(node, indent));
    } else {
      lines.push(`${start}${blockHeader(node)} {`);
      pending.push(`${indent}}`);
      if (node.kind === "if") {
        if (!isNothing(node.whenFalse)) pending.push({ node: node.whenFalse, depth: depth + 1 }, `${indent}} else {`);
        nest(node.whenTrue);
      } else if ("body" in node) {
        nest(node.body);
      } else {
        node.children.toReversed().forEach(nest);
      }
    }
  }
}

function printGroup({ kind, name, latency, attributes, assignments }: Group, lines: string[]): void {
  lines.push(`    ${qualifier(kind === "comb", latency)}group ${name}${angleAttributes(attributes)} {`);
  for (const assignment of assignments) lines.push(`      ${printAssignment(assignment)}`);
  lines.push("    }");
}

function printFsm({ name, attributes, states }: Fsm, lines: string[]): void {
  // A port may be named default.
  const condition = (guard: Guard): string =>
    isAlways(guard) ? "default" : printGuard(guard).replace(/^default$/, "($&)");
  lines.push(`    fsm ${name}${angleAttributes(attributes)} {`);
  states.forEach(({ assignments, next }, number) => {
    const end = `} => ${typeof next === "number" ? `${next},` : "{"}`;
    lines.push(`      ${number} : {${assignments.length === 0 ? end : ""}`);
    for (const assignment of assignments) lines.push(`        ${printAssignment(assignment)}`);
    if (assignments.length > 0) lines.push(`      ${end}`);
    if (typeof next === "number") return;
    for (const { guard, to } of next) lines.push(`        ${condition(guard)} -> ${to},`);
    lines.push("      },");
  });
  lines.push("    }");
}

export function printComponent(component: Component): string {
  const lines = [`${printSignature(component)} {`];
  const section = (name: string, fill: () => void): void => {
    const opening = lines.push(`  ${name} {`);
    fill();
    if (lines.length === opening) lines[opening - 1] += "}";
    else lines.push("  }");
  };
  section("cells", () => {
    for (const cell of component.cells.values()) lines.push(`    ${printCell(cell)}`);
  });
  section("wires", () => {
    const { groups } = inTextOrder(component);
    for (const group of groups.values()) if (group.kind !== "comb") printGroup(group, lines);
    for (const fsm of component.fsms?.values() ?? []) printFsm(fsm, lines);
    for (const group of groups.values()) if (group.kind === "comb") printGroup(group, lines);
    for (const assignment of component.continuous) lines.push(`    ${printAssignment(assignment)}`);
  });
  if (!component.isComb) section("control", () => printControl(component.control, lines));
  return `${lines.join("\n")}\n}\n`;
}

function printPrimitives(primitives: readonly Primitive[]): string[] {
  const externs = new Map<string, string[]>();
  const inline: string[] = [];
  for (const primitive of primitives) {
    const { verilog } = primitive;
    if (verilog.kind === "extern") append(externs, verilog.path, `  ${printSignature(primitive)};\n`);
    else inline.push(`${printSignature(primitive)} {\n  ${verilog.body}\n}\n`);
  }
  return [...[...externs].map(([path, declarations]) => `extern "${path}" {\n${declarations.join("")}}\n`), ...inline];
}

/** `project` is a self-contained program; `file` is the `import` lines and the main file's own definitions. */
export type PrintMode = "project" | "file";

export function printProgram(program: Program, mode: PrintMode = "project"): string {
  const isShown = (prototype: Prototype): boolean => mode === "project" || !prototype.isImported;
  return [
    ...(mode === "file" ? program.imports.map((path) => `import "${path}";\n`) : []),
    ...printPrimitives([...program.primitives.values()].filter(isShown)),
    ...[...program.components.values()].filter(isShown).map(printComponent),
    program.metadata === undefined ? "" : `metadata #{\n${program.metadata}\n}#\n`,
    program.sourceInfo === undefined ? "" : `sourceinfo #{\n${program.sourceInfo}\n}#\n`,
  ].join("");
}
