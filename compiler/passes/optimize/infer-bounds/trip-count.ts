/** The arithmetic of a counter that is compared with a constant. */
import type { Operation } from "../../../ir/primitive-table.js";
import type { Cell } from "../../../ir/program.js";
import { literalOf, type Node } from "../pipeline-loops/operations.js";

export interface CounterTest {
  readonly counter: Cell;
  readonly width: number;
  readonly limit: bigint;
  readonly isSigned: boolean;
  /** Whether it holds while the counter is below the limit, at it, and above it. */
  readonly holds: readonly boolean[];
}

/** A longer loop would need a wide counter of cycles to be static, and gain nothing by it. */
const MOST_TRIPS = 1n << 20n;

const [BELOW, ABOVE, DIFFERENT] = [
  [true, false, false],
  [false, false, true],
  [true, false, true],
];
const [AT_MOST, AT_LEAST] = [ABOVE, BELOW].map((opposite) => opposite.map((holds) => !holds));

const UNSIGNED: Partial<Record<Operation, readonly boolean[]>> = {
  lt: BELOW,
  gt: ABOVE,
  le: AT_MOST,
  ge: AT_LEAST,
  neq: DIFFERENT,
};
const SIGNED: typeof UNSIGNED = { "signed-lt": BELOW, "signed-gt": ABOVE, "signed-le": AT_MOST, "signed-ge": AT_LEAST };

export function counterTestOf(condition: Node): CounterTest | undefined {
  if (condition.kind === "register")
    return { counter: condition.cell, width: condition.width, limit: 0n, isSigned: false, holds: DIFFERENT };
  const operation = condition.kind === "logic" ? condition.operation : undefined;
  const holds = operation && (UNSIGNED[operation] ?? SIGNED[operation]);
  if (!holds) return undefined;
  const isSwapped = condition.inputs[1].kind === "register";
  const [counter, other] = isSwapped ? condition.inputs.toReversed() : condition.inputs;
  const limit = literalOf(other);
  if (counter.kind !== "register" || limit === undefined) return undefined;
  const isSigned = operation in SIGNED;
  return {
    counter: counter.cell,
    width: counter.width,
    limit,
    isSigned,
    holds: isSwapped ? holds.toReversed() : holds,
  };
}

/** How many of `first`, `first + stride` and so on pass the test before one fails, if that is before the counter wraps. */
export function tripsUntilFalse(
  { width, limit, isSigned, holds }: CounterTest,
  first: bigint,
  stride: bigint,
): number | undefined {
  const fitted = (value: bigint): bigint => (isSigned ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
  const [from, to, step] = [fitted(first), fitted(limit), BigInt.asIntN(width, stride)];
  const passes = (value: bigint): boolean => holds[value < to ? 0 : value === to ? 1 : 2];
  if (!passes(from)) return 0;
  // The answer can change only on reaching the limit, or on stepping over it.
  const reaching = (to - from) / step;
  const trips = [reaching, reaching + 1n].find((count) => count > 0n && !passes(from + count * step));
  const last = from + (trips ?? 0n) * step;
  return trips !== undefined && trips <= MOST_TRIPS && fitted(last) === last ? Number(trips) : undefined;
}
