/** A whole design, flattened into signals. Control is made of signals too, so one ordering covers everything. */
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { MemoryShape } from "../../../compiler/ir/memories.js";
import type { Assignment } from "../../../compiler/ir/program.js";
import { SimulationError } from "./simulation-error.js";

/** Up to this width a value is a number, and beyond it a bigint. */
const NARROW = 32;

const MOST_SIGNALS = 5_000_000;

/** Gives the JavaScript for signals. Only numbers ever reach the code: no name, and no other text from the program. */
export interface Reader {
  /** A number if the signal is narrow, and otherwise a bigint. */
  value(signal: Signal): string;
  big(signal: Signal): string;
}

export interface Writer extends Reader {
  /** A statement that gives a state signal its value for the next cycle. */
  set(state: Signal, expression: string): string;
}

/** One assignment to a port. */
export interface Driver {
  readonly target: Signal;
  readonly source: Signal;
  readonly when: Signal;
  /** High while its group or statement is active, whatever its guard says. */
  readonly within: Signal;
  /** It joins a `ref` cell's port to the bound cell. It is off for a zero, but counts as driving that. */
  readonly isBinding?: boolean;
  /** The ports in its guard. */
  readonly guardReads: readonly Signal[];
  readonly span?: Span;
  /** Undefined for what the control program drives, such as a `go` hole. */
  readonly assignment?: Assignment;
}

export interface MemoryContents {
  readonly shape: MemoryShape;
  /** A run may move the words to another array, so ask for it each time. */
  readonly words: Words;
  readonly addresses: readonly Signal[];
  /** The word at the addresses takes `data` when all of these are high. */
  readonly enables: readonly Signal[];
  readonly data: Signal;
}

/** A cell that keeps a value. */
export interface Storage {
  readonly path: string;
  /** High when it is written. */
  readonly enable: Signal;
  /** The signals that show what it keeps. */
  readonly outputs: readonly Signal[];
  readonly memory?: MemoryContents;
}

/** It has its `constant`, `formula` or `initial` state; with none of them, the value of its active driver, or zero. */
export class Signal {
  readonly drivers: Driver[] = [];
  constant?: bigint;
  formula?: (read: Reader) => string;
  /** A signal that the formula reads, and is zero without. */
  gate?: Signal;
  initial?: bigint;
  /** Another signal that always has the same value. */
  alias?: Signal;
  /** The alias that it was built with. `alias` itself is later pointed at the end of the chain. */
  follows?: Signal;
  /** The signals whose data flows into this one's formula, given a way to read values. */
  operands?: (read: (signal: Signal) => bigint) => readonly Signal[];
  /** The cell whose stored value this shows. */
  storage?: Storage;

  constructor(
    readonly id: number,
    readonly width: number,
    /** The port's path from the top, such as `main.adder.out`. */
    readonly path: string,
  ) {}

  get isWide(): boolean {
    return this.width > NARROW;
  }
}

/** What happens at a clock edge. It runs when a signal in its sensitivity list has changed, and while `repeats` holds. */
export interface EdgeAction {
  readonly sensitivity: readonly Signal[];
  code(write: Writer): string;
  repeats?(read: Reader): string;
}

/** The running design, for models written in TypeScript. */
export interface Values {
  readonly cycle: number;
  read(signal: Signal): bigint;
  isHigh(signal: Signal): boolean;
  /** Gives a state signal its value for the next cycle. */
  write(state: Signal, value: bigint): void;
}

export type Words = Uint32Array | bigint[];

export class Netlist {
  readonly signals: Signal[] = [];
  readonly actions: EdgeAction[] = [];
  readonly storages: Storage[] = [];
  /** Generated code reaches these as `memories[i]` and `models[i]`. */
  readonly memories: Words[] = [];
  readonly models: ((values: Values) => boolean)[] = [];
  /** The objects that `keep` was given. */
  readonly kept: object[] = [];
  private readonly constants = new Map<string, Signal>();
  readonly high = this.constant(1, 1n);
  readonly low = this.constant(1, 0n);

  signal(width: number, path = ""): Signal {
    if (this.signals.length >= MOST_SIGNALS) {
      throw new SimulationError(
        "unsupported",
        `the design has more than ${MOST_SIGNALS} signals, which is the interpreter's limit`,
      );
    }
    const signal = new Signal(this.signals.length, width, path);
    this.signals.push(signal);
    return signal;
  }

  constant(width: number, value: bigint): Signal {
    return memoized(this.constants, `${width} ${value}`, () => Object.assign(this.signal(width), { constant: value }));
  }

  state(width: number): Signal {
    return Object.assign(this.signal(width), { initial: 0n });
  }

