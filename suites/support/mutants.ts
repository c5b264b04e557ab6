/** Faults to plant in the optimiser, one at a time, to see whether random programs find them. */

export interface Mutant {
  /** From the project's root, under `compiler/passes/` or `compiler/analysis/`. */
  readonly file: string;
  /** It occurs exactly once in the file. */
  readonly text: string;
  readonly replacement: string;
  /** What the condition that is dropped or flipped guards. */
  readonly guards: string;
  /** Why no program can go wrong without the condition. Such a mutant is left out of the score. */
  readonly harmless?: string;
}

type Row = readonly [guards: string, text: string, replacement: string, harmless?: string];

/** By file, under `compiler/`. */
const ROWS: Readonly<Record<string, readonly Row[]>> = {
  "analysis/activity.ts": [
    [
      "a group's effects include those of the groups that it starts",
      "for (const started of holeUses(assignments).started) names.add(started);",
      "",
    ],
    [
      "an invoke's with group is active during the call",
      "return [...helping, ...invokeBindings(node),",
      "return [...invokeBindings(node),",
    ],
    ["a cell that is passed by ref is in use", "    for (const [, cell] of node.refs) cells.add(cell);\n", ""],
    ["a guarded done is not a plain one", "return isAlways(guard) && source.kind", "return source.kind"],
  ],
  "analysis/barriers.ts": [
    [
      "a barrier belongs to the innermost par that shares it",
      'if (node.kind !== "par" && !isWrapper) close(open, 2);',
      "",
    ],
  ],
  "analysis/callers.ts": [
    ["a component whose caller does not wait for done stays dynamic", "if (!isAwaited || !isAlways", "if (!isAlways"],
    [
      "a ref cell that is bound to another type has unknown timing",
      "wanted !== undefined && wanted !== found",
      "false",
    ],
  ],
  "analysis/cell-behaviour.ts": [
    [
      "a memory's address reaches its word within the cycle",
      "output.attributes.get(Attribute.read_together);",
      "undefined;",
    ],
    [
      "done does not hold its value",
      "if (output.attributes.has(Attribute.done)) return false;",
      "if (output.attributes.has(Attribute.done)) return true;",
      "both users of holdsValue deal with a done port before they ask it",
    ],
    ["a pipeline moves with no go", "return !prototype.isComb && !interfacePort", "return false && !interfacePort"],
  ],
  "analysis/certain-writes.ts": [
    ["a guarded write may not happen", "terms.every(isHarmless) && ", ""],
    ["a group that is already done writes nothing", "if (mayBeSkipped(wiring, group)) return [];", ""],
  ],
  "analysis/dependency-order.ts": [["a cycle through several nodes is found", "first < waiting.length - 1 || ", ""]],
  "analysis/effects.ts": [
    ["starting a cell reads its wired operands", "started.size === 0 ? read :", "true ? read :"],
    [
      "a call may write its ref cells",
      'ports.filter((port) => scope.definition(port)?.direction === "input"),',
      "(effects.occupies.delete(cell), effects.triggers.delete(cell), []),",
    ],
    [
      "a call may read its ref cells",
      '["reads", "values", "occupies", "triggers"] as const',
      '["occupies", "triggers"] as const',
    ],
    [
      "a group that waits for done needs a gap after an earlier write",
      "earlier.isOpaque || earlier.triggers.has(cell)",
      "earlier.isOpaque",
    ],
    [
      "an input may carry a done that is left over",
      "if (isBit && level !== Volatility.Steady) effects.pulses.add(OUTSIDE);",
      "",
    ],
    [
      "driving a wired combinational cell reaches further",
      " || (role.isCombinational && this.wiring.isWiredOut(port.parent))",
      "",
    ],
  ],
  "analysis/persistent-state.ts": [
    ["an output that a call may leave unwritten shows old state", " && (written.has(name) || !shown.has(name))", ""],
    ["a component that reads old state is not shared", "!cells.get(name)?.isLiveIn && ", ""],
  ],
  "analysis/group-timing.ts": [
    ["a call with a guarded go has no fixed time", "isAlways(source) && isAlways(guard) ? 1 : 2", "1"],
    [
      "a group whose go depends on data has no fixed time",
      "if (goes.includes(undefined)) return undefined;",
      "goes.forEach((go, index) => { goes[index] = go ?? true; });",
    ],
  ],
  "analysis/holes.ts": [
    [
      "a hole that a continuous assignment names is on show",
      "  holeUses(component.continuous).named.forEach(visit);\n",
      "",
    ],
  ],
  "analysis/implication.ts": [
    ["an implication holds in every case", "if (holds(premise) && !holds(conclusion)) return false;", ""],
  ],
  "analysis/instant-calls.ts": [
    [
      "a group that waits for an instant call is active at done",
      "return wiring.someUpstream(reads, isAnswer);",
      "return false;",
    ],
  ],
  "analysis/left-running.ts": [
    [
      "a cell that is started and not awaited runs on",
      "left.add(each.target.parent);",
      "left.has(each.target.parent);",
    ],
  ],
  "analysis/live-ranges.ts": [
    [
      "cells in two arms of a par are concurrent",
      'return commonRegion(a.home, b.home).kind === "par";',
      "return false;",
    ],
    ["a value from before a loop lasts through it", "    if (!loop) return;\n", "    if (loop || !loop) return;\n"],
    [
      "a write in one branch alone is not certain",
      "if (other !== undefined) this.write(cell, Math.max(position, other));",
      "this.write(cell, Math.max(position, other ?? 0));",
    ],
    [
      "a while may not run at all",
      'node.kind === "while" || (node.kind === "repeat" && node.count === 0)',
      'node.kind === "repeat" && node.count === 0',
    ],
    [
      "only in a one-cycle statement do a read and a write share a register",
      "(isOneCycle || timing !== undefined) && scope",
      "scope",
    ],
    ["a value is live from its write to its read", "    range.segments.push({ start: write, end });\n", ""],
    [
      "a value from before a loop is live in all its segments",
      '    if (region.kind === "loop") range.segments.push(region);\n',
      "",
    ],
    [
      "a value from the first branch is live to the end of the if",
      "start: Math.min(position, other), end",
      "start: Math.max(position, other), end",
    ],
    [
      "each iteration of a loop beside other arms has its own cycles",
      'if (kind !== "par") next +=',
      'if (kind === "seq") next +=',
    ],
    [
      "a timed write lands in its own cycle",
      "this.write(cell, placesOf(timing?.occupies.get(cell)).end);",
      "this.write(cell, end);",
    ],
  ],
  "analysis/occupancy.ts": [
    ["cells in two arms of a par meet", "(theirs !== arm || arm === par)", "arm === par"],
    ["a cell in two arms of a par meets all others in it", "=== arm ? arm : par);", "=== arm ? arm : arm);"],
    ["segments that touch in one place meet", "?.start <= end;", "?.start < end;"],
    [
      "a slot is in use whenever a new member is",
      "    this.segments = joinSegments(this.segments.concat(other.segments));\n",
      "",
    ],
    ["a slot is in the arms of a new member", "    for (const [par, arm] of other.arms) this.addArm(par, arm);\n", ""],
  ],
  "analysis/cell-timing.ts": [
    ["a cell is in use from its first timing guard to its last", "timing[kind].get(cell) ?? window", "window"],
    [
      "a cell of several cycles is at work between its timing guards",
      '        if (!prototype?.isComb && prototype?.entry?.operation !== "register") continue;\n',
      "",
    ],
  ],
  "analysis/timing-guards.ts": [
    ["a timing guard holds to its last cycle", "Math.min(end, term.end)]", "Math.min(end, term.start + 1)]"],
  ],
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
  "analysis/observers.ts": [
    [
      "a write to a watched cell is observable",
      "  for (const cell of effects.occupies) if (watched.has(cell)) return true;\n",
      "",
    ],
    [
      "a read of what others change is observable",
      "  for (const cell of effects.reads) if (volatile.has(cell)) return true;\n",
      "",
    ],
    [
      "the cells behind an output are watched",
      "    for (const port of wiring.upstream(sinks)) watched.add(cellOf(port));\n",
      "",
    ],
    ["an open component's ref cells are watched", "(isOpen && isRef) || ", ""],
    ["logic that runs by itself is an observer", " || this.holdsFreeRunningLogic(wiring, name)", ""],
    ["a call whose outputs are read meanwhile is not private", "around.values.has(cell) || ", ""],
    [
      "a call that someone else can notice is not private",
      "    if (isObservable(effects.of(node), exposure)) return false;\n",
      "",
    ],
    ["a test whose with group stores something is kept", "triggers.size > 0 || ", ""],
  ],
  "analysis/restart.ts": [
    [
      "a component that becomes one cycle still ignores go at done",
      "return isChanged ? withAttribute",
      "return false ? withAttribute",
    ],
  ],
  "analysis/shared-logic.ts": [
    [
      "a cell that is passed by ref is read by the callee",
      "    for (const [, cell] of node.refs) exposed.add(cell);\n",
      "",
    ],
    [
      "a cell that is read continuously is exposed",
      "  for (const each of component.continuous) forEachRead(each, (port) => exposed.add(port.parent));\n",
      "",
    ],
    ["a group may read what another drives", "guards.length < drivers && ", "false && "],
  ],
  "analysis/thread-sharing.ts": [["the arms of a par watch each other", "shared.add(cell)", "cell"]],
  "analysis/volatility.ts": [
    [
      "a value that groups drive is not steady",
      "wiring.isControlled(port) || this.mayFollowCaller",
      "this.mayFollowCaller",
    ],
    [
      "a cell whose go is wired runs by itself",
      "    if (!wiring.isWiredIn(cell)) return false;\n",
      "    return false;\n",
    ],
    ["an input may answer the component's own groups", "!this.reachesOutside(component)", "true"],
  ],
  "analysis/wiring.ts": [
    [
      "a component's group-driven output may follow any input",
      "return isUnknown ? dataInputs(component) : inputs;",
      "return inputs;",
    ],
    [
      "what done depends on stays active",
      "if (owner === undefined) cone.add(driver);",
      "if (owner === undefined) continue;",
    ],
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
  "passes/optimize/infer-bounds.ts": [
    ["a counter is stepped in every iteration", "step?.region !== loop.index + 1 || other", "!step || other"],
    ["a counter is set on every way into the loop", "start?.region !== loop.region ||", "!start ||"],
    ["a counter has one writer in the loop", "loop.index + 1 || other)", "loop.index + 1)"],
  ],
  "passes/optimize/infer-bounds/trip-count.ts": [
    ["a comparison with the constant first is turned round", "isSwapped ? holds.toReversed() : holds", "holds"],
  ],
  "passes/optimize/pipeline-loops/aliasing.ts": [
    ["addresses wrap", "BigInt.asUintN(first.width, offset) !== 0n", "offset !== 0n"],
    ["an index moves between iterations", "distance > 0 ? linearOf(second).terms : []", "[] as [Node, bigint][]"],
    ["a difference is not a sum", 'operation === "add" ? 1n : -1n', "1n"],
  ],
  "passes/optimize/pipeline-loops/flatten.ts": [
    ["a flattened nest starts its row once more", " || isReadLater(cell)", ""],
  ],
  "passes/optimize/pipeline-loops/iteration.ts": [
    ["a register that is read after the loop is written", " || isReadLater(cell)", ""],
    ["a promoted word has one address", "isSameAddress(addressOf(access), addressOf(all[0]))", "Boolean(access)"],
    ["a promoted word's address holds still", "addressOf(all[0]).every((index) => invariants.has(index)) &&", ""],
  ],
  "passes/optimize/pipeline-loops/kernel.ts": [
    ["a copy is taken in its value's last cycle", "this.inSlot(schedule.heldUntil(node))", "ALWAYS"],
  ],
  "passes/optimize/pipeline-loops/modulo-schedule.ts": [
    ["a memory keeps order between iterations", "distance > 0 && this.timeOf(later) < first", "false"],
    ["a register is read after the last iteration wrote it", "this.readyAt(input) > this.timeOf(node))", "false)"],
    ["the next access replaces a word that was read", "return time + Math.min(...gaps);", "return time + interval;"],
    ["a memory keeps order within an iteration", "distance > 0 || this.timeOf(earlier) <= time", "true"],
    ["the condition holds still through the first stage", "[commit, this.interval - 1]", "[commit, 0]"],
  ],
  "passes/optimize/pipeline-loops/planner.ts": [
    ["a result may be read after its loop", "keptResults.has(cell)", "!keptResults && cell"],
  ],
  "passes/optimize/pipeline-loops/timeline.ts": [
    ["a loop that is watched keeps its order", "if (isObservable(own, exposure)) return", "if (!exposure) return"],
  ],
  "passes/optimize/pipeline-loops/trace.ts": [
    [
      "a store may replace a word that is at hand",
      "!mayAlias(word.address, address)",
      "!isSameAddress(word.address, address)",
    ],
    ["a write in a branch may not happen", "isTrue ? [written, old] : [old, written]", "[written, written]"],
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

export const MUTANTS: readonly Mutant[] = Object.entries(ROWS).flatMap(([file, rows]) =>
  rows.map(([guards, text, replacement, harmless]) => ({
    file: `compiler/${file}`,
    text,
    replacement,
    guards,
    harmless,
  })),
);
