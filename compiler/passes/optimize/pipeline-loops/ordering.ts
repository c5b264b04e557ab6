/**
 * Which registers are sure to be less than which, whenever an iteration of a loop begins. The loop's condition says
 * some of it, a counter that only rises stays above where it began, and what the loops around it know may still hold.
 */
import type { Operation } from "../../../ir/primitive-table.js";
import type { Cell } from "../../../ir/program.js";
import { literalOf, type Node } from "./operations.js";
import type { Place, Places } from "./places.js";

/** A register, or else 0, plus a constant. These are whole numbers, which do not wrap. */
interface Term {
  readonly register?: Cell;
  readonly offset: bigint;
}

/** `low` is at most `high`. */
interface Inequality {
  readonly low: Term;
  readonly high: Term;
}

const ZERO: Term = { offset: 0n };

/** Loops further out than this are not asked. */
const DEEPEST_NEST = 6;

/** Which operand is the smaller, and by how much at least. */
const COMPARISONS: Partial<Record<Operation, readonly [number, bigint]>> = {
  lt: [0, 1n],
  le: [0, 0n],
  gt: [1, 1n],
  ge: [1, 0n],
};

function largest(width: number | bigint): Term {
  return { offset: (1n << BigInt(width)) - 1n };
}

function plus({ register, offset }: Term, more: bigint): Term {
  return { register, offset: offset + more };
}

export class Ordering {
  constructor(readonly known: readonly Inequality[] = []) {}

  private isAtMost(low: Term, high: Term): boolean {
    const terms = [low, high, ...this.known.flatMap((each) => [each.low, each.high])];
    const ranges = [...new Set(terms.flatMap(({ register }) => register ?? []))].flatMap((register) => [
      { low: ZERO, high: { register, offset: 0n } },
      { low: { register, offset: 0n }, high: largest(register.parameters[0]) },
    ]);
    const all: Inequality[] = [...this.known, ...ranges];
    // For each register, the least offset at which it is known to reach `low`. This is Bellman and Ford's search.
    const reaches = new Map([[low.register, low.offset]]);
    for (let round = 0; round <= ranges.length / 2; round++)
      for (const each of all) {
        const [from, best] = [reaches.get(each.low.register), reaches.get(each.high.register)];
        const offset = from === undefined ? undefined : from - each.low.offset + each.high.offset;
        if (offset !== undefined && (best === undefined || offset < best)) reaches.set(each.high.register, offset);
      }
    const needed = reaches.get(high.register);
    return needed !== undefined && needed <= high.offset;
  }

  /** A value as a term, if the logic that makes it is sure not to wrap or to cut a bit off. */
  termOf(node: Node): Term | undefined {
    if (node.kind === "register") return { register: node.cell, offset: 0n };
    const constant = literalOf(node);
    if (constant !== undefined) return { offset: constant };
    const operation = node.kind === "logic" ? node.operation : undefined;
    const [left, right] =
      operation === "add" && literalOf(node.inputs[0]) !== undefined ? node.inputs.toReversed() : node.inputs;
    const isSum = operation === "add" || operation === "subtract";
    const more = isSum ? literalOf(right) : operation === "pad" || operation === "slice" ? 0n : undefined;
    const inner = more === undefined ? undefined : this.termOf(left);
    const term = inner && plus(inner, operation === "subtract" ? -(more as bigint) : (more as bigint));
    return term && this.isAtMost(ZERO, term) && this.isAtMost(term, largest(node.width)) ? term : undefined;
  }

  /** Whether two values differ in every iteration. */
  mustDiffer(first: Node, second: Node): boolean {
    const [one, other] = [this.termOf(first), this.termOf(second)];
    return !!one && !!other && (this.isAtMost(plus(one, 1n), other) || this.isAtMost(plus(other, 1n), one));
  }

  /** With the knowledge that `condition` holds. */
  given(condition: Node | undefined): Ordering {
    const comparison = condition?.kind === "logic" && condition.operation && COMPARISONS[condition.operation];
    if (!comparison) return this;
    const [smaller, larger] = [condition.inputs[comparison[0]], condition.inputs[1 - comparison[0]]];
    const [low, high] = [this.termOf(smaller) ?? ZERO, this.termOf(larger) ?? largest(larger.width)];
    return new Ordering([...this.known, { low: plus(low, comparison[1]), high }]);
  }
}

export function orderingAt(loop: Place, places: Places, depth = 0): Ordering {
  const { outer } = loop;
  const holdsStill = ({ register }: Term, from: number): boolean =>
    !register || !places.isWritten(register, from, loop);
  const around = new Ordering(
    outer && depth < DEEPEST_NEST
      ? orderingAt(outer, places, depth + 1).known.filter(({ low, high }) =>
          [low, high].every((term) => holdsStill(term, outer.index)),
        )
      : [],
  );
  const tested = around.given(places.conditionOf(loop));
  const compared = tested.known.slice(around.known.length).flatMap(({ low, high }) => [low, high]);
  const trends = compared.flatMap(({ register }): Inequality[] => {
    const counter = register && places.counterOf(loop, register);
    const [first, next] = counter ? [around.termOf(counter.first), tested.termOf(counter.next)] : [];
    if (!counter || !first || !next || next.register !== register || !holdsStill(first, counter.setAt)) return [];
    const now = { register, offset: 0n };
    return [next.offset > 0n ? { low: first, high: now } : { low: now, high: first }];
  });
  return new Ordering([...tested.known, ...trends]);
}
