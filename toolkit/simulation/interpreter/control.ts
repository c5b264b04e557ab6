/**
 * Dynamic control, as tokens that pass from statement to statement. A token moves in an idle cycle, such as that of a
 * group's `done`: the tests on its way are decided in that cycle, and the group that it reaches starts in the next.
 * Another schedule holds tokens back, or starts that group at once.
 */

import { drivesOwnDone, invokeHandshake } from "../../../compiler/analysis/activity.js";
import { barrierId, findBarriers } from "../../../compiler/analysis/barriers.js";
import { isEarlyDone, isInstantDone } from "../../../compiler/analysis/instant-calls.js";
import { loopsWithoutGap, restartsAtOnce } from "../../../compiler/analysis/restart.js";
import { hole, type Port } from "../../../compiler/ir/atoms.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { numberAttribute } from "../../../compiler/ir/attributes.js";
import { append } from "../../../compiler/ir/collections.js";
import {
  type Block,
  type Control,
  type Enable,
  type If,
  type Invoke,
  isNothing,
  type Repeat,
  unwrapped,
  type While,
} from "../../../compiler/ir/control.js";
import { findControl, type Recursion, recurse } from "../../../compiler/ir/traverse.js";
import {
  areRegistered,
  armsShareFirstCycle,
  decidingPorts,
  dependOnCaller,
  leavesCellRunning,
  mustWait,
  oneCycleWrite,
} from "./early-start.js";
import type { Instance, Thread } from "./instance.js";
import { connectInvoke } from "./invoke.js";
import type { Signal } from "./netlist.js";
import type { Schedule } from "./schedule.js";
import { SimulationError } from "./simulation-error.js";
import { buildStatic } from "./static-control.js";

/** How a statement is reached. */
interface Entry {
  /** A token, in an idle cycle. */
  readonly token: Signal;
  /** The component's start, which lets its first groups run in the cycle of `go`. */
  readonly start: Signal;
  readonly thread: Thread;
  /** Whether the statement is the whole of its thread. */
  readonly isRoot?: boolean;
  /** Another arm counts on its first cycle, so no rest may hold it up. */
  readonly isInStep?: boolean;
}

/** A statement's outgoing token, and whether it can come in the same cycle as the incoming one. */
interface Exit {
  readonly token: Signal;
  readonly mayBeInstant: boolean;
}

class ControlBuilder {
  private readonly waiting = new Map<Control, { waiting: Signal; released: Signal; thread: Thread }[]>();
  /** Under the eager schedule, the statements whose outcome the caller could change by seeing `done`. */
  readonly dependingOnCaller: Signal[] = [];

  /** Everything stands still while `gate` is low. */
  constructor(
    private readonly instance: Instance,
    private readonly gate: Signal,
  ) {}

  private get netlist(): Instance["netlist"] {
    return this.instance.netlist;
  }

  /** `token`, one cycle later. */
  private delayed(token: Signal): Signal {
    const { netlist, gate } = this;
    return token === netlist.low ? token : netlist.all(netlist.latch(netlist.state(1), token, gate), gate);
  }

  private get isEager(): boolean {
    return this.instance.design.schedule?.isEager === true;
  }

  private get restsOn(): Schedule["restsOn"] {
    return this.instance.design.schedule?.restsOn;
  }

  /** Spends a cycle on a statement that has no work of its own, and returns the token of that cycle. */
  private rest(node: Control, token: Signal, start = this.netlist.low): Signal {
    const when = this.netlist.any(this.delayed(token), start);
    this.instance.rests.push({ node, when });
    return when;
  }

  /** Under the eager schedule, turns a token into a start in the same cycle where that is safe. */
  private startedEarly(node: Control, entry: Entry): Entry {
    const { netlist } = this;
    if (!this.isEager) return entry;
    const waits = mustWait(this.instance, node);
    const start = waits === netlist.high ? entry.start : netlist.any(entry.start, netlist.unless(entry.token, waits));
    return { ...entry, token: netlist.all(entry.token, waits), start };
  }

