import { drivesOwnDone } from "../../analysis/activity.js";
import { startedGroups } from "../../analysis/holes.js";
import { requireControl } from "../../analysis/prerequisites.js";
import { loopsWithoutGap, restartsAtOnce } from "../../analysis/restart.js";
import { timeGuardsOf } from "../../analysis/timing-guards.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { assign, mapGuards, raise } from "../../ir/assignments.js";
import { hole } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { carriedTo, withAttribute } from "../../ir/attributes.js";
import { append, memoized } from "../../ir/collections.js";
import { type Control, childrenOf, EMPTY, isStatic, unwrapped } from "../../ir/control.js";
import { Draft, doneWhen } from "../../ir/draft.js";
import { ALWAYS, and, type Guard, type GuardLeaf, isNever, mapGuardLeaves, not, or } from "../../ir/guards.js";
import type { Component, Group } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { LIMITS } from "../../limits.js";
import { option } from "../options.js";
import { definePass } from "../pass.js";
import { BinaryCounter, type CycleCounter, NO_COUNTER, OneHotCounter } from "./compile-static/cycle-counter.js";
import { type Pause, PausingCounter, pausesOf, positionOf } from "./compile-static/pauses.js";

/**
 * Gives static groups a counter to stand in for their timing guards. They become `early_done` groups, which signal
 * their last cycle and not the one after it, so what follows can start with no cycle lost.
 *
 *     static<3> group g { r.write_en = %2 ? 1'd1; }
 *       =>   group g<"early_done"=1> { r.write_en = fsm.out == 2'd2 ? 1'd1; ... g[done] = fsm.out == 2'd2 ? 1'd1; }
 */
export const compileStatic = definePass({
  name: "compile-static",
  role: "lower",
  summary: "Turn static groups into dynamic ones that count their cycles",
  options: {
    "one-hot-cutoff": option.count("Use a one-hot counter for groups of up to this many cycles", 0),
    "offload-pause": option.flag("Have a group's counter stand still while that of a loop in it runs"),
    "greedy-share": option.flag("Let static groups that never overlap share a counter", true),
  },
  component: (component, { scope, options }) => {
    requireControl("compile-static", component, (node) => !isStatic(node) || node.kind === "enable");
    const groups = [...component.groups.values()].filter((group) => group.kind === "static");
    if (groups.length === 0) return component;
    const draft = new Draft(component);
    const counters = allocateCounters(component, groups, draft, options);
    for (const group of groups) draft.setGroup(countedGroup(group, counters.get(group.name) ?? NO_COUNTER));
    const body = unwrapped(component.control);
    if (body.kind === "enable" && restartsAtOnce(component)) {
      startFromGo(scope, draft, scope.group(body.group), counters.get(body.group) ?? NO_COUNTER);
      return draft.finish({ control: EMPTY });
    }
    const marked = mapControl(component.control, (node) => {
      if (node.kind === "while" && loopsWithoutGap(node)) return withAttribute(node, Attribute.back_to_back);
      return node;
    });
    return draft.finish({
      control: mapControl(marked, (node) => (isStatic(node) ? { ...node, latency: undefined } : node)),
    });
  },
});

/** For each group in the control program, the thread that enables it, or the group itself if several threads do. */
function threadsOfGroups(component: Component): Map<string, Control | string> {
  const threads = new Map<string, Control | string>();
  const pending = [{ node: component.control, thread: component.control }];
  for (const { node, thread } of pending) {
    if (node.kind === "enable")
      threads.set(node.group, (threads.get(node.group) ?? thread) === thread ? thread : node.group);
    for (const child of childrenOf(node)) pending.push({ node: child, thread: node.kind === "par" ? child : thread });
  }
  for (const group of startedGroups(component)) if (threads.has(group)) threads.set(group, group);
  return threads;
}

/** The groups of one thread run one after another, so they share a counter. */
function allocateCounters(
  component: Component,
  groups: readonly Group[],
  draft: Draft,
  options: { "one-hot-cutoff": number; "offload-pause": boolean; "greedy-share": boolean },
): Map<string, CycleCounter> {
  const threads = threadsOfGroups(component);
  const [binary, oneHot] = [new Map<Control | string, Group[]>(), new Map<Control | string, Group[]>()];
  const pauses = new Map<Group, readonly Pause[]>();
  const countOf = (group: Group): number => positionOf(group.latency ?? 0, pauses.get(group) ?? []);
  for (const group of groups) {
    const thread = threads.get(group.name);
    if (group.latency === 1 || (thread === undefined && timeGuardsOf(group).length === 0)) continue;
    if (options["offload-pause"] || group.attributes.has(Attribute.offload_pause))
      pauses.set(group, pausesOf(component, group));
    const latency = countOf(group);
    const isOneHot = group.attributes.has(Attribute.one_hot) || latency <= options["one-hot-cutoff"];
    if (isOneHot && latency > LIMITS.oneHotCycles) {
      const message = `${group.name} takes ${latency} cycles, and a one-hot counter is limited to ${LIMITS.oneHotCycles}`;
      fail(message, group.span, { help: "lower one-hot-cutoff, or remove the group's one_hot attribute" });
    }
    append(isOneHot ? oneHot : binary, (options["greedy-share"] && thread) || group.name, group);
  }
  const counters = new Map<string, CycleCounter>();
  for (const sharers of [binary, oneHot]) {
    for (const members of sharers.values()) {
      const longest = members.reduce((most, group) => Math.max(most, countOf(group)), 0);
      const counter = sharers === binary ? new BinaryCounter(draft, longest) : new OneHotCounter(draft, longest);
      for (const group of members) {
        const own = pauses.get(group);
        counters.set(group.name, own?.length ? new PausingCounter(draft, counter, own) : counter);
      }
    }
  }
  return counters;
}

function countedGroup(group: Group, counter: CycleCounter): Group {
  const latency = group.latency ?? 1;
  const decoded = new Map<string, Guard>();
  const decode = (start: number, end: number): Guard =>
    memoized(decoded, `${start}:${end}`, () => counter.within(start, end, latency));
  const decodeLeaf = (leaf: GuardLeaf): Guard => (leaf.kind === "time" ? decode(leaf.start, leaf.end) : leaf);
  const body = mapGuards(group.assignments, (guard) => mapGuardLeaves(guard, decodeLeaf)).filter(
    ({ guard }) => !isNever(guard),
  );
  const done = doneWhen(group.name, counter === NO_COUNTER ? ALWAYS : decode(latency - 1, latency));
  const marked = withAttribute({ ...group, attributes: carriedTo("group", group.attributes) }, Attribute.early_done);
  return { ...marked, kind: "dynamic", latency: undefined, assignments: body.concat(counter.advance(latency), done) };
}

/** A component that restarts at once needs no state machine: `go` starts its group, and the counter keeps it running. */
function startFromGo(scope: Scope, draft: Draft, group: Group, counter: CycleCounter): void {
  const running = hole(group.name, "go");
  const isUnderWay = not(counter.within(0, 1, group.latency ?? 1));
  draft.connect(raise(running, or(scope.own("go") ?? ALWAYS, isUnderWay)));
  const done = scope.own("done");
  if (!done || drivesOwnDone(scope.component)) return;
  const finished = draft.addRegister("finished");
  draft.connect(raise(finished.in, and(running, hole(group.name, "done"))));
  draft.connect(raise(finished.writeEnable));
  draft.connect(assign(done, finished.out));
}