  /**
   * Makes an object part of every snapshot. All that a model remembers must be in state signals, in `memories` or in
   * such an object. A snapshot copies only the fields, so give a field a new value, and never change the old one.
   */
  keep<State extends object>(state: State): State {
    this.kept.push(state);
    return state;
  }

  /** A one-bit signal from a JavaScript condition. */
  test(condition: (read: Reader) => string, gate?: Signal): Signal {
    const signal = this.signal(1);
    signal.gate = gate;
    signal.formula = (read) => `(${condition(read)})?1:0`;
    return signal;
  }

  all(...terms: Signal[]): Signal {
    return this.allOf(terms);
  }

  allOf(terms: readonly Signal[]): Signal {
    const needed = terms.filter((term) => term !== this.high);
    if (needed.includes(this.low)) return this.low;
    if (needed.length <= 1 && (needed[0]?.width ?? 1) === 1) return needed[0] ?? this.high;
    return this.test((read) => needed.map((term) => read.value(term)).join("&&"), needed[0]);
  }

  any(...terms: Signal[]): Signal {
    const needed = terms.filter((term) => term !== this.low);
    return needed.length <= 1
      ? (needed[0] ?? this.low)
      : this.test((read) => needed.map((term) => read.value(term)).join("||"));
  }

  /** High when `term` is and `exception` is not. */
  unless(term: Signal, exception: Signal): Signal {
    if (term === this.low || exception === this.low) return term;
    return this.test((read) => `${read.value(term)}&&!${read.value(exception)}`, term);
  }

  /** Makes a one-bit state rise after `set`, and fall after `clear` without `set`. */
  latch(state: Signal, set: Signal, clear: Signal): Signal {
    this.actions.push({
      sensitivity: [set, clear],
      code: (write) =>
        `if(${write.value(set)}){${write.set(state, "1")}}else if(${write.value(clear)}){${write.set(state, "0")}}`,
    });
    return state;
  }

  /** The cycle, from 0 up to `period`, of something that moves on while `active` is high. */
  counter(active: Signal, period: number): Signal {
    if (period <= 1) return this.constant(NARROW, 0n);
    const count = this.state(period > 2 ** NARROW ? 2 * NARROW : NARROW);
    const [last, zero, one] = [period - 1, 0, 1].map((value) => (count.isWide ? `${value}n` : value));
    this.actions.push({
      sensitivity: [active],
      code: (write) =>
        `if(${write.value(active)}){${write.set(count, `${write.value(count)}===${last}?${zero}:${write.value(count)}+${one}`)}}`,
      repeats: (read) => read.value(active),
    });
    return count;
  }

  /** High in about half of the cycles in which `active` is. They are the same in every run. */
  sometimes(active: Signal): Signal {
    const state = this.state(NARROW);
    state.initial = BigInt(Math.imul(state.id, 0x9e3779b1) >>> 0);
    this.actions.push({
      sensitivity: [active],
      code: (write) =>
        `if(${write.value(active)}){${write.set(state, `Math.imul(${write.value(state)},1664525)+1013904223`)}}`,
      repeats: (read) => read.value(active),
    });
    return this.test((read) => `${read.value(active)}&&${read.value(state)}>>>31`, active);
  }

  /** High while `active` is, and `count` is from `start` up to `end`. */
  within(active: Signal, count: Signal, start: number, end: number): Signal {
    if (count.constant !== undefined) return start === 0 && end > 0 ? active : this.low;
    return this.test(
      (read) => `${read.value(active)}&&${read.value(count)}>=${start}&&${read.value(count)}<${end}`,
      active,
    );
  }

  drive(
    target: Signal,
    source: Signal,
    when: Signal,
    span?: Span,
    {
      guardReads = [],
      within = when,
      isBinding,
      assignment,
    }: Partial<Omit<Driver, "target" | "source" | "when" | "span">> = {},
  ): Driver {
    const driver = { target, source, when, span, guardReads, within, isBinding, assignment };
    if (when !== this.low) target.drivers.push(driver);
    return driver;
  }
}

/** JavaScript that cuts a bigint expression down to what `signal` holds. */
export function fitBig(signal: Signal, expression: string): string {
  const cut = `BigInt.asUintN(${signal.width},${expression})`;
  return signal.isWide ? cut : `Number(${cut})`;
}

/** JavaScript that cuts a 32-bit integer expression down to a narrow signal. */
export function fitNarrow(signal: Signal, expression: string): string {
  return signal.width === NARROW ? `(${expression})>>>0` : `(${expression})&${2 ** signal.width - 1}`;
}
