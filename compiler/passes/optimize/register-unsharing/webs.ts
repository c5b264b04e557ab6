/** Sorts the users of a register into webs: a read is in one web with every write that it may see. */

import { activeAssignments, portsReadBy } from "../../../analysis/activity.js";
import { certainWrites } from "../../../analysis/certain-writes.js";
import type { Wiring } from "../../../analysis/wiring.js";
import { forEachRead } from "../../../ir/assignments.js";
import type { Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { append, memoized } from "../../../ir/collections.js";
import { type Control, combGroupOf, isStatic } from "../../../ir/control.js";
import { flowOf, parBetween, type Step } from "./flow.js";

/** A group, by name, or a statement that names ports itself. Each uses one register wherever it runs. */
export type User = string | Control;

export interface Web {
  readonly register: string;
  readonly users: readonly User[];
}

interface Access {
  readonly step: Step;
  readonly mayWrite: boolean;
  /** Whether it is sure to replace the value, without looking at the old one. */
  readonly isKill: boolean;
}

/** The webs that can move to registers of their own: all but the one that holds a register's value between calls. */
export function findWebs(wiring: Wiring, registers: ReadonlySet<string>): Web[] {
  const steps = flowOf(wiring.scope.component.control);
  const accesses = new Map<string, Access[]>();
  for (const step of steps)
    for (const [cell, access] of accessesAt(wiring, step)) if (registers.has(cell)) append(accesses, cell, access);
  return [...accesses].flatMap(([register, list]) =>
    list.length > 1 && !crossesThreads(list) ? split(list, steps[0]).map((users) => ({ register, users })) : [],
  );
}

function accessesAt(wiring: Wiring, step: Step): [string, Access][] {
  const { scope } = wiring;
  const node = step.statement;
  if (!node) return [];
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
    { step, mayWrite: written.has(cell), isKill: replaced.has(cell) && !observed.has(cell) },
  ]);
}

/** Whether two arms of a `par` use the register while one may write it. The order of the steps then says nothing. */
function crossesThreads(accesses: readonly Access[]): boolean {
  const pars = new Set(accesses.slice(1).map(({ step }, index) => parBetween(accesses[index].step, step)));
  const writes = accesses.filter(({ mayWrite }) => mayWrite);
  return [...pars].some((par) => par && writes.some(({ step }) => step.index >= par.start && step.index < par.end));
}

function usersOf({ statement }: Step): User[] {
  if (!statement) return [];
  if (statement.kind === "enable") return [statement.group];
  const group = combGroupOf(statement);
  return group === undefined ? [statement] : [statement, group];
}

function split(accesses: readonly Access[], idle: Step): User[][] {
  const leaders = new Map<Step, Step>();
  const leaderOf = (step: Step): Step => {
    let leader = step;
    for (let next = leaders.get(leader); next; next = leaders.get(leader)) leader = next;
    if (leader !== step) leaders.set(step, leader);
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
  for (const { step } of accesses) {
    for (const user of usersOf(step)) {
      const first = memoized(firstUse, user, () => step);
      join(first, step);
    }
  }
  const webs = new Map<Step, User[]>();
  for (const [user, step] of firstUse) if (leaderOf(step) !== leaderOf(idle)) append(webs, leaderOf(step), user);
  return [...webs.values()];
}
