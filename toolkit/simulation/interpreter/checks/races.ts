/**
 * Finds results that depend on how the arms of a `par` happen to be scheduled. Each thread has a vector clock, which
 * forks, joins and barriers pass on; two accesses race when neither is known to come before the other.
 */

import type { Span } from "../../../../compiler/diagnostics/diagnostic.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { memoized } from "../../../../compiler/ir/collections.js";
import { activeDrivers, feeders } from "../faults.js";
import type { Design, Meeting, Site, Thread } from "../instance.js";
import type { Driver, Signal, Storage, Values } from "../netlist.js";
import { resolve } from "../simplify.js";
import { SimulationError } from "../simulation-error.js";

type Call = Extract<Meeting, { kind: "call" }>;

import { isClockOrReset } from "../../../../compiler/ir/scope.js";
import { placedCells } from "./cells.js";
import type { Check } from "./check.js";

class Clock {
  time = 1;
  /** What its parent knew at the fork, shared by all the arms. */
  inherited: ReadonlyMap<Clock, number> = new Map();
  readonly learnt = new Map<Clock, number>();
  /** The thread that last forked it. That outlasts the join, which the threads further out hear of only later. */
  parent?: Clock;

  /** A thread is no rival of its own arms, though it tests conditions in the cycle of a fork and drives a callee throughout. */
  isWithin(other: Clock): boolean {
    let ancestor = this.parent;
    while (ancestor && ancestor !== other) ancestor = ancestor.parent;
    return ancestor !== undefined;
  }

  knows({ clock, time }: Access): boolean {
    return clock === this || time <= Math.max(this.learnt.get(clock) ?? 0, this.inherited.get(clock) ?? 0);
  }

  learn(times: Iterable<readonly [Clock, number]>): void {
    for (const [clock, time] of times) this.learnt.set(clock, Math.max(time, this.learnt.get(clock) ?? 0));
  }

  /** All that it knows, itself included. */
  publish(): Map<Clock, number> {
    this.learn(this.inherited);
    return new Map(this.learnt).set(this, this.time);
  }
}

interface Access {
  readonly clock: Clock;
  readonly time: number;
  readonly verb: "read" | "written" | "driven";
  readonly cycle: number;
  readonly span?: Span;
  /** For a port, what drives it: arms that agree on that do not race. */
  readonly source?: Signal;
}

/**
 * The ports of the components that may keep a handshake, which takes a one-bit port. Arms that talk through those keep
 * their own order, which no clock here can see, so it is left to the check of timing to judge them.
 */
export function handshakePorts(design: Design): Map<Signal, "input" | "output"> {
  const exempt = new Map<Signal, "input" | "output">();
  for (const { prototype, port } of placedCells(design)) {
    if (prototype.kind !== "component") continue;
    const ports = [...prototype.ports.values()].filter(
      (each) => !isClockOrReset(each) && !each.attributes.has(Attribute.go) && !each.attributes.has(Attribute.done),
    );
    for (const { name, direction } of ports.some(({ width }) => Number(width) === 1) ? ports : []) {
      const signal = port(name);
      if (signal) exempt.set(signal, direction);
    }
  }
  return exempt;
}

export class RaceChecker implements Check {
  private readonly clocks = new Map<Thread, Clock>();
  /** For each cell and port, the latest access of each kind by each thread. */
  private readonly history = new Map<Storage | Signal, Access[]>();
  /** Callers come before their callees. */
  private readonly meetings: readonly Meeting[];
  private owners = new Map<Driver, Site>();
  /**
   * The threads at a join or a barrier in this cycle. Their time moves on only after it, since a test that led them
   * there may still be made in it.
   */
  private readonly arrived = new Set<Clock>();

  constructor(
    private readonly design: Design,
    private readonly values: Values,
    /** Ports whose traffic is not looked at, with their directions. */
    private readonly exempt: ReadonlyMap<Signal, "input" | "output"> = new Map(),
  ) {
    this.meetings = design.instances.toReversed().flatMap((instance) => instance.meetings);
  }

  private clock(thread: Thread): Clock {
    return memoized(this.clocks, thread, () => new Clock());
  }

  private isHigh(signal: Signal): boolean {
    return this.values.read(signal) !== 0n;
  }

