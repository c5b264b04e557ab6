/**
 * Registers and the logic between them. The AXI wrappers are described once in this form, and written as Verilog for
 * `-b xilinx` and as Calyx for the driver. No operation widens or narrows a value by itself.
 */

export interface Signal {
  readonly kind: "signal";
  readonly name: string;
  readonly width: number;
}

export type Operator = "&" | "|" | "+" | "-" | "==" | "<" | "<<" | ">>";

export type Value =
  | Signal
  | ({ readonly width: number } & (
      | { readonly kind: "constant"; readonly value: bigint }
      | { readonly kind: "not"; readonly term: Value }
      | { readonly kind: "binary"; readonly operator: Operator; readonly left: Value; readonly right: Value }
      | { readonly kind: "select"; readonly when: Value; readonly whenTrue: Value; readonly whenFalse: Value }
      | { readonly kind: "slice"; readonly of: Signal; readonly low: number }
      /** The most significant part comes first. */
      | { readonly kind: "concatenation"; readonly parts: readonly Value[] }
    ));

/** A number takes the width of what it meets. */
type Operand = Value | number;

export function constant(width: number, value: number | bigint): Value {
  return { kind: "constant", width, value: BigInt.asUintN(width, BigInt(value)) };
}

function sized(width: number, operand: Operand): Value {
  const value = typeof operand === "object" ? operand : constant(width, operand);
  if (value.width !== width) throw new Error(`a value of ${value.width} bits stands where ${width} are needed`);
  return value;
}

export function apply(left: Value, operator: Operator, operand: Operand): Value {
  const isShiftBySignal = (operator === "<<" || operator === ">>") && typeof operand === "object";
  const right = isShiftBySignal ? operand : sized(left.width, operand);
  return { kind: "binary", width: operator === "==" || operator === "<" ? 1 : left.width, operator, left, right };
}

export const not = (term: Value): Value => ({ kind: "not", width: 1, term: sized(1, term) });
export const all = (...terms: Value[]): Value => terms.reduce((left, right) => apply(left, "&", right));
export const any = (...terms: Value[]): Value => terms.reduce((left, right) => apply(left, "|", right));

export function select(when: Value, whenTrue: Value, whenFalse: Operand): Value {
  const { width } = whenTrue;
  return { kind: "select", width, when: sized(1, when), whenTrue, whenFalse: sized(width, whenFalse) };
}

export function slice(of: Signal, low: number, width: number): Value {
  return width === of.width ? of : { kind: "slice", width, of, low };
}

export function concatenate(...given: Value[]): Value {
  const parts = given.filter(({ width }) => width > 0);
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  return parts.length === 1 ? parts[0] : { kind: "concatenation", width, parts };
}

export function widen(value: Value, width: number): Value {
  return concatenate(constant(width - value.width, 0), value);
}

export interface Register {
  readonly signal: Signal;
  /** Of those that hold at a clock edge, the last one wins. A reset gives zero. */
  readonly updates: { readonly when: Value; readonly value: Value }[];
}

export class Circuit {
  /** An output has a value. */
  readonly ports: { readonly signal: Signal; readonly value?: Value }[] = [];
  /** Each comes after those that it reads. One with no value is driven by what surrounds the circuit. */
  readonly wires: { readonly signal: Signal; readonly value?: Value }[] = [];
  readonly registers = new Map<Signal, Register>();

  input(name: string, width = 1): Signal {
    const signal = { kind: "signal", name, width } as const;
    this.ports.push({ signal });
    return signal;
  }

  output(name: string, value: Value): void {
    this.ports.push({ signal: { kind: "signal", name, width: value.width }, value });
  }

  /** With a width in place of a value, the wire is driven from outside the circuit. */
  wire(name: string, source: Value | number): Signal {
    const value = typeof source === "number" ? undefined : source;
    const signal = { kind: "signal", name, width: value?.width ?? Number(source) } as const;
    this.wires.push({ signal, value });
    return signal;
  }

  register(name: string, width = 1): Signal {
    const signal = { kind: "signal", name, width } as const;
    this.registers.set(signal, { signal, updates: [] });
    return signal;
  }

  /** At a clock edge at which `when` holds, gives each register its value. */
  on(when: Value, ...writes: readonly (readonly [Signal, Operand])[]): void {
    for (const [register, value] of writes)
      this.registers.get(register)?.updates.push({ when: sized(1, when), value: sized(register.width, value) });
  }

  /** A register that takes `value` at every clock edge. */
  delayed(name: string, value: Value): Signal {
    const register = this.register(name, value.width);
    this.on(constant(1, 1), [register, value]);
    return register;
  }
}
