/** A program in CIRCT's `calyx` dialect of MLIR, which has groups and dynamic control, and a port for each guard. */
import { needsPass, requireControl } from "../analysis/prerequisites.js";
import { type Diagnostic, fail, type Span, warning } from "../diagnostics/diagnostic.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import type { Atom, Literal } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import type { Attributes } from "../ir/attributes.js";
import { memoized } from "../ir/collections.js";
import { type Control, childrenOf, isNothing, isStatic } from "../ir/control.js";
import { isAlways } from "../ir/guards.js";
import { FreshNames } from "../ir/names.js";
import { DEEPEST_INDENT, inPrintOrder } from "../ir/print.js";
import { type Assignment, type Cell, entryOf, type Group, type Program } from "../ir/program.js";
import { portWidth, Scope } from "../ir/scope.js";
import type { BackendOptions } from "./backend.js";
import { inSignatureOrder } from "./signature-order.js";

const BACK_END = "the MLIR back end";

/** Calyx's names may also hold `-` and `'`, which MLIR takes only in quotes. */
const bareOrQuoted = (name: string): string => (/^\w+$/.test(name) ? name : `"${name}"`);

const symbol = (name: string): string => `@${bareOrQuoted(name)}`;

/** A value's name cannot be quoted. No Calyx name has a `$`. */
const value = (name: string): string => `%${name.replaceAll("'", "$")}`;

function attributeList(attributes: Attributes): string {
  if (attributes.size === 0) return "";
  const numbers = inPrintOrder(attributes).filter(([, each]) => typeof each === "number");
  return ` {${numbers.map(([name, each]) => `${bareOrQuoted(name)}=${each}`).join(", ")}}`;
}

function hasOperation(node: Control): boolean {
  return node.kind === "empty" ? isNothing(node) : !isStatic(node) && node.kind !== "invoke" && node.kind !== "repeat";
}

function requireExpressible({ component }: Scope): void {
  for (const { name, span } of component.fsms?.values() ?? [])
    fail(`${BACK_END} cannot handle the fsm block ${name}`, span, {
      help: "the dialect has no such block, and no pass removes one; -b verilog and -b firrtl take them",
    });
  requireControl(BACK_END, component, hasOperation);
  for (const { kind, name, attributes, span } of component.groups.values()) {
    if (kind === "static") needsPass(BACK_END, `the static group ${name}`, "compile-static", span);
    // CIRCT would turn it off in the cycle of `done`, and so lose its last cycle.
    if (attributes.has(Attribute.early_done))
      fail(`${BACK_END} cannot handle the group ${name}, which is still active when it is done`, span, {
        help: "run the pass wire-inliner first, as -p all -p lower-guards does",
      });
  }
}

class ComponentWriter {
  private readonly constants = new Map<string, { readonly name: string; readonly literal: Literal }>();
  private readonly names: FreshNames;

  constructor(
    private readonly scope: Scope,
    private readonly warnings: Diagnostic[],
  ) {
    this.names = new FreshNames((name) => scope.component.cells.has(name));
  }

  private read(atom: Atom, span: Span | undefined): string {
    if (atom.kind === "hole") needsPass(BACK_END, `a read of ${atom.text}`, "wire-inliner", span);
    if (atom.kind !== "literal") return value(atom.text);
    const declare = () => ({ name: this.names.take(`_${atom.value}_${atom.width}`), literal: atom });
    return `%${memoized(this.constants, `${atom.value}_${atom.width}`, declare).name}.out`;
  }

  private assignment({ target, source, guard, span }: Assignment, group?: Group): string {
    const read = this.read(source, span);
    if (!("text" in guard) || this.scope.width(guard) !== 1)
      return needsPass(BACK_END, "a guard that is not a single one-bit port", "lower-guards", span);
    const rest = `${isAlways(guard) ? "" : `${this.read(guard, span)} ? `}${read} : i${this.scope.width(source)}`;
    if (target.kind !== "hole") return `calyx.assign ${value(target.text)} = ${rest}`;
    // The operation names no group, and means the one that it stands in.
    if (target.parent !== group?.name)
      needsPass(BACK_END, `an assignment to ${target.text} from outside that group`, "wire-inliner", span);
    return `calyx.group_${target.name} ${rest}`;
  }

  private wires(): string[] {
    const { groups, continuous } = this.scope.component;
    const written = Array.from(groups.values(), (group) => ({
      isComb: group.kind === "comb",
      lines: [
        `    calyx.${group.kind === "comb" ? "comb_group" : "group"} ${symbol(group.name)} {`,
        ...group.assignments.map((each) => `      ${this.assignment(each, group)}`),
        `    }${attributeList(group.attributes)}`,
      ],
    }));
    return written
      .sort((a, b) => Number(a.isComb) - Number(b.isComb))
      .flatMap(({ lines }) => lines)
      .concat(continuous.map((each) => `    ${this.assignment(each)}`));
  }