  /** Under the eager schedule, a token that the next statement could take back by starting waits for the next cycle. */
  private registered(node: Control, token: Signal): Signal {
    const { instance } = this;
    return this.isEager && !areRegistered(instance, decidingPorts(instance, node)) ? this.delayed(token) : token;
  }

  private noteDecision(node: Control, active: Signal): void {
    const { instance } = this;
    if (this.isEager && dependOnCaller(instance, decidingPorts(instance, node))) this.dependingOnCaller.push(active);
  }

  /** `token`, after any idle cycles that the schedule adds. */
  private withIdleCycles(node: Control, token: Signal, thread: Thread): Signal {
    const { netlist, instance } = this;
    const cycles = instance.design.schedule?.extraCycles?.(instance.design.sites.length) ?? 0;
    const isRandom = instance.design.schedule?.arms === "random";
    if ((cycles === 0 && !isRandom) || leavesCellRunning(instance, node)) return token;
    if (isRandom) return this.afterRandomWait(this.after(token, thread));
    return this.hold(this.after(token, thread), (active) =>
      netlist.within(active, netlist.counter(active, cycles), cycles - 1, cycles),
    );
  }

  private afterRandomWait(entry: Entry): Signal {
    return this.hold(entry, (active) => this.netlist.sometimes(active));
  }

  /** Keeps a statement active from its entry to the cycle that `build` says is its last, and returns that cycle's signal. */
  private hold({ token, start }: Entry, build: (active: Signal) => Signal): Signal {
    const { netlist } = this;
    const running = netlist.state(1);
    const last = build(netlist.any(netlist.all(running, this.gate), start));
    netlist.latch(running, netlist.any(token, netlist.unless(start, last)), last);
    return last;
  }

  /** The latency of a statement that runs to a fixed count, which a plain invoke of a static component does too. */
  private fixedLatency(node: Control): number | undefined {
    return node.latency ?? (node.kind === "invoke" ? this.instance.scope.prototype(node.cell).latency : undefined);
  }

  /** Builds a static statement, or one that is still active in the cycle of its `done`, and returns its last working cycle. */
  private timed(node: Control, entry: Entry): Signal {
    const { instance, netlist } = this;
    return this.hold(entry, (active) => {
      const latency = this.fixedLatency(node);
      if (latency !== undefined)
        return netlist.within(active, buildStatic(instance, node, active, entry.thread, latency), latency - 1, latency);
      instance.rests.push({ node, when: active });
      if (node.kind === "invoke") {
        connectInvoke(instance, node, entry.thread, { active });
        return netlist.all(active, instance.signal(decidingPorts(instance, node)[0]));
      }
      if (node.kind !== "enable") throw new Error(`a ${node.kind} has no timing of its own`);
      instance.start(instance.scope.group(node.group), active);
      instance.addSite(node, active, entry.thread);
      return this.isOneCycleWrite(node) ? active : netlist.all(active, instance.signal(hole(node.group, "done")));
    });
  }

  /** The eager schedule, like the compiler, does not wait for the `done` of a write that always takes one cycle. */
  private isOneCycleWrite(node: Control): boolean {
    return this.isEager && oneCycleWrite(this.instance, node) !== undefined;
  }

  private isTimed(node: Control): boolean {
    const { wiring, scope } = this.instance;
    const latency = this.fixedLatency(node);
    if (latency !== undefined) return latency > 0;
    if (node.kind === "enable") return isEarlyDone(wiring, scope.group(node.group)) || this.isOneCycleWrite(node);
    return node.kind === "invoke" && decidingPorts(this.instance, node).some((done) => isInstantDone(wiring, done));
  }

