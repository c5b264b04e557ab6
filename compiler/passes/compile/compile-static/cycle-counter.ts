import { assign, raise } from "../../../ir/assignments.js";
import { bitsFor, cellPort, literal, type Port } from "../../../ir/atoms.js";
import type { Draft, Register } from "../../../ir/draft.js";
import { ALWAYS, and, anyOf, compare, type Guard, NEVER, not } from "../../../ir/guards.js";
import type { Assignment } from "../../../ir/program.js";

/** Counts the cycles of static groups that never run together. It rests at zero between them. */
export interface CycleCounter {
  /** Whether the count is from `start` up to `end`, in a group of `latency` cycles. */
  within(start: number, end: number, latency: number): Guard;
  /** What a group of `latency` cycles does in each of them. */
  advance(latency: number): Assignment[];
}

/** For a group that has one cycle, or no need to know which cycle it is in. */
export const NO_COUNTER: CycleCounter = { within: (start) => (start === 0 ? ALWAYS : NEVER), advance: () => [] };

export class BinaryCounter implements CycleCounter {
  private readonly width: number;
  private readonly count: Register;
  private readonly successor: Port;

  constructor(draft: Draft, longest: number) {
    this.width = bitsFor(longest - 1);
    this.count = draft.addRegister("fsm", this.width);
    const adder = draft.addLibraryCell("adder", "add", this.width);
    draft.connect(assign(cellPort(adder, "left"), this.count.out));
    draft.connect(assign(cellPort(adder, "right"), literal(this.width, 1)));
    this.successor = cellPort(adder, "out");
  }

  within(start: number, end: number, latency: number): Guard {
    const test = (operator: "==" | ">=" | "<", cycle: number): Guard =>
      compare(operator, this.count.out, literal(this.width, cycle));
    if (start >= Math.min(end, latency)) return NEVER;
    if (end === start + 1) return test("==", start);
    return and(start === 0 ? ALWAYS : test(">=", start), end >= latency ? ALWAYS : test("<", end));
  }

  advance(latency: number): Assignment[] {
    const wrapsByItself = latency === 2 ** this.width;
    const goesOn = wrapsByItself ? ALWAYS : not(this.within(latency - 1, latency, latency));
    return [assign(this.count.in, this.successor, goesOn), raise(this.count.writeEnable)];
  }
}

/** A shift register with one flip-flop for each cycle, and so nothing to decode. */
export class OneHotCounter implements CycleCounter {
  private readonly bits: readonly Register[];

  constructor(draft: Draft, longest: number) {
    this.bits = Array.from({ length: longest }, (_, cycle) => draft.addFlag("fsm", cycle === 0));
  }

  within(start: number, end: number, latency: number): Guard {
    const outputs = this.bits.slice(0, latency).map((bit) => bit.out);
    const inside = outputs.slice(start, end);
    return 2 * inside.length <= latency
      ? anyOf(inside)
      : not(anyOf([...outputs.slice(0, start), ...outputs.slice(end)]));
  }

  advance(latency: number): Assignment[] {
    return this.bits
      .slice(0, latency)
      .flatMap((bit, cycle) => [
        assign(bit.in, this.bits[(cycle + latency - 1) % latency].out),
        raise(bit.writeEnable),
      ]);
  }
}
