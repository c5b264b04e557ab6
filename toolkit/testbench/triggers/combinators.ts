/** Triggers made of others. */
import { callSite, raisedAt } from "../call-site.js";
import { refuse, show, TestbenchError } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import type { TimeUnit } from "../time-scale.js";
import { Coroutine } from "./task.js";
import { Timer } from "./timing-triggers.js";
import { type Arm, type Disarm, type Listener, type Trigger, Waitable } from "./trigger.js";

type Members = readonly PromiseLike<unknown>[];

function waitableOf<Value>(member: PromiseLike<Value>, user: string): Waitable<Value> {
  if (member instanceof Waitable) return member.excuse();
  if (typeof member?.then !== "function") refuse(`${user} takes triggers, tasks and promises, but got ${show(member)}`);
  const arm: Arm<Value> = (listener) => {
    member.then(listener.fire, listener.fail);
    return () => {};
  };
  return new Waitable("a promise", arm, undefined, true);
}

/** Arms all or none. */
function armAll(
  members: readonly Waitable<unknown>[],
  simulation: Simulation,
  listenerFor: (index: number) => Listener<unknown>,
): Disarm[] {
  const disarms: Disarm[] = [];
  try {
    for (const [index, member] of members.entries()) disarms.push(member.arm(listenerFor(index), simulation));
    return disarms;
  } catch (problem) {
    for (const disarm of disarms) disarm(false);
    throw problem;
  }
}

function race(members: readonly Waitable<unknown>[]): Arm<{ index: number; value: unknown }> {
  return (listener, simulation) => {
    let winner: number | undefined;
    const disarms = armAll(members, simulation, (index) => ({
      fire: (value) => {
        winner ??= index;
        if (winner === index) listener.fire({ index, value });
      },
      fail: (error) => {
        winner ??= index;
        if (winner === index) listener.fail(error);
      },
    }));
    return (wasDelivered) => {
      for (const [index, disarm] of disarms.entries()) disarm(wasDelivered && index === winner);
    };
  };
}

/** Fires with the first member that does, and says which. Tasks among the others go on running. */
export function First<const Given extends Members>(
  ...given: Given
): Trigger<{ readonly index: number; readonly value: Awaited<Given[number]> }> {
  if (given.length === 0) refuse("First needs at least one trigger");
  const members = given.map((member) => waitableOf(member, "First"));
  const arm = race(members) as Arm<{ index: number; value: Awaited<Given[number]> }>;
  const isPlainPromise = members.every((each) => each.isPlainPromise);
  return new Waitable(`First(${members.join(", ")})`, arm, callSite(First), isPlainPromise);
}

/** Fires once every member has, with their values in order. */
export function Combine<const Given extends Members>(
  ...given: Given
): Trigger<{ -readonly [Index in keyof Given]: Awaited<Given[Index]> }> {
  type Values = { -readonly [Index in keyof Given]: Awaited<Given[Index]> };
  const members = given.map((member) => waitableOf(member, "Combine"));
  const arm: Arm<Values> = (listener, simulation) => {
    const values: unknown[] = [];
    const pending = new Set(members.keys());
    const disarms = armAll(members, simulation, (index) => ({
      fire: (value) => {
        values[index] = value;
        if (pending.delete(index) && pending.size === 0) listener.fire(values as Values);
      },
      fail: listener.fail,
    }));
    if (members.length === 0) listener.fire(values as Values);
    return (wasDelivered) => {
      for (const disarm of disarms) disarm(wasDelivered && pending.size === 0);
    };
  };
  const isPlainPromise = members.length > 0 && members.every((each) => each.isPlainPromise);
  return new Waitable(`Combine(${members.join(", ")})`, arm, callSite(Combine), isPlainPromise);
}

/** Gives the value of `work`, or throws if it takes too long. A function runs as a task, which is then cancelled. */
export function withTimeout<Value>(
  work: PromiseLike<Value> | (() => Value | PromiseLike<Value>),
  duration: number | bigint,
  unit: TimeUnit = "step",
): Trigger<Value> {
  const site = callSite(withTimeout);
  const given = typeof work === "function" ? work : waitableOf(work, "withTimeout");
  const name = typeof given === "function" ? `task ${given.name || "of withTimeout"}` : given.description;
  const timer = waitableOf(Timer(duration, unit), "withTimeout");
  const arm: Arm<Value> = (listener, simulation) => {
    simulation.scale.toSteps(duration, unit);
    const member = typeof given === "function" ? new Coroutine(simulation, name, given, site) : given;
    const fire = ({ index, value }: { index: number; value: unknown }): void => {
      const message = `timed out after ${duration} ${unit} of waiting for ${name}`;
      if (index === 0) listener.fire(value as Value);
      else listener.fail(raisedAt(site, new TestbenchError("timeout", message)));
    };
    const disarm = race([member, timer] as Waitable<unknown>[])({ fire, fail: listener.fail }, simulation);
    return (wasDelivered) => {
      disarm(wasDelivered);
      if (member !== given && member instanceof Coroutine) member.cancel();
    };
  };
  return new Waitable(`withTimeout(${name}, ${duration} ${unit})`, arm, site);
}
