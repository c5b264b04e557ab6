/** The operations that an iteration must do, and the order that memories put on them. */
import type { WhyNot } from "../../../diagnostics/remark.js";
import { append } from "../../../ir/collections.js";
import type { Cell } from "../../../ir/program.js";
import { mayAlias, type Stride, strideOf } from "./aliasing.js";
import type { Promoted } from "./contents.js";
import {
  addressOf,
  isAccess,
  isConditional,
  isLogic,
  isSameAddress,
  type Node,
  neededBy,
  type OnCell,
} from "./operations.js";
import type { Ordering } from "./ordering.js";
import type { Trace } from "./trace.js";

/** `later`, in the iteration that is `distance` on, must come at least a cycle after `earlier`. */
export interface Dependence {
  readonly earlier: OnCell;
  readonly later: OnCell;
  readonly distance: number;
}

export interface Iteration {
  /** What has to be given a cycle, with inputs before their users. */
  readonly operations: readonly OnCell[];
  /** The values that are the same in every iteration. */
  readonly invariants: ReadonlySet<Node>;
  /** The commit of each register that changes. */
  readonly commits: ReadonlyMap<Cell, OnCell>;
  /** Those of the commits on which it depends whether the loop goes on. */
  readonly deciding: ReadonlySet<Node>;
  readonly accesses: ReadonlyMap<Cell, readonly OnCell[]>;
  readonly dependences: readonly Dependence[];
  readonly promoted: Promoted;
}

const MOST_OPERATIONS = 120;

/** At a longer one, overlapping gains little, and the search for a schedule grows slow. */
export const LONGEST_INTERVAL = 32;

/** Accesses that cannot meet within this many iterations are taken to meet just after. */
const FARTHEST = 32;

function dependencesAmong(accesses: readonly OnCell[], growth: Stride): Dependence[] {
  return accesses.flatMap((earlier) =>
    accesses.flatMap((later) => {
      if (earlier === later || (earlier.kind === "load" && later.kind === "load")) return [];
      let distance = earlier.id < later.id ? 0 : 1;
      while (distance < FARTHEST && !mayAlias(addressOf(earlier), addressOf(later), distance, growth)) distance++;
      return [{ earlier, later, distance }];
    }),
  );
}

/** `condition` is the loop's, at the start. `isReadLater` tells whether anything outside the loop reads a register. */
export function iterationOf(
  trace: Trace,
  condition: Node | undefined,
  isReadLater: (register: Cell) => boolean,
  whyNot?: WhyNot,
): Iteration | undefined {
  if (trace.obstacles.length > 0) return whyNot?.(trace.obstacles[0]);
  const { stores, written, promoted } = trace.contents;
  const changes = new Map<Cell, OnCell>();
  for (const [cell, { node, origin }] of written)
    if (node !== trace.values.initial(cell))
      changes.set(cell, trace.values.add({ kind: "commit", cell, width: 0, inputs: [node], origin }));
  const commitOf = (node: Node): OnCell | undefined => (node.kind === "register" ? changes.get(node.cell) : undefined);
  const tested = neededBy(condition ? [condition] : []);
  if (tested.some(({ kind }) => kind === "load" || kind === "unknown"))
    return whyNot?.("its condition depends on more than registers");
  const deciding = new Set(tested.flatMap((node) => commitOf(node) ?? []));
  const lasting = [...changes.values()].filter(({ cell }) => promoted.has(cell) || isReadLater(cell));
  const nodes = neededBy([...stores, ...lasting, ...deciding, ...[...promoted.values()].flat()], commitOf);
  const invariants = new Set<Node>();
  const operations: OnCell[] = [];
  const accesses = new Map<Cell, OnCell[]>();
  for (const node of nodes) {
    if (node.kind === "unknown") return whyNot?.(node.reason);
    const isInvariant = isLogic(node)
      ? node.inputs.every((input) => invariants.has(input))
      : node.kind === "register" && !commitOf(node);
    if (node.kind === "fixed" || isInvariant) invariants.add(node);
    else if (node.kind !== "register") operations.push(node);
    if (isAccess(node)) append(accesses, node.cell, node);
  }
  const isCrowded = [...accesses.values()].some(({ length }) => length > LONGEST_INTERVAL);
  if (operations.length > MOST_OPERATIONS || isCrowded) return whyNot?.("its body is too long");
  const growth: Stride = (node) => {
    const commit = commitOf(node);
    return invariants.has(node) ? 0n : commit && strideOf(commit.cell, commit.inputs[0]);
  };
  return {
    operations,
    invariants,
    commits: new Map(operations.filter(({ kind }) => kind === "commit").map((commit) => [commit.cell, commit])),
    deciding,
    accesses,
    dependences: [...accesses.values()].flatMap((each) => dependencesAmong(each, growth)),
    promoted,
  };
}

/** For each memory, a word that the loop writes at a fixed address, and that no access by another address can meet. */
export function promotableWords({ accesses, invariants }: Iteration, ordering: () => Ordering): Promoted {
  const words = new Map<Cell, readonly Node[]>();
  for (const [memory, all] of accesses) {
    const isPromotable = (word: readonly Node[]): boolean => {
      const meets = (access: OnCell): boolean => isSameAddress(addressOf(access), word);
      const misses = (access: OnCell): boolean =>
        !mayAlias(addressOf(access), word) ||
        addressOf(access).some((index, dimension) => ordering().mustDiffer(index, word[dimension]));
      return (
        word.every((index) => invariants.has(index)) &&
        // Otherwise its address may be no address at all.
        all.some((access) => meets(access) && !isConditional(access)) &&
        all.every((access) => meets(access) || misses(access))
      );
    };
    const word = all.flatMap((access) => (access.kind === "store" ? [addressOf(access)] : [])).find(isPromotable);
    if (word) words.set(memory, word);
  }
  return words;
}
