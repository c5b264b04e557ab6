import type { Atom, Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { lookUp, memoized } from "../../ir/collections.js";
import type { Guard } from "../../ir/guards.js";
import { FreshNames } from "../../ir/names.js";
import type { Assignment, Cell, PortDefinition } from "../../ir/program.js";
import { operationOf } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import type { CellType, CellTypes } from "./cell-types.js";
import { identifier, KEYWORDS, range, shortened, sizedLiteral, withoutForeignCharacters } from "./identifiers.js";
import { instanceName } from "./names.js";

/** Icarus cannot parse very deep or very long expressions, so longer ones are cut up with wires. */
const MOST_TERMS = 16;
const LONGEST_INLINE = 300;

/** The wires that passes add are plain nets in the Verilog, with no instance. */
export function isPlainWire({ program }: Scope, cell: Cell): boolean {
  return cell.attributes.has(Attribute.generated) && operationOf(program, cell) === "wire";
}

/** The net of one port. */
export interface Net {
  readonly name: string;
  readonly width: number;
  readonly definition: PortDefinition;
  drivers: Assignment[] | undefined;
}

export interface Instance {
  readonly cell: Cell;
  readonly type: CellType;
  readonly name: string;
  /** One for each pin of its type. */
  readonly nets: readonly Net[];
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
    types: CellTypes,
    private readonly isNested: boolean,
  ) {
    const { ports, cells, continuous } = scope.component;
    this.names = new FreshNames((name) => KEYWORDS.has(name), [...ports.keys(), ...cells.keys()]);
    ports.forEach((definition, name) => {
      this.ports.set(name, {
        name: types.modules.member(scope.component, name),
        width: Number(definition.width),
        definition,
        drivers: undefined,
      });
    });
    cells.forEach((cell) => {
      const type = types.of(scope, cell);
      const stem = withoutForeignCharacters(cell.name);
      const name = ports.has(cell.name) ? this.fresh(`${stem}_cell`) : identifier(instanceName(scope.component, cell));
      const shared = isPlainWire(scope, cell) ? this.fresh(`${stem}_out`) : undefined;
      const nets = type.pins.map(({ suffix, width, definition }) => ({
        name: shared ?? this.fresh(stem + suffix),
        width,
        definition,
        drivers: undefined,
      }));
      this.instances.set(cell.name, { cell, type, name, nets });
    });
    continuous.forEach((assignment) => {
      const net = this.net(assignment.target);
      if (net.drivers) net.drivers.push(assignment);
      else net.drivers = [assignment];
    });
  }

  private net(port: Port): Net {
    if (port.kind === "own") return lookUp(this.ports, port.name);
    const { nets, type } = lookUp(this.instances, port.parent);
    return nets[lookUp(type.pinNumbers, port.name)];
  }

  fresh(base: string): string {
    return this.names.take(shortened(base));
  }

  value(atom: Atom): string {
    return atom.kind === "literal" ? sizedLiteral(atom.width, atom.value) : this.net(atom).name;
  }

  /** A wire that holds `expression`. Equal expressions share one. */
  define(expression: string, width: number): string {
    return memoized(this.byExpression, expression, () => {
      const name = this.names.take(width === 1 ? "_guard" : "_part");
      this.definitions.push(`wire ${range(width)}${name} = ${expression};`);
      return name;
    });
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
    return memoized(this.conditions, guard, () => this.build(guard));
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
      default: {
        const { name, width } = this.net(guard);
        return width === 1 ? name : this.operand(`|${name}`);
      }
    }
  }
}
