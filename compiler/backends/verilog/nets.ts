import type { Atom } from "../../ir/atoms.js";
import { cellPort } from "../../ir/atoms.js";
import { lookUp } from "../../ir/collections.js";
import type { Guard } from "../../ir/guards.js";
import { FreshNames } from "../../ir/names.js";
import type { Cell } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import { identifier, isKeyword, range, sizedLiteral } from "./identifiers.js";

/** Icarus cannot parse very deep or very long expressions, so longer ones are cut up with wires. */
const MOST_TERMS = 16;
const LONGEST_INLINE = 300;

/** The wires that passes add are plain nets in the Verilog, with no instance. */
export function isPlainWire(cell: Cell): boolean {
  return cell.prototype === "std_wire" && cell.attributes.has("generated");
}

/** The names in one module, and the wires that hold its intermediate values. */
export class Nets {
  /** Declarations with their values, each after those that it reads. */
  readonly definitions: string[] = [];
  private readonly nets = new Map<string, string>();
  private readonly instances = new Map<string, string>();
  private readonly byExpression = new Map<string, string>();
  private readonly names: FreshNames;

  constructor(
    private readonly scope: Scope,
    private readonly isNested: boolean,
  ) {
    const { ports, cells } = scope.component;
    this.names = new FreshNames((name) => ports.has(name) || cells.has(name) || isKeyword(name));
    for (const name of ports.keys()) this.nets.set(name, identifier(name));
    for (const cell of cells.values()) {
      const stem = cell.name.replace(/['-]/g, "_");
      this.instances.set(cell.name, ports.has(cell.name) ? this.names.take(`${stem}_cell`) : identifier(cell.name));
      if (isPlainWire(cell)) {
        const net = this.names.take(`${stem}_out`);
        for (const port of ["in", "out"]) this.nets.set(cellPort(cell.name, port).text, net);
        continue;
      }
      for (const port of scope.prototype(cell.name).ports.keys()) {
        this.nets.set(cellPort(cell.name, port).text, this.names.take(`${stem}_${port.replace(/['-]/g, "_")}`));
      }
    }
  }

  instance(cell: string): string {
    return lookUp(this.instances, cell);
  }

  fresh(base: string): string {
    return this.names.take(base);
  }

  value(atom: Atom): string {
    return atom.kind === "literal" ? sizedLiteral(atom.width, atom.value) : lookUp(this.nets, atom.text);
  }

  /** A wire that holds `expression`. Equal expressions share one. */
  define(expression: string, width: number): string {
    let name = this.byExpression.get(expression);
    if (name === undefined) {
      name = this.names.take(width === 1 ? "_guard" : "_part");
      this.byExpression.set(expression, name);
      this.definitions.push(`wire ${range(width)}${name} = ${expression};`);
    }
    return name;
  }

  /** `terms` with `operator` between them, as a tree of wires if they are many. */
  join(terms: readonly string[], operator: string, width: number): string {
    let level = terms;
    while (level.length > MOST_TERMS) {
      const next: string[] = [];
      for (let index = 0; index < level.length; index += MOST_TERMS)
        next.push(this.define(level.slice(index, index + MOST_TERMS).join(operator), width));
      level = next;
    }
    return level.join(operator);
  }

  private operand(expression: string): string {
    return this.isNested && expression.length <= LONGEST_INLINE ? `(${expression})` : this.define(expression, 1);
  }

  /** A one-bit operand that is high when `guard` holds. */
  condition(guard: Guard): string {
    switch (guard.kind) {
      case "literal":
        return guard.value === 0n ? "1'd0" : "1'd1";
      case "not": {
        const term = this.condition(guard.term);
        return term.startsWith("~") ? term.slice(1) : `~${term}`;
      }
      case "and":
      case "or":
        return this.operand(
          this.join(
            guard.terms.map((term) => this.condition(term)),
            guard.kind === "and" ? " & " : " | ",
            1,
          ),
        );
      case "compare":
        return this.operand(`${this.value(guard.left)} ${guard.operator} ${this.value(guard.right)}`);
      case "time":
        throw new Error("a timing guard is left outside any static group");
      default:
        return this.scope.width(guard) === 1 ? this.value(guard) : this.operand(`|${this.value(guard)}`);
    }
  }
}
