/** Mutants of infer-bounds and pipeline-loops. */
import type { Rows } from "./rows.js";

export const IN_LOOP_PASSES: Rows = {
  "passes/optimize/infer-bounds/trip-count.ts": [
    ["a comparison with the constant first is turned round", "isSwapped ? holds.toReversed() : holds", "holds"],
    ["a count ends before its counter wraps", " && fitted(last) === last", ""],
  ],
  "passes/optimize/pipeline-loops/aliasing.ts": [
    ["addresses wrap", "BigInt.asUintN(first.width, offset) !== 0n", "offset !== 0n"],
    ["an index moves between iterations", "distance > 0 ? linearOf(second).terms : []", "[] as [Node, bigint][]"],
    ["a difference is not a sum", 'operation === "add" ? 1n : -1n', "1n"],
  ],
  "passes/optimize/pipeline-loops/contents.ts": [
    [
      "a store may replace a word that is at hand",
      "!mayAlias(word.address, address)",
      "!isSameAddress(word.address, address)",
    ],
    [
      "a write in a branch may not happen",
      "values.select(cell, outcome, first, second)",
      "whenTrue.has(cell) ? first : second",
    ],
    [
      "an access in a branch may not happen",
      "const branches = leaf?.branches ?? [];",
      "const branches: Branch[] = [];",
    ],
    ["a word from a branch is not at hand after it", "word.branch?.test !== branch.test", "Boolean(word)"],
    ["a promoted word's store in a branch may not happen", "leaf?.node, leaf?.branches", "leaf?.node"],
    ["a result from a branch is not known after it", "if (branch) this.forkOf(branch).started.add(name);", ""],
  ],
  "passes/optimize/pipeline-loops/flatten.ts": [
    ["a flattened nest starts its row once more", " || isReadLater(cell)", ""],
  ],
  "passes/optimize/pipeline-loops/iteration.ts": [
    ["a register that is read after the loop is written", " || isReadLater(cell)", ""],
    ["no other address meets a promoted word", "meets(access) || misses(access)", "Boolean(access && misses)"],
    ["a promoted word's address holds still", "word.every((index) => invariants.has(index)) &&", ""],
    ["a promoted word's address is in range", " && !isConditional(access)", ""],
  ],
  "passes/optimize/pipeline-loops/kernel.ts": [
    ["a copy is taken in its value's last cycle", "this.inSlot(schedule.heldUntil(node))", "ALWAYS"],
  ],
  "passes/optimize/pipeline-loops/later-readers.ts": [
    ["logic may bring a result to a later reader", "(resultsBehind.get(cell) ?? [])", "[]"],
  ],
  "passes/optimize/pipeline-loops/modulo-schedule.ts": [
    ["a memory keeps order between iterations", "distance > 0 && this.timeOf(later) < first", "false"],
    ["a register is read after the last iteration wrote it", "this.readyAt(input) > this.timeOf(node))", "false)"],
    ["the next access replaces a word that was read", "return time + Math.min(...gaps);", "return time + interval;"],
    ["a memory keeps order within an iteration", "distance > 0 || this.timeOf(earlier) <= time", "true"],
    ["the condition holds still through the first stage", "[commit, this.interval - 1]", "[commit, 0]"],
  ],
  "passes/optimize/pipeline-loops/operations.ts": [
    [
      "accesses share a cycle only in opposite branches",
      "second.outcomes?.[at] === !outcome",
      "second.outcomes?.[at] !== undefined",
    ],
  ],
  "passes/optimize/pipeline-loops/ordering.ts": [
    ["a counter may reach an inclusive limit", "le: [0, 0n]", "le: [0, 1n]"],
    ["a sum may wrap", "this.isAtMost(ZERO, term) && this.isAtMost(term, largest(node.width))", "true"],
    ["an outer loop's counter may have been stepped", "holdsStill(term, outer.index)", "Boolean(term)"],
    ["a falling counter stays below its start", "next.offset > 0n", "true"],
    ["a counter starts at its first value", "{ low: first, high: now }", "{ low: plus(first, 1n), high: now }"],
  ],
  "passes/optimize/pipeline-loops/places.ts": [
    ["a counter is stepped in every iteration", "step?.region !== loop.index + 1", "!step || step.index >= loop.end"],
    ["a counter is set on every way into the loop", "start?.region !== loop.region ||", "!start ||"],
    ["a counter has one writer in the loop", "other && other.index < loop.end", "other && !loop"],
  ],
  "passes/optimize/pipeline-loops/planner.ts": [
    ["a result may be read after its loop", "keptResults.has(cell)", "!keptResults && cell"],
  ],
  "passes/optimize/pipeline-loops/timeline.ts": [
    ["a loop that is watched keeps its order", "if (isObservable(own, exposure)) return", "if (!exposure) return"],
  ],
};
