/** Turns static control into `fsm` blocks, for the passes that differ only in how they lay it out. */
import { drivesOwnDone } from "../../analysis/activity.js";
import { groupsWithNamedGo } from "../../analysis/holes.js";
import { loopsWithoutGap, restartsAtOnce } from "../../analysis/restart.js";
import type { Wiring } from "../../analysis/wiring.js";
import { assign, raise } from "../../ir/assignments.js";
import { Attribute } from "../../ir/attribute-table.js";
import { carriedTo, withAttribute, withoutAttributes } from "../../ir/attributes.js";
import { type Control, EMPTY, enable, isStatic, unwrapped } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { fsmHole, mapStates } from "../../ir/fsm.js";
import { withFsmWiredToInterface } from "../../ir/fsm-cells.js";
import { ALWAYS, during, not, type TimeGuard } from "../../ir/guards.js";
import { outlineOf } from "../../ir/outline.js";
import type { Assignment, Component, Fsm, Group } from "../../ir/program.js";
import { rewriteControl, rewritePorts } from "../../ir/rewrite.js";
import { declaredLatency, type Scope } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { dropReplacedGroups } from "../replaced-groups.js";
import { Flattener, type Layout } from "./static-inline/flattener.js";
import { groupAsFsm, type MachineShape } from "./static-machines/group-as-fsm.js";

/** By default, a statement that would need this many states counts its cycles instead. */
export const STATE_CUTOFF = 300;

/** Writes down which loops run without a gap, since their bodies will no longer show it. */
export function withLoopsSettled(control: Control, wiring: Wiring): Control {
  return mapControl(control, (node) => {
    if (node.kind !== "while" || !loopsWithoutGap(node)) return node;
    return wiring.influences(node.body, node.condition)
      ? withAttribute(withoutAttributes(node, Attribute.back_to_back), Attribute.may_idle)
      : withAttribute(node, Attribute.back_to_back);
  });
}

function withLastCycle(group: Group, assignment: Assignment): Group {
  const latency = group.latency ?? 1;
  return { ...group, assignments: [...group.assignments, { ...assignment, guard: during(latency - 1, latency) }] };
}

/** Puts a machine in the place of each of `groups`, and its `start` in the place of their `go`. */
export function replaceByMachines(
  component: Component,
  groups: readonly Group[],
  build: (group: Group, draft: Draft) => Fsm,
): Component {
  const draft = new Draft(component);
  for (const group of groups) {
    draft.removeGroup(group.name);
    draft.setFsm(build(group, draft));
  }
  const names = new Set(groups.map(({ name }) => name));
  return rewritePorts(draft.finish(), (port) =>
    port.kind === "hole" && port.name === "go" && names.has(port.parent) ? fsmHole(port.parent, "start") : port,
  );
}

/** The machine of all of a component's control, which raises `done` from a register on coming back to state 0. */
function wholeControlMachine({ component }: Scope, group: Group, draft: Draft, shape: MachineShape): Fsm {
  const looped = draft.addRegister("looped_once");
  draft.connect(raise(looped.writeEnable));
  const isReady = restartsAtOnce(component) ? ALWAYS : not(looped.out);
  const fsm = groupAsFsm(draft, withLastCycle(group, raise(looped.in)), { ...shape, isReady });
  const done = assign(fsmHole(fsm.name, "done"), looped.out);
  return mapStates(fsm, (state, number) =>
    number === 0 ? { ...state, assignments: [...state.assignments, done] } : state,
  );
}

/** `component` with its control program, the enable of the machine `name`, joined to its `go` and `done`. */
function startedByCaller(component: Component, name: string, scope: Scope): Component {
  const before = scope.component;
  const go = scope.own("go");
  if (go && drivesOwnDone(before))
    return { ...component, control: EMPTY, continuous: [...component.continuous, assign(fsmHole(name, "start"), go)] };
  const whole = withoutAttributes(component, Attribute.rests_at_done);
  return declaredLatency(before) === undefined ? whole : withFsmWiredToInterface(whole);
}

/** Leaves no static statement and no static group. `user` is the pass, for messages. */
export function withStaticMachines(user: string, wiring: Wiring, layout: Layout): Component {
  const { scope } = wiring;
  const { component } = scope;
  const flattener = new Flattener(user, scope, layout);
  const body = unwrapped(component.control);
  const whole = body.latency && scope.own("go") ? flattener.flatten(body) : undefined;
  const control = whole
    ? enable(whole, carriedTo("statement", body.attributes), body.span)
    : mapControl(
        withLoopsSettled(component.control, wiring),
        (node) => flattener.asOneGroup(node),
        (node) => !isStatic(node),
      );
  const flat = dropReplacedGroups(flattener.draft.finish({ control }), flattener.enabledGroups);
  const enables = new Map(outlineOf(control).enables.map((node) => [node.group, node]));
  const [made, named] = [new Set(flattener.made), groupsWithNamedGo(component)];
  const waitsOf = (group: Group): readonly TimeGuard[] => {
    if (made.has(group)) return flattener.waits.get(group.assignments) ?? [];
    const isCounted = layout.takesOneState(enables.get(group.name) ?? enable(group));
    return isCounted ? [{ kind: "time", start: 0, end: group.latency ?? 0 }] : [];
  };
  const groups = [...flat.groups.values()].filter(({ kind }) => kind === "static");
  const lowered = replaceByMachines(flat, groups, (group, draft) => {
    const shape = { waits: waitsOf(group), canBePaused: named.has(group.name) };
    if (group === whole) return wholeControlMachine(scope, group, draft, shape);
    if (!enables.has(group.name)) return groupAsFsm(draft, group, shape);
    const signalling = withLastCycle(group, raise(fsmHole(group.name, "done")));
    return withAttribute(groupAsFsm(draft, signalling, shape), Attribute.early_done);
  });
  const dynamic = rewriteControl(lowered, (node) =>
    isStatic(node) ? { ...node, latency: undefined, attributes: carriedTo("statement", node.attributes) } : node,
  );
  return whole ? startedByCaller(dynamic, whole.name, scope) : dynamic;
}
