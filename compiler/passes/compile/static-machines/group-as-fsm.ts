import { turningPoints, windowOf } from "../../../analysis/timing-guards.js";
import { fail } from "../../../diagnostics/diagnostic.js";
import { withGuard } from "../../../ir/assignments.js";
import { carriedTo } from "../../../ir/attributes.js";
import { increment } from "../../../ir/collections.js";
import type { Draft } from "../../../ir/draft.js";
import { fsmHole } from "../../../ir/fsm.js";
import {
  ALWAYS,
  and,
  type Guard,
  isAlways,
  isNever,
  mapGuardLeaves,
  NEVER,
  type TimeGuard,
} from "../../../ir/guards.js";
import type { Assignment, Fsm, FsmState, Group } from "../../../ir/program.js";
import { LIMITS } from "../../../limits.js";
import { BinaryCounter } from "../compile-static/cycle-counter.js";

/** Whatever the attributes ask for, one state counts a longer stretch in which nothing changes. */
export const MOST_UNROLLED_CYCLES = 10_000;

export interface MachineShape {
  /** The stretches in which one state counts cycles, for as long as nothing changes. */
  readonly waits: readonly TimeGuard[];
  /** Whether the machine stands still while `start` is low. Otherwise only its first state looks at `start`. */
  readonly canBePaused: boolean;
  /** What the first state needs besides `start`. */
  readonly isReady?: Guard;
}

/** The first cycle of each state, and then the latency. The group's first and last cycles each have a state. */
function firstCycles(group: Group, waits: readonly TimeGuard[]): number[] {
  const changes = new Map<number, number>();
  for (const { start, end } of waits) {
    increment(changes, start);
    increment(changes, end, -1);
  }
  const points = turningPoints(group, [1, (group.latency ?? 1) - 1, ...changes.keys()]);
  const cycles: number[] = [];
  let open = 0;
  for (const [index, start] of points.entries()) {
    const end = points[index + 1] ?? start + 1;
    open += changes.get(start) ?? 0;
    const last = open > 0 || end - start > MOST_UNROLLED_CYCLES ? start : end - 1;
    for (let cycle = start; cycle <= last; cycle++) cycles.push(cycle);
  }
  return cycles;
}

/** A machine of the same name that does what a static group does. Its `start` stands for the group's `go`. */
export function groupAsFsm(draft: Draft, group: Group, { waits, canBePaused, isReady = ALWAYS }: MachineShape): Fsm {
  const { name, latency = 1, span } = group;
  const cycles = firstCycles(group, waits);
  const lengths = cycles.slice(1).map((end, state) => end - cycles[state]);
  const stateAt = new Map(cycles.map((cycle, state) => [cycle, state]));
  const start = fsmHole(name, "start");
  const works = (state: number): Guard => (state === 0 ? and(start, isReady) : canBePaused ? start : ALWAYS);
  const bodies = lengths.map((): Assignment[] => []);
  let copies = 0;
  for (const each of group.assignments) {
    const window = windowOf(each.guard, latency);
    for (let state = stateAt.get(window.start) ?? lengths.length; cycles[state] < window.end; state++) {
      const cycle = cycles[state];
      const guard = mapGuardLeaves(each.guard, (leaf) =>
        leaf.kind === "time" ? (leaf.start <= cycle && cycle < leaf.end ? ALWAYS : NEVER) : leaf,
      );
      if (!isNever(guard)) bodies[state].push(withGuard(each, and(works(state), guard)));
      if (++copies > LIMITS.unrolledSize) {
        const help = "compile this program with static-inline and compile-static, which count cycles instead";
        fail(`the states of ${name} would hold more than ${LIMITS.unrolledSize} assignments`, span ?? each.span, {
          help,
        });
      }
    }
  }
  const longest = lengths.reduce((most, length) => Math.max(most, length), 1);
  const counter = longest > 1 ? new BinaryCounter(draft, longest) : undefined;
  const states = lengths.map((length, state): FsmState => {
    const own = length > 1 ? counter : undefined;
    const counting = (own?.advance(length) ?? []).map((each) => withGuard(each, and(works(state), each.guard)));
    const leaves = and(works(state), own?.within(length - 1, length, length) ?? ALWAYS);
    const to = (state + 1) % lengths.length;
    const rules = [
      { guard: leaves, to },
      { guard: ALWAYS, to: state },
    ];
    return { assignments: bodies[state].concat(counting), next: isAlways(leaves) || to === state ? to : rules };
  });
  return { name, states, attributes: carriedTo("fsm", group.attributes), span };
}
