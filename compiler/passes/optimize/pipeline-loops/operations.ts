/** One iteration of a loop as a graph of operations on values, with no registers between them and no schedule. */
import type { Atom } from "../../../ir/atoms.js";
import type { Control } from "../../../ir/control.js";
import type { Operation } from "../../../ir/primitive-table.js";
import type { Cell } from "../../../ir/program.js";

interface Numbered {
  /** An operation's inputs have lower numbers, and accesses to a memory are numbered in program order. */
  readonly id: number;
  readonly width: number;
  readonly inputs: readonly Node[];
}

/** A literal, or a port that holds still while the loop runs. */
export interface Fixed extends Numbered {
  readonly kind: "fixed";
  readonly atom: Atom;
}

/** A value that cannot be followed. A loop that needs one is left alone. */
export interface Unknown extends Numbered {
  readonly kind: "unknown";
  readonly reason: string;
  /** The cell, if the value is a result that it was left with. */
  readonly leftIn?: string;
}

/**
 * A `register` is what that cell held when the iteration began, and a `commit` gives it its value for the next. The
 * cell of both may also be a memory, one word of which is kept in a register. A `store`'s last input is its data.
 * A `select` gives a register's value after a branch, from the condition and the values for true and false.
 */
export interface OnCell extends Numbered {
  readonly kind: "register" | "commit" | "logic" | "select" | "multiply" | "load" | "store";
  readonly cell: Cell;
  readonly operation?: Operation;
  /** For an access that stands in branches, the values that its first inputs, their conditions, must have. */
  readonly outcomes?: readonly boolean[];
  /** The statement that it comes from. */
  readonly origin?: Control;
}

export type Node = Fixed | Unknown | OnCell;

export function literalOf(node: Node): bigint | undefined {
  return node.kind === "fixed" && node.atom.kind === "literal" ? node.atom.value : undefined;
}

/** Whether its value follows from its inputs within a cycle. */
export function isLogic(node: Node): boolean {
  return node.kind === "logic" || node.kind === "select";
}

export function isAccess(node: Node): node is OnCell {
  return node.kind === "load" || node.kind === "store";
}

export function addressOf(access: OnCell): readonly Node[] {
  return access.inputs.slice(access.outcomes?.length, access.kind === "store" ? -1 : undefined);
}

export function isConditional({ outcomes = [] }: OnCell): boolean {
  return outcomes.length > 0;
}

/** Whether two accesses never both happen in one iteration. */
export function areExclusive(first: OnCell, second: OnCell): boolean {
  const opposes = (outcome: boolean, at: number): boolean =>
    first.inputs[at] === second.inputs[at] && second.outcomes?.[at] === !outcome;
  return first.outcomes?.some(opposes) ?? false;
}

export function isSameAddress(first: readonly Node[], second: readonly Node[]): boolean {
  return first.every((index, dimension) => index === second[dimension]);
}

/** The nodes that `roots` need, in order. `also` gives any that a node needs beside its inputs. */
export function neededBy(roots: Iterable<Node>, also?: (node: Node) => Node | undefined): Node[] {
  const needed = new Set(roots);
  for (const node of needed) {
    for (const input of node.inputs) needed.add(input);
    needed.add(also?.(node) ?? node);
  }
  return [...needed].sort((a, b) => a.id - b.id);
}
