/**
 * Finds results that depend on how the arms of a `par` happen to be scheduled. Each thread has a vector clock, which
 * forks, joins and barriers pass on; two accesses race when neither is known to come before the other.
 */

import type { Span } from "../../../../compiler/diagnostics/diagnostic.js";
import { memoized } from "../../../../compiler/ir/collections.js";
import { interfaceRole } from "../../../../compiler/ir/scope.js";
import { activeDrivers, activeFanIn } from "../faults.js";
import type { Design, Site, SyncEvent, Thread } from "../instance.js";
import type { Driver, Signal, Storage, Values } from "../netlist.js";
import { resolve } from "../simplify.js";
import { SimulationError } from "../simulation-error.js";
import { cellInstances } from "./cells.js";

type Call = Extract<SyncEvent, { kind: "call" }>;

class VectorClock {
  time = 1;
  /** What its parent knew at the fork, shared by all the arms. */
  inherited: ReadonlyMap<VectorClock, number> = new Map();
  readonly learnt = new Map<VectorClock, number>();
  /** The thread that last forked it. That outlasts the join, which the threads further out hear of only later. */
  parent?: VectorClock;

  /** A thread does not race with its own arms, though it tests conditions in the cycle of a fork and drives a callee throughout. */
  isWithin(other: VectorClock): boolean {
    let ancestor = this.parent;
    while (ancestor && ancestor !== other) ancestor = ancestor.parent;
    return ancestor !== undefined;
  }

  knows({ clock, time }: Access): boolean {
    return clock === this || time <= Math.max(this.learnt.get(clock) ?? 0, this.inherited.get(clock) ?? 0);
  }

  learn(times: Iterable<readonly [VectorClock, number]>): void {
    for (const [clock, time] of times) this.learnt.set(clock, Math.max(time, this.learnt.get(clock) ?? 0));
  }

  /** All that it knows, itself included. */
  publish(): Map<VectorClock, number> {
    this.learn(this.inherited);
    return new Map(this.learnt).set(this, this.time);
  }
}

interface Access {
  readonly clock: VectorClock;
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
  for (const { prototype, port } of cellInstances(design)) {
    if (prototype.kind !== "component") continue;
    const ports = [...prototype.ports.values()].filter((each) => !interfaceRole(each));
    for (const { name, direction } of ports.some(({ width }) => Number(width) === 1) ? ports : []) {
      const signal = port(name);
      if (signal) exempt.set(signal, direction);
    }
  }
  return exempt;
}

export class RaceChecker {
  private readonly clocks = new Map<Thread, VectorClock>();
  /** For each cell and port, the latest access of each kind by each thread. */
  private readonly history = new Map<Storage | Signal, Access[]>();
  /** Callers come before their callees. */
  private readonly syncEvents: readonly SyncEvent[];
  private owners = new Map<Driver, Site>();
  /**
   * The threads at a join or a barrier in this cycle. Their time moves on only after it, since a test that led them
   * there may still be made in it.
   */
  private readonly arrived = new Set<VectorClock>();

  constructor(
    private readonly design: Design,
    private readonly values: Values,
    /** Ports whose traffic is not looked at, with their directions. */
    private readonly exempt: ReadonlyMap<Signal, "input" | "output"> = new Map(),
  ) {
    this.syncEvents = design.instances.toReversed().flatMap((instance) => instance.syncEvents);
  }

  private clock(thread: Thread): VectorClock {
    return memoized(this.clocks, thread, () => new VectorClock());
  }

  check(): void {
    const sites = this.design.sites.filter(({ active }) => this.values.isHigh(active));
    const work = sites.map((site) => ({ site, drivers: site.drivers() }));
    this.owners = new Map(work.flatMap(({ site, drivers }) => drivers.map((driver) => [driver, site] as const)));
    const syncEvents = this.syncEvents.filter(({ when }) => this.values.isHigh(when));
    // In one cycle a thread leaves one par before it enters the next, and a callee has its clock before it forks.
    for (const event of syncEvents) if (event.kind === "barrier") this.synchronize(event);
    for (const event of syncEvents) if (event.kind === "join") this.synchronize(event);
    for (const event of syncEvents) if (event.kind === "call") this.call(event, syncEvents);
    for (const event of syncEvents) if (event.kind === "fork") this.synchronize(event);
    for (const { site, drivers } of work) this.checkSite(site, drivers);
    for (const storage of this.design.netlist.storages) {
      const cause = this.values.isHigh(storage.enable) ? this.causeOf(storage.enable) : undefined;
      if (cause) this.access(storage, cause.site, "written", cause.driver.span);
    }
    for (const clock of this.arrived) clock.time++;
    this.arrived.clear();
  }

  /** A callee runs on its caller's clock. The caller may be a sibling that starts in this very cycle. */
  private call({ go, callee }: Call, syncEvents: readonly SyncEvent[]): void {
    const caller = this.causeOf(go)?.site.thread;
    if (!caller) return;
    const others = syncEvents.filter((event) => event.kind === "call").filter((each) => each.callee !== callee);
    const earlier = others.find((each) => each.callee === caller);
    if (earlier) this.call(earlier, others);
    this.clocks.set(callee, this.clock(caller));
  }

  private synchronize(event: Exclude<SyncEvent, Call>): void {
    if (event.kind === "barrier") {
      const present = event.members
        .filter(({ waiting }) => this.values.isHigh(waiting))
        .map(({ thread }) => this.clock(thread));
      for (const known of present.map((clock) => clock.publish())) for (const clock of present) clock.learn(known);
      for (const clock of present) this.arrived.add(clock);
    } else if (event.kind === "fork") {
      const parent = this.clock(event.parent);
      const known = parent.publish();
      parent.time++;
      for (const arm of event.arms.map((each) => this.clock(each))) {
        [arm.inherited, arm.parent] = [known, parent];
        // A loop can start an arm again in the cycle of its join.
        if (this.arrived.delete(arm)) arm.time++;
      }
    } else {
      for (const arm of event.arms.map((each) => this.clock(each))) {
        this.clock(event.parent).learn([...arm.learnt, [arm, arm.time]]);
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
      for (const input of activeFanIn(signal, this.values)) frontier.add(input);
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
        for (const input of activeFanIn(signal, this.values)) pending.push(input);
      }
    };
    trace(site.reads, site.span);
    for (const { target, source, when, guardReads, span } of drivers) {
      trace(guardReads, span);
      if (!this.values.isHigh(when)) continue;
      if (this.exempt.get(target) !== "input") trace([source], span);
      this.access(target, site, "driven", span, resolve(source));
    }
  }

  private access(resource: Storage | Signal, site: Site, verb: Access["verb"], span?: Span, source?: Signal): void {
    const clock = this.clock(site.thread);
    const earlier = this.history.get(resource) ?? [];
    const conflicts = (other: Access): boolean =>
      verb === "driven" ? other.source !== source : verb === "written" || other.verb === "written";
    const conflicting = earlier.find(
      (other) =>
        conflicts(other) && !clock.knows(other) && !clock.isWithin(other.clock) && !other.clock.isWithin(clock),
    );
    const { cycle } = this.values;
    if (conflicting) {
      throw new SimulationError(
        "race",
        `data race in cycle ${cycle}: ${resource.path} is ${verb} here, and ${conflicting.verb} by another arm of a par`,
        span,
        {
          related: [
            { message: `it is ${conflicting.verb} here, in cycle ${conflicting.cycle}`, span: conflicting.span },
          ],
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