  /** Builds a group, an invoke or a barrier, and returns its `done` cycle. */
  private untimed(node: Control, entry: Entry): Signal {
    const { instance, netlist } = this;
    const { thread } = entry;
    return this.hold(entry, (active) => {
      let done: Signal;
      this.noteDecision(node, active);
      instance.rests.push({ node, when: active });
      if (node.kind === "enable") {
        const group = instance.scope.group(node.group);
        done = instance.signal(hole(node.group, "done"));
        const isBusy = netlist.unless(active, done);
        instance.start(group, instance.doneCone(group).size > 0 ? active : isBusy);
        instance.addSite(node, isBusy, thread);
      } else if (node.kind === "invoke") {
        const port = invokeHandshake(instance.scope, node).done;
        if (!port)
          throw new SimulationError(
            "unsupported",
            `${node.cell} cannot be invoked: it has no pair of @go and @done ports`,
            node.span,
          );
        done = instance.signal(port);
        connectInvoke(instance, node, thread, { active, done });
      } else {
        done = netlist.signal(1);
        append(this.waiting, node, { waiting: active, released: done, thread });
      }
      return netlist.all(active, done);
    });
  }

  *statement(node: Control, entry: Entry): Recursion<Exit> {
    const isTimed = this.isTimed(node);
    if (isTimed || node.kind === "enable" || node.kind === "invoke" || barrierId(node) !== undefined) {
      const begun = this.startedEarly(node, entry);
      const token = isTimed ? this.delayed(this.timed(node, begun)) : this.registered(node, this.untimed(node, begun));
      // Started early, a group whose done condition already holds hands its token on in the cycle in which it came.
      const isLevel = (port: Port): boolean => !this.instance.scope.hasAttribute(port, Attribute.done);
      const mayBeInstant = this.isEager && !isTimed && decidingPorts(this.instance, node).some(isLevel);
      return { token: this.withIdleCycles(node, token, entry.thread), mayBeInstant };
    }
    const takesCycle = this.restsOn === "all" || (this.restsOn && entry.isRoot);
    if (!takesCycle || "condition" in node) return yield this.compound(node, { ...entry, isRoot: false });
    const token = this.rest(node, entry.token, entry.start);
    return { ...(yield this.compound(node, this.after(token, entry.thread))), mayBeInstant: false };
  }

  private *compound(node: Exclude<Control, Enable | Invoke>, entry: Entry): Recursion<Exit> {
    if (node.latency === 0 || node.kind === "empty")
      return { token: this.netlist.any(entry.token, entry.start), mayBeInstant: true };
    if (node.kind === "if") return yield this.branch(node, entry);
    if (node.kind === "while") return yield this.loop(node, entry);
    if (node.kind === "repeat") return yield this.repeat(node, entry);
    return yield node.kind === "seq" ? this.sequence(node, entry) : this.parallel(node, entry);
  }

  /** A statement's outgoing token. One that could circle within a cycle waits for the next. */
  private afterCycle({ token, mayBeInstant }: Exit): Signal {
    return mayBeInstant ? this.delayed(token) : token;
  }

  private after(token: Signal, thread: Thread): Entry {
    return { token, start: this.netlist.low, thread };
  }

  private *sequence(node: Block, first: Entry): Recursion<Exit> {
    let entry = first;
    let mayBeInstant = true;
    for (const child of node.children) {
      if (isNothing(child) && this.restsOn !== "all") continue;
      const exit = yield this.statement(child, entry);
      entry = this.after(exit.token, first.thread);
      mayBeInstant &&= exit.mayBeInstant;
    }
    return { token: this.netlist.any(entry.token, entry.start), mayBeInstant };
  }

