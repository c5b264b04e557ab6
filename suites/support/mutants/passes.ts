/** Mutants of the passes, except those for loops. */
import type { Rows } from "./rows.js";

export const IN_PASSES: Rows = {
  "passes/fsm-states.ts": [
    [
      "an assignment keeps its own guard in a state",
      "withGuard(assignment, anyOf(guards))",
      "withGuard(assignment, allOf([]))",
    ],
  ],
  "passes/compile/static-machines.ts": [
    [
      "a loop with a static body keeps running without a gap",
      ": withAttribute(node, Attribute.back_to_back);",
      ": node;",
    ],
    [
      "a dynamic component that is one machine ignores go at done",
      "restartsAtOnce(component) ? ALWAYS : not(looped.out)",
      "ALWAYS",
    ],
  ],
  "passes/compile/compile-static/pauses.ts": [
    ["a counter pauses only while nothing else changes", " && following.get(start) === end", ""],
    [
      "a group that ends in a pause is done at the end of it",
      "return pause ? and(inside, this.isOver(pause)) : inside;",
      "return inside;",
    ],
  ],
  "passes/optimize/uniquefy-enables.ts": [
    ["a group whose holes others name is not copied", "this.fixed.has(original) || ", ""],
  ],
  "passes/call-groups.ts": [
    [
      "a group that drives other state is no mere call",
      "return body.every(isHelper) ? done.parent : undefined;",
      "return done.parent;",
    ],
    ["a guarded argument goes through a wire", "drivers.length === 1 && isAlways(guard)", "drivers.length === 1"],
  ],
  "passes/hoisting.ts": [
    ["a cell that others use is copied", "users.get(cell.name) !== group.name", "false"],
    ["a with group that something else counts on stays", " || exposedCells(component).has(cell)", ""],
    ["guards that may overlap are not left on", " || mayConflict(group.assignments)", ""],
    ["a with group that drives state stays", "scope.prototype(target.parent).isComb && ", ""],
  ],
  "passes/replaced-groups.ts": [["a replaced group stays while something uses it", " && !used.has(group.name)", ""]],
  "passes/optimize/add-guard.ts": [["the guard covers the whole group", "during(0, latency)", "during(0, 1)"]],
  "passes/optimize/cell-share.ts": [
    ["a cell that keeps a value from the last call is not shared", ' && (kind === "comb" || !range.isLiveIn)', ""],
    ["only cells with the same parameters are shared", "cell.parameters}", '""}'],
  ],
  "passes/optimize/cell-share/allocate.ts": [
    [
      "a cell is free only after its last use",
      "byEnd[ended].end < range.start",
      "byEnd[ended].start < range.start && byEnd[ended].end <= range.start + 1",
    ],
  ],
  "passes/optimize/cell-share/candidates.ts": [
    ["a cell with a continuous driver is not shared", "    exclude(target);\n", ""],
    [
      "a cell that is watched continuously is not shared",
      "  for (const port of wiring.upstream(sinks)) exclude(port);\n",
      "",
    ],
    ["a ref or external cell is not shared", "isPinned(cell) || cell", "cell"],
  ],
  "passes/optimize/collapse-control.ts": [
    [
      "a block merges only into one of its own kind",
      "child.kind === node.kind && ",
      '(child.kind === "seq" || child.kind === "par") && ',
    ],
    ["a static block keeps its timing inside a dynamic one", "isStatic(child) === isStatic(node) && ", ""],
    ["only a repeat of one iteration becomes its body", "node.count === 1 && ", ""],
    ["an if with only an else branch stays", " && isNothing(node.whenFalse)", ""],
  ],
  "passes/optimize/comb-prop.ts": [
    ["a guarded wire is not forwarded", "wires.has(target.parent) && isAlways(guard)", "wires.has(target.parent)"],
    [
      "a wire that is passed by ref stays",
      "    for (const node of invokesIn(component)) for (const [, cell] of node.refs) wires.delete(cell);\n",
      "",
      "a cell that control names is never bypassed, and a callee cannot drive a wire while an unguarded driver does",
    ],
    ["a wire with another reader is not bypassed", "reads.get(source.parent) === 1 && ", ""],
    ["a watched wire stays in the cone of done", "!cone.has(each) || !isOnShow(each)", "true"],
  ],
  "passes/optimize/compile-fast.ts": [
    [
      "a static copy takes as long as its group",
      "draft.addStaticGroup(name, form.latency,",
      "draft.addStaticGroup(name, form.latency + 1,",
    ],
  ],
  "passes/optimize/constant-port-prop.ts": [
    ["a group that stays on at done sees it high", "group.attributes.has(Attribute.early_done)", "false"],
    ["a group that another starts may see done high", " && !started.has(group.name)", ""],
  ],
  "passes/optimize/dead-assign-removal.ts": [
    ["what a condition or an argument reads is live", "  roots.forEach(markLive);\n", ""],
    ["only a comparison that fails makes a guard impossible", '"<=": a <= b', '"<=": a < b'],
    ["logic that only the control reads is live", "[...cellsInControl(component)]", "[]"],
    ["assignments to a ref cell are live", " && !isPinned(cell)", ""],
  ],
  "passes/optimize/dead-cell-removal.ts": [
    ["a cell that control names is live", " || kept.has(name)", ""],
    ["a ref or external cell is live", " && !isPinned(cell)", ""],
  ],
  "passes/optimize/dead-group-removal.ts": [
    [
      "a group that is used stays",
      "used.has(group.name) ? group",
      'used.has(group.name) && group.kind !== "comb" ? group',
    ],
  ],
  "passes/optimize/group2seq.ts": [
    [
      "a group that an observer can see is not split",
      "isObservable(facts.effects(component).of(enable(group)), facts.observers.of(component))",
      "false",
    ],
    [
      "every assignment belongs to one half",
      "  if (!body.every((each) => early.assignments.has(each) || late.assignments.has(each))) return undefined;\n",
      "",
    ],
    ["a cell that reads itself must not lose its second run", " || readsItself", ""],
  ],
  "passes/optimize/infer-data-path.ts": [
    ["a cell that is used with an undriven input keeps its zeros", "...checker.reliesOnZero, ", ""],
    ["a cell that control names keeps its zeros", "...cellsInControl(component), ", ""],
  ],
  "passes/optimize/inline/expansion.ts": [
    ["calls with different ref cells get different copies", "[...site.refs, ...[", "[...["],
    ["an input that the caller drives comes from its wire", "wired.has(port.name) ? this", "false ? this"],
  ],
  "passes/optimize/inline/feasibility.ts": [
    ["a call with a with group is not inlined", "site.combGroup !== undefined", "false"],
    ["a port that is both bound and wired is not inlined", "wired.has(name) || isHandshake(name)", "isHandshake(name)"],
    ["logic on arguments that reaches state is not left on", "reachesFurther || ", ""],
    ["a component that reads its own go is not inlined", "!hasMovableControl(callee)", "false"],
    ["an instance that is passed by ref stays", " || uses.passed.has(cell.name)", ""],
  ],
  "passes/optimize/merge-assigns.ts": [
    [
      "assignments from different sources stay apart",
      "targets.get(each.target.text) ?",
      "!targets.get(each.target.text) ?",
    ],
  ],
  "passes/optimize/par-to-seq/arm-order.ts": [
    ["arms that need each other stay together", "arms.some((arm) => arm.needsConcurrency) || ", ""],
    [
      "an arm that waits for another does not go first",
      '  if (earlier.some((edges) => edges.some(({ arm }) => arms[arm].mayWait))) return { kind: "together" };\n',
      "",
    ],
  ],
  "passes/optimize/register-unsharing.ts": [
    [
      "a register that continuous assignments use is not split",
      "[...component.continuous, ...unscheduled]",
      "unscheduled",
    ],
  ],
  "passes/optimize/register-unsharing/flow.ts": [
    ["a value lives on into the next iteration", "    if (isLoop(statement)) own.predecessors.push(last);\n", ""],
    ["so it does in a loop that is left out of the graph", "head.predecessors.push(end);", "{}"],
    ["a write in a branch that is left out of the graph may not happen", "? add(head, end) : end;", "? end : end;"],
    ["a register that arms of a par share is not split", 'statement.kind === "par" && written', "false && written"],
    [
      "a register keeps its value between calls",
      "idle.predecessors.push(recurse(nest(kept[0], TOP, idle)));",
      "recurse(nest(kept[0], TOP, idle));",
    ],
  ],
  "passes/optimize/register-unsharing/webs.ts": [
    ["a write that reads the old value continues it", " && !observed.has(cell)", ""],
    ["a group uses one register wherever it runs", "      join(first, step);\n", ""],
  ],
  "passes/optimize/simplify-static-guards.ts": [
    ["intervals with a gap between them are not joined", "last && start <= last.end", "last"],
    ["a timing guard that starts late stays", "guard.start === 0 && guard.end >= latency", "guard.end >= latency"],
  ],
  "passes/optimize/static-promotion.ts": [
    ["a component that its callers pause or hold stays dynamic", "...calledWithoutHandshake(program), ", ""],
    ["a watched call's last statement stays last", "isWatchedByCaller ? tailOf", "false ? tailOf"],
  ],
  "passes/optimize/static-promotion/compaction.ts": [
    [
      "a read waits for the write before it",
      "    footprint.reads.forEach(({ first }, cell) => void notBefore(this.freeFrom.get(cell), first));\n",
      "",
    ],
    ["a write waits for the read before it", "      notBefore(this.lastRead.get(cell), first);\n", ""],
    ["nothing moves ahead of a barrier", "      this.floor = { ...this.end, task };\n", ""],
  ],
  "passes/optimize/static-promotion/footprint.ts": [
    ["nothing moves across a statement with unknown effects", "  if (effects.isOpaque) return undefined;\n", ""],
    ["a loop uses its cells in every iteration", "stretch.last + extra", "stretch.last"],
  ],
  "passes/optimize/static-promotion/leaves.ts": [
    ["a group that leaves a cell half way stays dynamic", " || timing.isRagged", ""],
    ["a group with a named hole stays dynamic", "groupsWithNamedHole(this.scope.component).has(group.name) || ", ""],
    ["a done that is read becomes the cycles in which it is high", "and(guard, high ?? ALWAYS)", "guard"],
  ],
  "passes/optimize/static-promotion/promoter.ts": [
    ["an if with a with group stays dynamic", "      node.combGroup === undefined &&\n", ""],
    ["an if on a condition that is not steady stays dynamic", " &&\n      this.context.isSteady(node)", ""],
    [
      "a statement whose done is watched stays in its place",
      "timer.isObserved(own) || ",
      "",
      "it is never made rigid, so it cannot move; and its cell is watched, so only what no one sees can pass it",
    ],
    [
      "nothing moves across a group that may wait for another thread",
      "else if (this.synchronises(",
      "else if (false && this.synchronises(",
      "whatever another thread changes is volatile, so the wait and all that depends on it keep their order as observable",
    ],
  ],
  "passes/optimize/unroll-bound.ts": [
    [
      "the copies of a body are made static only if the loop had no gaps",
      "count > 0 && loopsWithoutGap(loop) &&",
      "count > 0 && !loopsWithoutGap(loop) &&",
    ],
  ],
};
