/** Mutants of the analyses. */
import type { Rows } from "./rows.js";

export const IN_ANALYSES: Rows = {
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
};