  check(): void {
    const sites = this.design.sites.filter(({ active }) => this.isHigh(active));
    const work = sites.map((site) => ({ site, drivers: site.drivers() }));
    this.owners = new Map(work.flatMap(({ site, drivers }) => drivers.map((driver) => [driver, site] as const)));
    const meetings = this.meetings.filter(({ when }) => this.isHigh(when));
    // In one cycle a thread leaves one par before it enters the next, and a callee has its clock before it forks.
    for (const meeting of meetings) if (meeting.kind === "barrier") this.meet(meeting);
    for (const meeting of meetings) if (meeting.kind === "join") this.meet(meeting);
    for (const meeting of meetings) if (meeting.kind === "call") this.call(meeting, meetings);
    for (const meeting of meetings) if (meeting.kind === "fork") this.meet(meeting);
    for (const { site, drivers } of work) this.checkSite(site, drivers);
    for (const storage of this.design.netlist.storages) {
      const cause = this.isHigh(storage.enable) ? this.causeOf(storage.enable) : undefined;
      if (cause) this.access(storage, cause.site, "written", cause.driver.span);
    }
    for (const clock of this.arrived) clock.time++;
    this.arrived.clear();
  }

  /** A callee runs on its caller's clock. The caller may be a sibling that starts in this very cycle. */
  private call({ go, callee }: Call, meetings: readonly Meeting[]): void {
    const caller = this.causeOf(go)?.site.thread;
    if (!caller) return;
    const others = meetings.filter((meeting) => meeting.kind === "call").filter((each) => each.callee !== callee);
    const earlier = others.find((each) => each.callee === caller);
    if (earlier) this.call(earlier, others);
    this.clocks.set(callee, this.clock(caller));
  }

  private meet(meeting: Exclude<Meeting, Call>): void {
    if (meeting.kind === "barrier") {
      const present = meeting.members
        .filter(({ waiting }) => this.isHigh(waiting))
        .map(({ thread }) => this.clock(thread));
      for (const known of present.map((clock) => clock.publish())) for (const clock of present) clock.learn(known);
      for (const clock of present) this.arrived.add(clock);
    } else if (meeting.kind === "fork") {
      const parent = this.clock(meeting.parent);
      const known = parent.publish();
      parent.time++;
      for (const arm of meeting.arms.map((each) => this.clock(each))) {
        [arm.inherited, arm.parent] = [known, parent];
        // A loop can start an arm again in the cycle of its join.
        if (this.arrived.delete(arm)) arm.time++;
      }
    } else {
      for (const arm of meeting.arms.map((each) => this.clock(each))) {
        this.clock(meeting.parent).learn([...arm.learnt, [arm, arm.time]]);
        this.arrived.add(arm);
      }
    }
  }

  /** The statement that makes a port high, through any wires and `ref` bindings between. */
  private causeOf(port: Signal): { site: Site; driver: Driver } | undefined {
    const frontier = new Set([port]);
    for (const signal of frontier) {
      for (const driver of activeDrivers(signal, this.values)) {
        const site = this.owners.get(driver);
        if (site) return { site, driver };
      }
      for (const feeder of feeders(signal, this.values)) frontier.add(feeder);
    }
    return undefined;
  }

  private checkSite(site: Site, drivers: readonly Driver[]): void {
    const seen = new Set<Signal>();
    const trace = (roots: readonly Signal[], span?: Span): void => {
      const pending = [...roots];
      for (let signal = pending.pop(); signal; signal = pending.pop()) {
        if (seen.has(signal) || this.exempt.has(signal)) continue;
        seen.add(signal);
        if (signal.storage) this.access(signal.storage, site, "read", span);
        for (const feeder of feeders(signal, this.values)) pending.push(feeder);
      }
    };
    trace(site.reads, site.span);
    for (const { target, source, when, guardReads, span } of drivers) {
      trace(guardReads, span);
      if (!this.isHigh(when)) continue;
      if (this.exempt.get(target) !== "input") trace([source], span);
      this.access(target, site, "driven", span, resolve(source));
    }
  }

  private access(resource: Storage | Signal, site: Site, verb: Access["verb"], span?: Span, source?: Signal): void {
    const clock = this.clock(site.thread);
    const earlier = this.history.get(resource) ?? [];
    const clashes = (other: Access): boolean =>
      verb === "driven" ? other.source !== source : verb === "written" || other.verb === "written";
    const rival = earlier.find(
      (other) => clashes(other) && !clock.knows(other) && !clock.isWithin(other.clock) && !other.clock.isWithin(clock),
    );
    const { cycle } = this.values;
    if (rival) {
      throw new SimulationError(
        "race",
        `data race in cycle ${cycle}: ${resource.path} is ${verb} here, and ${rival.verb} by another arm of a par`,
        span,
        {
          related: [{ message: `it is ${rival.verb} here, in cycle ${rival.cycle}`, span: rival.span }],
          help: "par promises no order between its arms: use seq, static par or @sync",
        },
      );
    }
    const isCovered = (other: Access): boolean =>
      clock.knows(other) && (verb === "written" || (other.verb === verb && other.source === source));
    this.history.set(resource, [
      ...earlier.filter((other) => !isCovered(other)),
      { clock, time: clock.time, verb, cycle, span, source },
    ]);
  }
}
