/** Follows unknown bits through one cycle's logic. The run itself has zeros in their place. */
import { append, memoized } from "../../../../compiler/ir/collections.js";
import { type Recursion, recurse } from "../../../../compiler/ir/traverse.js";
import type { Signal, Values } from "../netlist.js";

export interface Unknown {
  readonly bits: bigint;
  /** The port that they come from, and the cycle in which they left it. */
  readonly origin: Signal;
  readonly cycle: number;
}

/** A signal's formula, apart from the running design. */
interface Formula {
  readonly inputs: readonly Signal[];
  readonly code: string;
  evaluate?: (inputs: readonly (number | bigint)[]) => number | bigint;
}

export function allBits({ width }: Signal): bigint {
  return (1n << BigInt(width)) - 1n;
}

function formulaOf(signal: Signal): Formula {
  const inputs: Signal[] = [];
  const value = (input: Signal): string => `inputs[${inputs.push(input) - 1}]`;
  return { inputs, code: signal.formula?.({ value, big: (input) => `BigInt(${value(input)})` }) ?? "0" };
}

export class UnknownBits {
  /** The signals that an origin can reach within a cycle. */
  private readonly reached: Set<Signal>;
  private readonly formulas = new Map<Signal, Formula>();
  private readonly known = new Map<Signal, Unknown | undefined>();

  constructor(
    signals: readonly Signal[],
    private readonly origins: ReadonlyMap<Signal, () => Unknown | undefined>,
    private readonly values: Values,
    private readonly followsGuards: boolean,
  ) {
    const readers = new Map<Signal, Signal[]>();
    for (const signal of origins.size === 0 ? [] : signals) {
      const inputs = signal.formula ? memoized(this.formulas, signal, () => formulaOf(signal)).inputs : [];
      for (const input of signal.follows ? [signal.follows] : inputs) append(readers, input, signal);
      for (const { source, when } of signal.drivers) {
        append(readers, source, signal);
        if (followsGuards) append(readers, when, signal);
      }
    }
    this.reached = new Set(origins.keys());
    for (const signal of this.reached) for (const reader of readers.get(signal) ?? []) this.reached.add(reader);
  }

  canReach(signal: Signal): boolean {
    return this.reached.has(signal);
  }

  nextCycle(): void {
    this.known.clear();
  }

  of(signal: Signal): Unknown | undefined {
    return recurse(this.trace(signal));
  }

  private *trace(signal: Signal): Recursion<Unknown | undefined> {
    if (!this.reached.has(signal) || this.known.has(signal)) return this.known.get(signal);
    this.known.set(signal, undefined);
    const [alias, formula] = [signal.follows, this.formulas.get(signal)];
    const unknown =
      this.origins.get(signal)?.() ??
      (yield alias ? this.trace(alias) : formula ? this.throughFormula(signal, formula) : this.throughDrivers(signal));
    this.known.set(signal, unknown);
    return unknown;
  }

  private *throughDrivers(port: Signal): Recursion<Unknown | undefined> {
    for (const { when, source } of port.drivers) {
      const guard = this.followsGuards && this.reached.has(when) ? yield this.trace(when) : undefined;
      if (guard) return { ...guard, bits: allBits(port) };
      const given = !this.values.isHigh(when) ? undefined : yield this.trace(source);
      const bits = (given?.bits ?? 0n) & allBits(port);
      if (given && bits) return { ...given, bits };
    }
    return undefined;
  }

  private *throughFormula(signal: Signal, formula: Formula): Recursion<Unknown | undefined> {
    if (signal.gate && !this.values.isHigh(signal.gate) && !(yield this.trace(signal.gate))) return undefined;
    const unknowns: (Unknown | undefined)[] = [];
    for (const input of formula.inputs) unknowns.push(yield this.trace(input));
    const first = unknowns.find(Boolean);
    if (!first) return undefined;
    // A formula that reads the design's memories or models cannot be tried out apart from it.
    const bits = /memories|models/.test(formula.code) ? allBits(signal) : this.probe(signal, formula, unknowns);
    return bits ? { ...first, bits } : undefined;
  }

  /**
   * The bits of a result that change when other values are tried for the unknown ones. So an `and` with zero, or a
   * multiplexer's idle side, hides them. Each input's own value is tried for the others, which finds comparisons.
   */
  private probe(signal: Signal, formula: Formula, unknowns: readonly (Unknown | undefined)[]): bigint {
    const { inputs } = formula;
    formula.evaluate ??= new Function("inputs", `return ${formula.code}`) as NonNullable<Formula["evaluate"]>;
    const { evaluate } = formula;
    const actual = inputs.map((input) => this.values.read(input));
    const result = this.values.read(signal);
    const unknownInputs = [...new Set(inputs.filter((_, index) => unknowns[index]))];
    let changed = 0n;
    const attempt = (replacement: (input: Signal) => bigint | undefined): void => {
      const tried = inputs.map((input, index) => {
        const bits = unknowns[index]?.bits ?? 0n;
        const value = (actual[index] & ~bits) | ((replacement(input) ?? actual[index]) & bits);
        return input.isWide ? value : Number(value);
      });
      changed |= BigInt(evaluate(tried)) ^ result;
    };
    attempt(() => -1n);
    for (const target of unknownInputs) {
      const singleBits = Array.from({ length: Math.min(target.width, 64) }, (_, bit) => 1n << BigInt(bit));
      for (const value of new Set([0n, -1n, ...singleBits, ...actual]))
        attempt((input) => (input === target ? value : undefined));
    }
    return changed;
  }
}
