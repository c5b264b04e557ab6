/** The order in which a queue gives its values back, from a name or from a tree. */
import { describe } from "../../builder/site.js";
import { suggestName } from "../../diagnostics/nearest-name.js";
import { times } from "../counting.js";

/** A tree as users write it. The names in a leaf are ignored. */
export type PolicyTree =
  | { readonly FIFO: readonly string[] }
  | { readonly RR: readonly PolicyTree[] }
  | { readonly Strict: readonly PolicyTree[] };

export interface Arbiter {
  readonly kind: "rr" | "strict";
  readonly flows: readonly Policy[];
  /** The largest value of each flow but the last, which takes the rest. */
  readonly bounds: readonly number[];
  /** The flows by priority, where that is not their own order. */
  readonly order?: readonly number[];
}

export type Policy = { readonly kind: "fifo" } | Arbiter;

/** Says what is wrong with the policy. */
type Refuse = (problem: string, help?: string) => never;

const [MOST_FLOWS, MOST_DEPTH] = [256, 32];
/** The flows of the root share out the values up to this. */
const RANGE = 400;
const FIFO: Policy = { kind: "fifo" };
const LEAF: PolicyTree = { FIFO: [] };
const UNEVEN_BOUNDS: Readonly<Record<number, readonly number[]>> = {
  6: [66, 100, 200, 220, 300],
  7: [50, 100, 150, 200, 250, 300],
};

const leaves = (count: number): PolicyTree[] => times(count, () => LEAF);
const TWO_LEVELS: PolicyTree = { RR: [{ RR: leaves(2) }, LEAF] };
const TREES = new Map<string, PolicyTree>([
  ["fifo", LEAF],
  ["pifo", { RR: leaves(2) }],
  ["pifo_tree", TWO_LEVELS],
  ["sdn", TWO_LEVELS],
  ["complex_tree", { RR: [{ Strict: leaves(3) }, { RR: leaves(3) }, { Strict: leaves(2) }] }],
]);

function fromTree(root: unknown, refuse: Refuse): Policy {
  let flowsLeft = MOST_FLOWS;
  const read = (node: unknown, low: number, high: number, depth: number): Policy => {
    const entries = typeof node === "object" && node !== null ? Object.entries(node) : [];
    const [[key, children] = []] = entries;
    if (entries.length !== 1 || !Array.isArray(children) || !["FIFO", "RR", "Strict"].includes(key ?? "")) {
      const found =
        entries.length === 0 ? describe(node) : `a node with ${entries.map(([name]) => name).join(" and ")}`;
      refuse(`holds ${found}`, "a node has one key, FIFO, RR or Strict, whose value is an array");
    }
    if (key === "FIFO") return --flowsLeft < 0 ? refuse(`has more than ${MOST_FLOWS} flows`) : FIFO;
    if (children.length === 0) refuse(`has a node ${key} with no flows`);
    if (depth > MOST_DEPTH) refuse(`is more than ${MOST_DEPTH} levels deep`);
    const share = Math.floor((high - low) / children.length);
    const edges = [...children.map((_, index) => low + share * index), high];
    const flows = children.map((child, index) => read(child, edges[index], edges[index + 1], depth + 1));
    return { kind: key === "RR" ? "rr" : "strict", flows, bounds: edges.slice(1, -1) };
  };
  return read(root, 0, RANGE, 1);
}

export const HEAP = "stable_binheap";
export const POLICY_NAMES = [...TREES.keys(), "rr_Nflow", "strict_Nflow", "strict_order", HEAP];

export function readPolicy(given: unknown, refuse: Refuse): Policy | typeof HEAP {
  if (typeof given !== "string") return fromTree(given, refuse);
  // These differ from the plain ones only in how another generator builds them.
  const name = given.replace(/^binheap\//, "");
  if (name === HEAP) return HEAP;
  if (name === "strict_order") return { ...(fromTree({ Strict: leaves(3) }, refuse) as Arbiter), order: [2, 0, 1] };
  const [, kind, digits] = /^(rr|strict)_([1-9]\d*)flow$/.exec(name) ?? [];
  if (!kind)
    return fromTree(TREES.get(name) ?? refuse(`cannot be ${describe(given)}`, suggestName(name, POLICY_NAMES)), refuse);
  const count = Math.min(Number(digits), MOST_FLOWS + 1);
  const even = fromTree({ [kind === "rr" ? "RR" : "Strict"]: leaves(count) }, refuse) as Arbiter;
  return { ...even, bounds: UNEVEN_BOUNDS[count] ?? even.bounds };
}
