import { Attribute } from "../ir/attribute-table.js";
import { numberAttribute } from "../ir/attributes.js";
import { append } from "../ir/collections.js";
import { type Control, childrenOf, isNothing } from "../ir/control.js";
import { outlineOf } from "../ir/outline.js";
import { foldControl } from "../ir/traverse.js";

/** Threads that wait for each other. Each is listed by its `@sync` statements, of which it reaches one at a time. */
export interface Barrier {
  readonly id: number;
  readonly threads: readonly (readonly Control[])[];
}

/** For each barrier number still open below a statement, its threads there. */
type OpenBarriers = Map<number, Control[][]>;

export function barrierId(node: Control): number | undefined {
  return node.kind === "empty" ? numberAttribute(node.attributes, Attribute.sync) : undefined;
}

/**
 * Finds who waits for whom. A barrier belongs to the innermost `par` that has it in two arms or more, where a `par`
 * directly inside another counts as part of it. One that no other thread shares has a single thread.
 */
export function findBarriers(control: Control): Barrier[] {
  const barriers: Barrier[] = [];
  if (outlineOf(control).empties.every(isNothing)) return barriers;
  const close = (open: OpenBarriers, fewestThreads: number): void => {
    for (const [id, threads] of open) {
      if (threads.length < fewestThreads) continue;
      barriers.push({ id, threads });
      open.delete(id);
    }
  };
  const outermost = foldControl<OpenBarriers | undefined>(control, (node, below) => {
    const id = barrierId(node);
    if (id !== undefined) return new Map([[id, [[node]]]]);
    if (below.every((open) => open === undefined)) return undefined;
    const isWrapper = node.kind === "seq" && node.children.filter((child) => !isNothing(child)).length === 1;
    const merged: OpenBarriers = new Map();
    childrenOf(node).forEach((_, index) => {
      const open = below[index] ?? new Map<number, Control[][]>();
      if (node.kind !== "par" && !isWrapper) close(open, 2);
      for (const [number, threads] of open) {
        const sameThread = node.kind === "par" ? undefined : merged.get(number)?.[0];
        for (const thread of threads) {
          if (sameThread) for (const statement of thread) sameThread.push(statement);
          else append(merged, number, thread);
        }
      }
    });
    return merged;
  });
  if (outermost) close(outermost, 1);
  return barriers;
}
