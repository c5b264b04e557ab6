/** Sorts the users of a register into webs: a read is in one web with every write that it may see. */

import { activeAssignments, portsReadBy } from "../../../analysis/activity.js";
import { certainWrites } from "../../../analysis/certain-writes.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { forEachRead } from "../../../ir/assignments.js";
import type { Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { append, memoized } from "../../../ir/collections.js";
import { type Control, combGroupOf, isStatic } from "../../../ir/control.js";
import { flowOf, type Place, placesOf, type Step } from "./flow.js";

/** A group, by name, or a statement that names ports itself. Each uses one register wherever it runs. */
export type User = string | Control;

export interface Web {
  readonly register: string;
  readonly users: readonly User[];
}

interface Use {
  readonly mayWrite: boolean;
  /** Whether it is sure to replace the value, without looking at the old one. */
  readonly isKill: boolean;
}

interface Access extends Use {
  readonly place: Place;
}

/** Many enables of a group with many registers could make more than this. Then nothing is split. */
const MOST_ACCESSES = 1_000_000;

/** The webs that can move to registers of their own: all but the one that holds a register's value between calls. */
export function findWebs(wiring: Wiring, registers: ReadonlySet<string>): Web[] {
  const accesses = new Map<string, Access[]>();
  const known = new Map<User, [string, Use][]>();
  let total = 0;
  for (const place of placesOf(wiring.scope.component.control)) {
    const { statement } = place;
    const uses = memoized(known, statement.kind === "enable" ? statement.group : statement, () =>
      usesIn(wiring, statement).filter(([cell]) => registers.has(cell)),
    );
    total += uses.length;
    if (total > MOST_ACCESSES) return [];
    for (const [cell, use] of uses) append(accesses, cell, { ...use, place });
  }
  return [...accesses].flatMap(([register, list]) =>
    list.length > 1 ? split(list).map((users) => ({ register, users })) : [],
  );
}

function usesIn(wiring: Wiring, node: Control): [string, Use][] {
  const { scope } = wiring;
  const active = activeAssignments(scope, node);
  const passed = node.kind === "invoke" ? node.refs.map(([, cell]) => cell) : [];
  const written = new Set([...active.map(({ target }) => target.parent), ...passed]);
  const [read, observed] = [new Set<string>(), new Set(passed)];
  const note = (port: Port): void => {
    read.add(port.parent);
    // Only a static statement can see the done of an earlier write.
    if (isStatic(node) || !scope.hasAttribute(port, Attribute.done)) observed.add(port.parent);
  };
  portsReadBy(node).forEach(note);
  for (const each of active) forEachRead(each, note);
  const replaced = new Set(certainWrites(wiring, node));
  return [...new Set([...written, ...read])].map((cell) => [
    cell,
    { mayWrite: written.has(cell), isKill: replaced.has(cell) && !observed.has(cell) },
  ]);
}

function usersOf({ statement }: Place): User[] {
  if (statement.kind === "enable") return [statement.group];
  const group = combGroupOf(statement);
  return group === undefined ? [statement] : [statement, group];
}

function split(uses: readonly Access[]): User[][] {
  const writes = new Set(uses.filter(({ mayWrite }) => mayWrite).map(({ place }) => place));
  const { idle, steps, crossesThreads } = flowOf(
    uses.map(({ place }) => place),
    writes,
  );
  if (crossesThreads) return [];
  const accesses = uses.map((use) => ({ ...use, step: steps.get(use.place) as Step }));
  const leaders = new Map<Step, Step>();
  const leaderOf = (step: Step): Step => {
    let leader = step;
    for (let next = leaders.get(leader); next; next = leaders.get(leader)) leader = next;
    for (let member = step; member !== leader; ) {
      const next = leaders.get(member) as Step;
      leaders.set(member, leader);
      member = next;
    }
    return leader;
  };
  const join = (a: Step, b: Step): void => {
    const [first, second] = [leaderOf(a), leaderOf(b)].sort((x, y) => x.index - y.index);
    if (first !== second) leaders.set(second, first);
  };
  const fresh = new Set(accesses.filter(({ isKill }) => isKill).map(({ step }) => step));
  if (fresh.size === 0) return [];
  // Walking back from each reader visits the steps at which its value is live, up to the writes that made it.
  const live = new Set([idle, ...accesses.map(({ step }) => step).filter((step) => !fresh.has(step))]);
  for (const step of live) {
    for (const before of step.predecessors) {
      join(before, step);
      if (!fresh.has(before)) live.add(before);
    }
  }
  const firstUse = new Map<User, Step>();
  for (const { step, place } of accesses) {
    for (const user of usersOf(place)) {
      const first = memoized(firstUse, user, () => step);
      join(first, step);
    }
  }
  const webs = new Map<Step, User[]>();
  for (const [user, step] of firstUse) if (leaderOf(step) !== leaderOf(idle)) append(webs, leaderOf(step), user);
  return [...webs.values()];
}
