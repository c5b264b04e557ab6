/** Whether two addresses can be the same, in one iteration or some iterations apart. */
import type { Cell } from "../../../ir/program.js";
import { literalOf, type Node } from "./operations.js";

/** A constant plus a multiple of each of some values, modulo 2 to the power of its width. */
interface Linear {
  readonly constant: bigint;
  readonly terms: ReadonlyMap<Node, bigint>;
}

/** How much a value grows from one iteration to the next, or undefined if that is not constant. */
export type Stride = (node: Node) => bigint | undefined;

const known = new WeakMap<Node, Linear>();

function combined(left: Linear, right: Linear, sign: bigint, width: number): Linear {
  const terms = new Map(left.terms);
  for (const [node, factor] of right.terms) {
    const sum = BigInt.asUintN(width, (terms.get(node) ?? 0n) + sign * factor);
    if (sum === 0n) terms.delete(node);
    else terms.set(node, sum);
  }
  return { constant: BigInt.asUintN(width, left.constant + sign * right.constant), terms };
}

function findLinear(node: Node): Linear {
  const constant = literalOf(node);
  if (constant !== undefined) return { constant, terms: new Map() };
  const operation = node.kind === "logic" ? node.operation : undefined;
  const [left, right] = node.inputs;
  if (operation === "add" || operation === "subtract")
    return combined(linearOf(left), linearOf(right), operation === "add" ? 1n : -1n, node.width);
  // Low bits depend only on low bits. Padding is not linear, since it shows whether a sum has wrapped.
  if (operation === "slice" && node.width <= left.width)
    return combined({ constant: 0n, terms: new Map() }, linearOf(left), 1n, node.width);
  return { constant: 0n, terms: new Map([[node, 1n]]) };
}

function linearOf(node: Node): Linear {
  const linear = known.get(node) ?? findLinear(node);
  known.set(node, linear);
  return linear;
}

/** `second` less `first`, if that is a constant. */
function offsetBetween(first: Node, second: Node): bigint | undefined {
  const { constant, terms } = combined(linearOf(second), linearOf(first), -1n, first.width);
  return terms.size === 0 ? constant : undefined;
}

/** How much more `next` is than what a register holds, if that is a constant. */
export function strideOf(register: Cell, next: Node): bigint | undefined {
  const { constant, terms } = linearOf(next);
  const [[term, factor] = [], other] = terms;
  return term?.kind === "register" && term.cell === register && factor === 1n && !other ? constant : undefined;
}

function unpadded(node: Node): Node {
  const [input] = node.inputs;
  return node.kind === "logic" && node.operation === "pad" && input.width <= node.width ? input : node;
}

function mustDiffer(earlier: Node, later: Node, distance: number, growth: Stride): boolean {
  const [first, second] =
    unpadded(earlier).width === unpadded(later).width ? [unpadded(earlier), unpadded(later)] : [earlier, later];
  let offset = offsetBetween(first, second);
  for (const [node, factor] of distance > 0 ? linearOf(second).terms : []) {
    const stride = growth(node);
    offset = offset === undefined || stride === undefined ? undefined : offset + factor * stride * BigInt(distance);
  }
  return offset !== undefined && BigInt.asUintN(first.width, offset) !== 0n;
}

/** Whether `later`, taken `distance` iterations on, can be the word that `earlier` is. */
export function mayAlias(
  earlier: readonly Node[],
  later: readonly Node[],
  distance = 0,
  growth: Stride = () => undefined,
): boolean {
  return !earlier.some((index, dimension) => mustDiffer(index, later[dimension], distance, growth));
}