  private control(): string[] {
    const root = this.scope.component.control;
    if (root.kind === "empty") return ["  calyx.control {}"];
    const lines = ["  calyx.control {"];
    const pending: (string | readonly [Control, number])[] = ["  }", [root, 2]];
    for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
      if (typeof item === "string") {
        lines.push(item);
        continue;
      }
      const [node, depth] = item;
      const [indent, attributes] = ["  ".repeat(Math.min(depth, DEEPEST_INDENT)), attributeList(node.attributes)];
      if (node.kind === "empty") lines.push("");
      else if (node.kind === "enable") lines.push(`${indent}calyx.enable ${symbol(node.group)}${attributes}`);
      else {
        const test = "condition" in node ? ` ${this.read(node.condition, node.span)}` : "";
        const group = "condition" in node && node.combGroup ? ` with ${symbol(node.combGroup)}` : "";
        lines.push(`${indent}calyx.${node.kind}${test}${group} {`);
        pending.push(`${indent}}${attributes}`);
        if (node.kind === "if" && !isNothing(node.whenFalse))
          pending.push([node.whenFalse, depth + 1], `${indent}} else {`);
        for (const child of node.kind === "if" ? [node.whenTrue] : childrenOf(node).toReversed())
          pending.push([child, depth + 1]);
      }
    }
    return lines;
  }

  private operation(cell: Cell): string {
    const [prototype, name] = [this.scope.prototype(cell.name), symbol(cell.name)];
    if (prototype.kind === "component") return `calyx.instance ${name} of ${symbol(prototype.name)}`;
    const { operation, dimensions = 0 } = prototype.entry ?? prototype.copyOf ?? {};
    if (operation === "register") return `calyx.register ${name}`;
    if (operation === "undefined") return `calyx.undefined ${name}`;
    if (operation === "combinational-memory") {
      const [width, ...rest] = cell.parameters;
      const [sizes, indices] = [rest.slice(0, dimensions), rest.slice(dimensions)].map((each) => each.join(", "));
      return `calyx.memory ${name} <[${sizes}] x ${width}> [${indices}]`;
    }
    if (!/^\w+$/.test(prototype.name))
      fail(`MLIR has no operation that could be named ${prototype.name}`, prototype.span, { help: "rename it" });
    const widths = new Set(Array.from(prototype.ports.values(), ({ width }) => width));
    const lost = prototype.parameters.filter((each) => !widths.has(each));
    if (lost.length > 0)
      this.warnings.push(warning(`the MLIR does not record the ${lost.join(" or ")} of ${cell.name}`, cell.span));
    return `calyx.${prototype.name} ${name}`;
  }

  private cell(cell: Cell): string {
    const prototype = this.scope.prototype(cell.name);
    const ports = inSignatureOrder(prototype);
    const results = ports.map(({ name }) => value(`${cell.name}.${name}`)).join(", ");
    const types = ports.map((port) => `i${portWidth(cell, prototype, port)}`).join(", ");
    if (cell.isRef) this.warnings.push(warning(`the MLIR does not record that ${cell.name} is a ref cell`, cell.span));
    const operation = `${this.operation(cell)}${attributeList(cell.attributes)}`;
    return ports.length === 0 ? `  ${operation}` : `  ${results} = ${operation} : ${types}`;
  }

  text(): string {
    const { name, ports, cells } = this.scope.component;
    const [inputs, outputs] = ["input", "output"].map((direction) =>
      [...ports.values()]
        .filter((port) => port.direction === direction)
        .map((port) => `${value(port.name)}: i${port.width}${attributeList(port.attributes)}`)
        .join(", "),
    );
    // These two come first, since they find the constants.
    const [wires, control] = [this.wires(), this.control()];
    const cellLines = (isGenerated: boolean): string[] =>
      [...cells.values()]
        .filter(({ attributes }) => attributes.has(Attribute.generated) === isGenerated)
        .map((each) => this.cell(each));
    const constants = Array.from(
      this.constants.values(),
      ({ name, literal }) => `  %${name}.out = hw.constant ${literal.value} : i${literal.width}`,
    );
    return [`calyx.component ${symbol(name)}(${inputs}) -> (${outputs}) {`]
      .concat(cellLines(false), constants, cellLines(true), "  calyx.wires {", wires, "  }", "", control, "}", "")
      .join("\n");
  }
}

export function emitMlir(program: Program, { onRemark }: BackendOptions): string {
  const warnings: Diagnostic[] = [];
  const components = Array.from(program.components.values(), (component) => {
    const scope = new Scope(program, component);
    requireExpressible(scope);
    return new ComponentWriter(scope, warnings).text();
  });
  if (warnings.length > 0) onRemark?.(renderDiagnostics(warnings));
  return `module attributes {calyx.entrypoint = "${entryOf(program).name}" } {\n${components.join("")}\n}\n`;
}