  private *parallel(node: Block, entry: Entry): Recursion<Exit> {
    const { netlist } = this;
    const entered = netlist.any(entry.token, entry.start);
    if (node.children.length === 0) return { token: entered, mayBeInstant: true };
    const arms = node.children.map((): Thread => Symbol());
    const joined = netlist.signal(1);
    const finished: Signal[] = [];
    this.instance.syncEvents.push({ kind: "fork", when: entered, parent: entry.thread, arms });
    // The arms must start together, so they start early together or not at all.
    const { token: late, start } = this.startedEarly(node, entry);
    const first = this.isEager ? { token: netlist.low, start: netlist.any(this.delayed(late), start) } : entry;
    const policy = this.instance.design.schedule?.arms;
    // Arms that meet at a barrier cannot take turns.
    const takesTurns = policy === "serialized" && !findControl(node, (each) => barrierId(each) !== undefined);
    const isInStep = this.restsOn === "tests" && (entry.isInStep || armsShareFirstCycle(this.instance, node));
    let turn = first;
    for (const [index, child] of node.children.entries()) {
      const thread = arms[index];
      const begun = policy === "random" ? this.after(this.afterRandomWait({ ...first, thread }), thread) : turn;
      // In a loop, a token can leave an arm for the next round in the very cycle that ends this one.
      const token = this.afterCycle(yield this.statement(child, { ...begun, thread, isRoot: !isInStep, isInStep }));
      if (takesTurns) turn = this.after(token, thread);
      finished.push(netlist.any(netlist.latch(netlist.state(1), netlist.unless(token, joined), joined), token));
    }
    joined.alias = netlist.allOf(finished);
    this.instance.syncEvents.push({ kind: "join", when: joined, parent: entry.thread, arms });
    return { token: this.restsOn === "all" ? this.rest(node, joined) : joined, mayBeInstant: false };
  }

  /** The tokens for true and for false. A `with` group gets a cycle to itself, and the answer comes in the next. */
  private test(node: If | While, entry: Entry, startsBody = false): [Signal, Signal] {
    const { instance, netlist } = this;
    const condition = instance.signal(node.condition);
    const { token, start } = node.combGroup === undefined ? entry : this.startedEarly(node, entry);
    const hasOwnCycle = node.combGroup !== undefined || (this.restsOn && !startsBody);
    const asked = netlist.any(hasOwnCycle ? this.delayed(token) : token, start);
    instance.rests.push({ node, when: asked });
    this.noteDecision(node, asked);
    instance.addSite(node, asked, entry.thread);
    const [whenTrue, whenFalse] = [netlist.all(asked, condition), netlist.unless(asked, condition)];
    const bound = node.kind === "while" ? numberAttribute(node.attributes, Attribute.bound) : undefined;
    if (bound !== undefined) instance.boundedLoops.push({ bound, repeats: whenTrue, ends: whenFalse, span: node.span });
    if (node.combGroup === undefined)
      return [startsBody ? whenTrue : this.registered(node, whenTrue), this.registered(node, whenFalse)];
    instance.start(instance.scope.group(node.combGroup), asked);
    return this.restsOn ? [whenTrue, whenFalse] : [this.delayed(whenTrue), this.delayed(whenFalse)];
  }

  private *branch(node: If, entry: Entry): Recursion<Exit> {
    const [whenTrue, whenFalse] = this.test(node, entry);
    const first = yield this.statement(node.whenTrue, this.after(whenTrue, entry.thread));
    const second = yield this.statement(node.whenFalse, this.after(whenFalse, entry.thread));
    const token = this.netlist.any(first.token, second.token);
    if (this.restsOn)
      return { token: node.combGroup === undefined ? token : this.rest(node, token), mayBeInstant: false };
    return { token, mayBeInstant: node.combGroup === undefined && (first.mayBeInstant || second.mayBeInstant) };
  }

  private *loop(node: While, entry: Entry): Recursion<Exit> {
    const { netlist } = this;
    const { thread } = entry;
    const again = netlist.signal(1);
    const body = unwrapped(node.body);
    if (loopsWithoutGap(node) && this.isTimed(body) && !this.instance.wiring.influences(body, node.condition)) {
      const token = this.delayed(netlist.any(entry.token, again));
      const [whenTrue, whenFalse] = this.test(node, { ...entry, token }, true);
      again.alias = this.timed(body, { token: netlist.low, start: whenTrue, thread });
      return { token: whenFalse, mayBeInstant: false };
    }
    const [whenTrue, whenFalse] = this.test(node, { ...entry, token: netlist.any(entry.token, again) });
    const exit = yield this.statement(node.body, this.after(whenTrue, thread));
    again.alias = this.restsOn ? exit.token : this.afterCycle(exit);
    return { token: whenFalse, mayBeInstant: node.combGroup === undefined && !this.restsOn };
  }

