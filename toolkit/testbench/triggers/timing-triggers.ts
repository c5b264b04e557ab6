/** The triggers that wait for the simulator. */
import { type CallSite, callSite } from "../call-site.js";
import { refuse, requireCount } from "../errors.js";
import { type Signal, targetOf } from "../signals/signal.js";
import { Constant, type Target } from "../signals/targets.js";
import { EDGE, type Edge } from "../simulator/protocol.js";
import type { TimeUnit } from "../time-scale.js";
import { type Arm, currentTask, type Trigger, Waitable } from "./trigger.js";

/** A stack trace costs as much as the rest of a cycle's work, so a signal awaited this often goes without. */
const MOST_TRACED = 1000;

export function getSimTime(unit: TimeUnit = "step"): number {
  const { scale, now } = currentTask("getSimTime").simulation;
  return scale.inUnit(now, unit);
}

/** Fires at the start of a later time step, before anything else happens in it. */
export function Timer(duration: number | bigint, unit: TimeUnit = "step"): Trigger {
  const arm: Arm<void> = (listener, simulation) => {
    const step = simulation.now + simulation.scale.toSteps(duration, unit);
    if (!simulation.canReach(step)) refuse(`${duration} ${unit} is longer than the simulator can count`);
    return simulation.timers.add(step, listener.fire);
  };
  return new Waitable(`Timer(${duration} ${unit})`, arm, callSite(Timer));
}

function edges(description: string, target: Target, edge: Edge, count: number, callee: CallableFunction): Trigger {
  const site = target.triggers++ < MOST_TRACED ? callSite(callee) : undefined;
  target.tracedSite = site ?? target.tracedSite;
  if (edge !== EDGE.change && target.width !== 1)
    refuse(`${description} needs a signal of one bit, but ${target.path} has ${target.width}`, "use ValueChange");
  if (target instanceof Constant)
    refuse(`${description} needs a signal that can change, but ${target.path} is a parameter`);
  const arm: Arm<void> = (listener, simulation) => {
    if (simulation !== target.simulation) refuse(`${target.path} belongs to another simulation`);
    if (count > 0) return target.wait(edge, count, listener.fire);
    listener.fire();
    return () => {};
  };
  const trigger = new Waitable(description, arm, site);
  return site ? trigger : trigger.suspect({ site: target.tracedSite ?? {}, callee: callee.name });
}

/** Fires when the signal becomes 1, before the flip-flops that it clocks take their new values. */
export function RisingEdge(signal: Signal): Trigger {
  const target = targetOf(signal, "RisingEdge");
  return edges(`RisingEdge(${target.path})`, target, EDGE.rising, 1, RisingEdge);
}

export function FallingEdge(signal: Signal): Trigger {
  const target = targetOf(signal, "FallingEdge");
  return edges(`FallingEdge(${target.path})`, target, EDGE.falling, 1, FallingEdge);
}

export function ValueChange(signal: Signal): Trigger {
  const target = targetOf(signal, "ValueChange");
  return edges(`ValueChange(${target.path})`, target, EDGE.change, 1, ValueChange);
}

/** Fires at the last of `count` edges, which the simulator counts by itself. */
export function ClockCycles(signal: Signal, count: number | bigint, rising = true): Trigger {
  const target = targetOf(signal, "ClockCycles");
  const cycles = requireCount("the count of ClockCycles", count, 0);
  if (typeof rising !== "boolean") refuse("the third argument of ClockCycles must be true (rising) or false (falling)");
  const edge = rising ? EDGE.rising : EDGE.falling;
  return edges(`ClockCycles(${target.path}, ${cycles})`, target, edge, cycles, ClockCycles);
}

function phase(name: string, waiters: "readWriteWaiters" | "readOnlyWaiters", site: CallSite): Trigger {
  const arm: Arm<void> = (listener, simulation) => {
    simulation.requireWritable(() => `await ${name}`);
    const fire = (): void => listener.fire();
    simulation[waiters].add(fire);
    return () => simulation[waiters].delete(fire);
  };
  return new Waitable(name, arm, site);
}

/** Fires in this time step, once the flip-flops have updated and the writes so far are in. */
export function ReadWrite(): Trigger {
  return phase("ReadWrite()", "readWriteWaiters", callSite(ReadWrite));
}

/** Fires at the end of this time step, when every value is final. Nothing may be written until time moves on. */
export function ReadOnly(): Trigger {
  return phase("ReadOnly()", "readOnlyWaiters", callSite(ReadOnly));
}
