import { isStatic } from "../ir/control.js";
import { outlineOf } from "../ir/outline.js";
import type { Component } from "../ir/program.js";
import { foldControl } from "../ir/traverse.js";
import type { EffectAnalysis } from "./effects.js";

/** Each cell that a statement uses, and whether it may write it. */
export type Accesses = Map<string, boolean>;

/**
 * Joins `parts`, and tells `onConflict` of each cell that one of them writes and another uses. It uses them up: the
 * smaller are poured into the largest, which keeps deep nests near linear.
 */
export function mergeAccesses(parts: readonly Accesses[], onConflict?: (cell: string) => void): Accesses {
  const merged = parts.reduce((largest, part) => (part.size > largest.size ? part : largest));
  for (const part of parts) {
    if (part === merged) continue;
    part.forEach((isWritten, cell) => {
      const wasWritten = merged.get(cell);
      if (wasWritten !== undefined && (wasWritten || isWritten)) onConflict?.(cell);
      merged.set(cell, isWritten || wasWritten === true);
    });
  }
  return merged;
}

/**
 * The cells that one arm of a dynamic `par` writes while another uses them. Arms talk through such cells, as do two
 * components that were wired to each other before they were inlined.
 */
export function cellsSharedByThreads({ control }: Component, effects: EffectAnalysis): Set<string> {
  const shared = new Set<string>();
  if (!outlineOf(control).blocks.some((block) => block.kind === "par" && !isStatic(block))) return shared;
  const share = (cell: string): unknown => shared.add(cell);
  foldControl<Accesses>(control, (node, below) => {
    if (node.kind === "seq" || node.kind === "par")
      return mergeAccesses([new Map(), ...below], node.kind === "par" && !isStatic(node) ? share : undefined);
    const { reads, occupies } = effects.of(node);
    const own: Accesses = new Map();
    for (const cell of reads) own.set(cell, false);
    for (const cell of occupies) own.set(cell, true);
    return mergeAccesses([own, ...below]);
  });
  return shared;
}