  private *repeat(node: Repeat, entry: Entry): Recursion<Exit> {
    const { netlist } = this;
    if (node.count === 0) return { token: netlist.any(entry.token, entry.start), mayBeInstant: true };
    const finished = netlist.signal(1);
    const isLast = netlist.within(finished, netlist.counter(finished, node.count), node.count - 1, node.count);
    const token = netlist.any(entry.token, netlist.unless(finished, isLast));
    const ends = this.afterCycle(yield this.statement(node.body, { ...entry, token }));
    finished.alias = this.restsOn === "all" ? this.rest(node, ends) : ends;
    return { token: isLast, mayBeInstant: false };
  }

  /** Lets the threads at each barrier go once all of them are there. */
  connectBarriers(control: Control): void {
    const { netlist } = this;
    for (const { threads } of this.waiting.size === 0 ? [] : findBarriers(control)) {
      const stops = threads.map((statements) =>
        [...new Set(statements)].flatMap((statement) => this.waiting.get(statement) ?? []),
      );
      const when = netlist.allOf(stops.map((ofThread) => netlist.any(...ofThread.map(({ waiting }) => waiting))));
      for (const { released } of stops.flat()) released.alias = when;
      this.instance.syncEvents.push({ kind: "barrier", when, members: stops.flat() });
    }
  }
}

/** Runs an instance's control program from its `go` to its `done`. A callee whose `go` is dropped stands still. */
export function buildControl(instance: Instance, isOutermost: boolean): void {
  const { netlist, scope } = instance;
  const { component } = scope;
  const [goPort, donePort] = [scope.own("go"), scope.own("done")];
  if (isNothing(component.control) && (!goPort || !donePort || drivesOwnDone(component))) return;
  const go = goPort ? instance.signal(goPort) : netlist.high;
  const thread: Thread = Symbol();
  const finished = netlist.state(1);
  let done = finished;
  const body = unwrapped(component.control);
  const latency = body.latency ?? 0;
  let [start, last]: Signal[] = [];
  if (latency > 0) {
    const active = netlist.signal(1);
    const cycle = buildStatic(instance, body, active, thread);
    const isUnderWay = netlist.within(netlist.high, cycle, 1, latency);
    const restarts = restartsAtOnce(component);
    start = netlist.unless(netlist.unless(go, isUnderWay), restarts ? netlist.low : done);
    active.alias = netlist.any(start, restarts ? isUnderWay : netlist.all(isUnderWay, go));
    last = netlist.within(active, cycle, latency - 1, latency);
  } else {
    const isBusy = netlist.state(1);
    const isEager = instance.design.schedule?.isEager === true;
    const builder = new ControlBuilder(instance, isOutermost || isEager ? netlist.high : go);
    start = netlist.unless(go, isBusy);
    last = recurse(builder.statement(component.control, { token: netlist.low, start, thread, isRoot: true })).token;
    builder.connectBarriers(component.control);
    if (isEager) {
      // Then done comes in the very cycle in which its last statement ends.
      const prompt = netlist.unless(netlist.all(isBusy, last), netlist.any(...builder.dependingOnCaller));
      [last, done] = [netlist.unless(last, prompt), netlist.any(finished, prompt)];
    }
    netlist.latch(isBusy, start, done);
  }
  netlist.latch(finished, last, netlist.high);
  instance.syncEvents.unshift({ kind: "call", when: start, go, callee: thread });
  if (donePort) netlist.drive(instance.signal(donePort), netlist.high, done);
}
