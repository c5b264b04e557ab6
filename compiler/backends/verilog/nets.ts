import type { Atom, Port } from "../../ir/atoms.js";
import { lookUp } from "../../ir/collections.js";
import type { Guard } from "../../ir/guards.js";
import { FreshNames } from "../../ir/names.js";
import type { Assignment, Cell, PortDefinition, Prototype } from "../../ir/program.js";
import { portWidth, type Scope } from "../../ir/scope.js";
import { hasForeignCharacter, identifier, isKeyword, range, sizedLiteral } from "./identifiers.js";

/** Icarus cannot parse very deep or very long expressions, so longer ones are cut up with wires. */
const MOST_TERMS = 16;
const LONGEST_INLINE = 300;

/** The wires that passes add are plain nets in the Verilog, with no instance. */
export function isPlainWire(cell: Cell): boolean {
  return cell.prototype === "std_wire" && cell.attributes.has("generated");
}

/** The net of one port. */
export interface Net {
  readonly name: string;
  readonly width: number;
  readonly definition: PortDefinition;
  readonly drivers: Assignment[];
}

export interface Instance {
  readonly cell: Cell;
  readonly prototype: Prototype;
  readonly name: string;
  readonly nets: ReadonlyMap<string, Net>;
}

function plain(name: string): string {
  return hasForeignCharacter(name) ? name.replace(/['-]/g, "_") : name;
}

/** The names in one module, and the wires that hold its intermediate values. */
export class Nets {
  /** Declarations with their values, each after those that it reads. */
  readonly definitions: string[] = [];
  readonly ports = new Map<string, Net>();
  readonly instances = new Map<string, Instance>();
  private readonly byExpression = new Map<string, string>();
  private readonly conditions = new Map<Guard, string>();
  private readonly names: FreshNames;

  constructor(
    scope: Scope,
    private readonly isNested: boolean,
  ) {
    const { ports, cells, continuous } = scope.component;
    this.names = new FreshNames((name) => ports.has(name) || cells.has(name) || isKeyword(name));
    ports.forEach((definition, name) => {
      this.ports.set(name, { name: identifier(name), width: Number(definition.width), definition, drivers: [] });
    });
    cells.forEach((cell) => {
      const prototype = scope.prototype(cell.name);
      const stem = plain(cell.name);
      const name = ports.has(cell.name) ? this.fresh(`${stem}_cell`) : identifier(cell.name);
      const shared = isPlainWire(cell) ? this.fresh(`${stem}_out`) : undefined;
      const nets = new Map<string, Net>();
      prototype.ports.forEach((definition, port) => {
        nets.set(port, {
          name: shared ?? this.fresh(`${stem}_${plain(port)}`),
          width: portWidth(cell, prototype, definition),
          definition,
          drivers: [],
        });
      });
      this.instances.set(cell.name, { cell, prototype, name, nets });
    });
    for (let index = 0; index < continuous.length; index++)
      this.net(continuous[index].target).drivers.push(continuous[index]);
  }

  private net(port: Port): Net {
    return lookUp(port.kind === "own" ? this.ports : lookUp(this.instances, port.parent).nets, port.name);
  }

  fresh(base: string): string {
    return this.names.take(base);
  }

  value(atom: Atom): string {
    return atom.kind === "literal" ? sizedLiteral(atom.width, atom.value) : this.net(atom).name;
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
    if ("text" in guard) return this.build(guard);
    const known = this.conditions.get(guard) ?? this.build(guard);
    this.conditions.set(guard, known);
    return known;
  }

  private build(guard: Guard): string {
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
        return this.net(guard).width === 1 ? this.value(guard) : this.operand(`|${this.value(guard)}`);
    }
  }
}
