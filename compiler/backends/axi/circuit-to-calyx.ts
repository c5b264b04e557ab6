/** A circuit as cells of the library and continuous assignments. */
import { assign, raise } from "../../ir/assignments.js";
import { type Atom, cellPort, literal, ownPort, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { memoized } from "../../ir/collections.js";
import type { Draft } from "../../ir/draft.js";
import { ALWAYS, and, anyOf, compare, type Guard, not, or } from "../../ir/guards.js";
import type { Operation } from "../../ir/primitive-table.js";
import { type Circuit, type Operator, type Register, type Signal, type Value, widen } from "./circuit.js";

const OPERATIONS: Readonly<Record<Operator, Operation>> = {
  "&": "and",
  "|": "or",
  "+": "add",
  "-": "subtract",
  "==": "eq",
  "<": "lt",
  "<<": "shift-left",
  ">>": "shift-right",
};

/** Adds a circuit to a component that has its ports already. */
export class CircuitCells {
  private readonly atoms = new Map<Value, Atom>();
  private readonly wireInputs = new Map<Signal, Port>();

  /** With `reset`, the registers obey that, and not the component's own reset. */
  constructor(
    private readonly draft: Draft,
    circuit: Circuit,
    reset?: Value,
  ) {
    for (const { signal } of circuit.ports) this.atoms.set(signal, ownPort(signal.name));
    const registers = Array.from(circuit.registers.values(), (register) => {
      const ports = draft.addRegister(register.signal.name, register.signal.width);
      this.atoms.set(register.signal, ports.out);
      return { register, cell: ports.out.parent };
    });
    for (const { signal, value } of circuit.wires) {
      const wire = draft.addWire(signal.name, signal.width);
      this.atoms.set(signal, wire.out);
      if (value) this.drive(wire.in, value);
      else this.wireInputs.set(signal, wire.in);
    }
    for (const { signal, value } of circuit.ports) if (value) this.drive(ownPort(signal.name), value);
    for (const { register, cell } of registers) {
      this.update(cell, register);
      if (reset) this.drive(cellPort(cell, Attribute.reset), reset);
    }
  }

  /** Where to drive a wire that has no value of its own. */
  inputOf(signal: Signal): Port {
    return this.wireInputs.get(signal) as Port;
  }

  atom(value: Value): Atom {
    return memoized(this.atoms, value, () => this.build(value));
  }

  private drive(target: Port, value: Value): void {
    const guard = value.width === 1 ? this.guard(value) : this.atom(value);
    this.draft.connect("text" in guard ? assign(target, guard) : raise(target, guard));
  }

  private update(cell: string, { updates }: Register): void {
    const later: Guard[] = [];
    for (const { when, value } of updates.toReversed()) {
      const guard = this.guard(when);
      const wins = updates.length === 1 ? ALWAYS : and(guard, not(anyOf(later)));
      this.draft.connect(assign(cellPort(cell, "in"), this.atom(value), wins));
      later.push(guard);
    }
    this.draft.connect(raise(cellPort(cell, "write_en"), anyOf(later)));
  }

  /** Logic on single bits needs no cells. */
  private guard(value: Value): Guard {
    if (value.kind === "not") return not(this.guard(value.term));
    if (value.kind !== "binary") return this.atom(value);
    const { operator, left, right } = value;
    if (operator === "==" || operator === "<") return compare(operator, this.atom(left), this.atom(right));
    if (operator === "&" || operator === "|") return (operator === "&" ? and : or)(this.guard(left), this.guard(right));
    return this.atom(value);
  }

  private cell(operation: Operation, parameters: number[], inputs: Readonly<Record<string, Atom>>): Atom {
    const name = this.draft.addLibraryCell(operation.replace("-", "_"), operation, ...parameters);
    for (const [port, atom] of Object.entries(inputs)) this.draft.connect(assign(cellPort(name, port), atom));
    return cellPort(name, "out");
  }

  private build(value: Value): Atom {
    const { width } = value;
    switch (value.kind) {
      case "signal":
        throw new Error(`${value.name} is not part of the circuit`);
      case "constant":
        return literal(width, value.value);
      case "not":
        return this.draft.nameGuard("condition", this.guard(value));
      case "binary": {
        const [left, right] = [this.atom(value.left), this.atom(widen(value.right, value.left.width))];
        return this.cell(OPERATIONS[value.operator], [value.left.width], { left, right });
      }
      case "select": {
        const [cond, tru, fal] = [value.when, value.whenTrue, value.whenFalse].map((each) => this.atom(each));
        return this.cell("select", [width], { cond, tru, fal });
      }
      case "slice": {
        const { of, low } = value;
        return this.cell("bit-slice", [of.width, low, low + width - 1, width], { in: this.atom(of) });
      }
      case "concatenation": {
        const [first, ...rest] = value.parts;
        let [left, leftWidth] = [this.atom(first), first.width];
        for (const part of rest) {
          const widths = [leftWidth, part.width, leftWidth + part.width];
          [left, leftWidth] = [this.cell("concatenate", widths, { left, right: this.atom(part) }), widths[2]];
        }
        return left;
      }
    }
  }
}
