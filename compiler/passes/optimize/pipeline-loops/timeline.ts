/** Lays a straight-line statement out in time, as one of the schedules that it may have. */
import { activeAssignments } from "../../../analysis/activity.js";
import { mixedRefTypes } from "../../../analysis/callers.js";
import type { EffectAnalysis } from "../../../analysis/effects.js";
import type { Facts } from "../../../analysis/facts.js";
import { type Exposure, isObservable } from "../../../analysis/observers.js";
import type { WhyNot } from "../../../diagnostics/remark.js";
import { type Control, type If, isNothing, isStatic, type While } from "../../../ir/control.js";
import type { Assignment } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { type Recursion, recurse } from "../../../ir/traverse.js";
import { LeafTimer } from "../static-promotion/leaves.js";
import { roleOf } from "./roles.js";

/** A group or an invoke, as a static group that starts in the cycle `start`. */
export interface Leaf {
  readonly node: Control;
  readonly start: number;
  readonly latency: number;
  readonly assignments: readonly Assignment[];
  /** The branches that it stands in, outermost first. */
  readonly branches: readonly Branch[];
}

export interface Branch {
  readonly test: Test;
  readonly isTrue: boolean;
}

/** An `if`, which has the cycle `start` to itself. Its first branch runs until `middle`, and its second until `end`. */
export interface Test {
  readonly node: If;
  readonly branches: readonly Branch[];
  readonly start: number;
  middle: number;
  end: number;
}

export interface Timeline {
  readonly leaves: readonly Leaf[];
  readonly tests: readonly Test[];
  readonly length: number;
  /** The cells that it drives, directly or not. */
  readonly occupied: ReadonlySet<string>;
}

export interface Surroundings {
  readonly effects: EffectAnalysis;
  readonly exposure: Exposure;
  readonly timer: LeafTimer;
  readonly facts: Facts;
}

export function surroundingsOf(scope: Scope, facts: Facts): Surroundings {
  const effects = facts.effects(scope.component);
  const timer = new LeafTimer(scope, effects, mixedRefTypes(facts.program));
  return { effects, timer, facts, exposure: facts.observers.of(scope.component) };
}

/** Why the condition of an `if` or a `while` is not simply a function of what the statements before it have stored. */
export function obstacleInTest(node: If | While, { effects, exposure, facts }: Surroundings): string | undefined {
  if (node.combGroup !== undefined) return `a condition needs \`${node.combGroup}\``;
  const isSteady = facts.volatility.isSteady(effects.wiring.scope.component, node.condition);
  return isSteady && !isObservable(effects.of(node), exposure) ? undefined : "a condition may change by itself";
}

/** A longer body gains little from overlapping, and would take long to schedule. */
const MOST_CYCLES = 200;
const MOST_LEAVES = 200;

function timedForm(node: Control, { effects, timer }: Surroundings): Pick<Leaf, "latency" | "assignments"> | undefined {
  const { scope } = effects.wiring;
  const form = isStatic(node)
    ? { latency: node.latency ?? 0 }
    : node.kind === "invoke"
      ? timer.ofInvoke(node)
      : node.kind === "enable"
        ? timer.ofGroup(scope.group(node.group))
        : undefined;
  return form && { latency: form.latency, assignments: form.assignments ?? activeAssignments(scope, node) };
}

/** Why a group or an invoke cannot be taken apart into operations that may then move. */
function obstacleIn(node: Control, { effects, exposure }: Surroundings): string | undefined {
  const { wiring } = effects;
  const own = effects.of(node);
  if (isObservable(own, exposure)) return "something else may watch or change what it uses";
  if (own.occupies.size === 0) return "it has a statement that is there to take time";
  for (const name of own.occupies) {
    const role = roleOf(wiring.scope, name);
    if (!role) return wiring.scope.component.cells.has(name) ? `it uses \`${name}\`` : "it drives an output";
    if (role !== "logic" && wiring.isWiredIn(name)) return `a continuous assignment drives \`${name}\``;
  }
  return undefined;
}

export function timelineOf(body: Control, surroundings: Surroundings, whyNot?: WhyNot): Timeline | undefined {
  const leaves: Leaf[] = [];
  const occupied = new Set<string>();
  let obstacle: string | undefined;
  const tests: Test[] = [];
  function* place(node: Control, start: number, branches: readonly Branch[]): Recursion<number> {
    if (obstacle !== undefined || isNothing(node)) return start;
    if (node.kind === "seq" || node.kind === "par") {
      let end = start;
      for (const child of node.children)
        end = Math.max(end, yield place(child, node.kind === "seq" ? end : start, branches));
      return end;
    }
    if (node.kind === "if") {
      const isPlain = !isStatic(node) && surroundings.effects.wiring.scope.width(node.condition) === 1;
      obstacle = isPlain ? obstacleInTest(node, surroundings) : "it has a branch that is static or tests a word";
      const test = { node, branches, start, middle: start, end: start };
      if (tests.push(test) > MOST_LEAVES) obstacle = "its body is too long";
      test.middle = yield place(node.whenTrue, start + 1, [...branches, { test, isTrue: true }]);
      test.end = yield place(node.whenFalse, test.middle, [...branches, { test, isTrue: false }]);
      return test.end;
    }
    obstacle = node.kind === "while" || node.kind === "repeat" ? "it has a loop in it" : obstacleIn(node, surroundings);
    const form = obstacle === undefined ? timedForm(node, surroundings) : undefined;
    if (!form) obstacle ??= "a statement in it takes no fixed time";
    else if (leaves.push({ node, start, branches, ...form }) > MOST_LEAVES || start + form.latency > MOST_CYCLES)
      obstacle = "its body is too long";
    for (const cell of surroundings.effects.of(node).occupies) occupied.add(cell);
    return start + (form?.latency ?? 0);
  }
  const length = recurse(place(body, 0, []));
  return obstacle === undefined ? { leaves, tests, length, occupied } : whyNot?.(obstacle);
}
