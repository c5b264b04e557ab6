/** A control program as a graph of steps, with one thread for the component and one for each arm of a `par`. */

import { doneReads } from "../../../analysis/activity.js";
import { type Effects, OUTSIDE, readsPulses } from "../../../analysis/effects.js";
import type { Facts } from "../../../analysis/facts.js";
import { loopsWithoutGap } from "../../../analysis/restart.js";
import { Volatility } from "../../../analysis/volatility.js";
import type { Span } from "../../../diagnostics/diagnostic.js";
import { type Atom, HIGH, type Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { type Control, type Enable, isNothing, unwrapped, type While } from "../../../ir/control.js";
import type { Component, Group } from "../../../ir/program.js";
import { foldControl, type Recursion, recurse } from "../../../ir/traverse.js";

export interface Edge {
  to: Step;
  /** A test that takes this edge goes on in the next cycle. This ends long chains of tests, and loops made only of them. */
  readonly isCut: boolean;
}

export interface Run {
  readonly kind: "run";
  readonly group: Group;
  readonly span?: Span;
  /** Worked out only if a later step could notice them. */
  effects(): Effects;
  readonly isEarlyDone: boolean;
  /** Whether the next step starts in the cycle of `done`, which would otherwise be idle. */
  readonly overlaps: boolean;
  readonly exits: readonly [Edge];
}

export interface Test {
  readonly kind: "test";
  readonly condition: Atom;
  /** Whether the chosen step can start in the same cycle, because no group has any effect on the condition. */
  readonly isInstant: boolean;
  /** For true, then for false. */
  readonly exits: Edge[];
  /** The most tests that can follow in the same cycle. */
  readonly chain: number;
}

export interface Fork {
  readonly kind: "fork";
  readonly threads: readonly Thread[];
  readonly exits: readonly [Edge];
}

/**
 * Makes sure of one idle cycle. With `protects`, it is needed only after a step that those effects would notice, or,
 * ahead of a fork, that the first step of some arm would.
 */
export interface Gap {
  readonly kind: "gap";
  readonly protects?: Effects | "arms";
  readonly exits: readonly [Edge];
}

export interface End {
  readonly kind: "end";
  readonly exits: readonly [];
}

export type Step = Run | Test | Fork | Gap | End;

export interface Thread {
  readonly entry: Edge;
  readonly end: End;
}

export interface FlowGraph {
  /** The component's thread first, and each other after the one that forks it. */
  readonly threads: readonly Thread[];
  readonly steps: readonly Step[];
}

/** Bounds the logic between two clock edges, however many `if`s follow one another. */
const LONGEST_TEST_CHAIN = 16;

/** The loops whose body can finish without running a group. */
function loopsThatMayRunNothing(control: Control): Set<Control> {
  const loops = new Set<Control>();
  foldControl<boolean>(control, (node, mayRunNothing) => {
    if (node.kind === "while" && mayRunNothing[0]) loops.add(node);
    if (node.kind === "enable") return false;
    if (node.kind === "if") return mayRunNothing.some(Boolean);
    return node.kind === "while" || mayRunNothing.every(Boolean);
  });
  return loops;
}

class GraphBuilder {
  readonly threads: Thread[] = [];
  readonly steps: Step[] = [];
  private readonly mayRunNothing: Set<Control>;

  constructor(
    private readonly component: Component,
    private readonly facts: Facts,
  ) {
    this.mayRunNothing = loopsThatMayRunNothing(component.control);
  }

  private effectsOf(node: Enable): Effects {
    return this.facts.effects(this.component).of(node);
  }

  private add(step: Step): Edge {
    this.steps.push(step);
    return { to: step, isCut: step.kind === "test" && step.chain >= LONGEST_TEST_CHAIN };
  }

  /** Builds a thread and returns its entry; the thread itself goes into `into`. */
  *thread(node: Control, isFast: boolean, into: Thread[]): Recursion<Edge> {
    const end: End = { kind: "end", exits: [] };
    const thread = { entry: this.add(end), end };
    this.threads.push(thread);
    into.push(thread);
    thread.entry = { ...(yield this.contents(node, thread.entry, isFast)) };
    return thread.entry;
  }

  private *fork(arms: readonly Control[], next: Edge, isFast: boolean): Recursion<Edge> {
    const threads: Thread[] = [];
    for (const arm of arms) yield this.thread(arm, isFast, threads);
    const fork = this.add({ kind: "fork", threads, exits: [{ ...next }] });
    return this.add({ kind: "gap", protects: "arms", exits: [fork] });
  }

  /** Builds backward: returns the edge into `node`, given the edge out of it. */
  private statement(node: Control, next: Edge, isFast: boolean): Recursion<Edge> {
    const wantsOwnMachine =
      node.attributes.has(Attribute.new_fsm) && node.kind !== "enable" && node.kind !== "empty" && node.kind !== "par";
    return wantsOwnMachine ? this.fork([node], next, isFast) : this.contents(node, next, isFast);
  }

  private *contents(node: Control, next: Edge, isFast: boolean): Recursion<Edge> {
    switch (node.kind) {
      case "enable":
        return this.protect(this.run(node, next, isFast), node);
      case "seq": {
        let entry = next;
        for (const child of node.children.toReversed())
          entry = yield this.statement(child, entry, isFast || node.attributes.has(Attribute.fast));
        return entry;
      }
      case "par": {
        const arms = node.children.filter((child) => !isNothing(child));
        if (arms.length === 0) return next;
        return yield arms.length === 1 ? this.statement(arms[0], next, isFast) : this.fork(arms, next, isFast);
      }
      case "if": {
        const whenFalse = yield this.statement(node.whenFalse, next, isFast);
        const whenTrue = yield this.statement(node.whenTrue, next, isFast);
        return this.add(this.test(node.condition, [whenTrue, whenFalse], this.isSteady(node.condition)));
      }
      case "while":
        return yield this.loop(node, next, isFast);
      default:
        return next;
    }
  }

  private isSteady(condition: Atom): boolean {
    return this.facts.volatility.isSteady(this.component, condition);
  }

  private test(condition: Atom, exits: readonly Edge[], isInstant: boolean): Test {
    const following = exits.map(({ to, isCut }) => (to.kind === "test" && !isCut ? to.chain : 0));
    return {
      kind: "test",
      condition,
      isInstant,
      exits: exits.map((edge) => ({ ...edge })),
      chain: 1 + Math.max(...following),
    };
  }

  /**
   * Whether a port in a group's done condition is the registered answer to what the group itself started. What anyone
   * else signals may last one cycle, and the next statement would take it for a second signal.
   */
  private isOwnAnswer(node: Enable, port: Port): boolean {
    const volatility = this.facts.volatility.of(this.component, port);
    const { triggers } = this.effectsOf(node);
    return port.kind === "own"
      ? volatility === Volatility.Transient && triggers.has(OUTSIDE)
      : volatility !== Volatility.Live && triggers.has(port.parent);
  }

  private run(node: Enable, next: Edge, isFast: boolean): Edge {
    const group = this.facts.wiring.of(this.component).scope.group(node.group);
    const isEarlyDone = group.attributes.has(Attribute.early_done);
    const overlaps =
      isFast &&
      !isEarlyDone &&
      next.to.kind !== "end" &&
      doneReads(group).every((port) => this.isOwnAnswer(node, port));
    return this.add({
      kind: "run",
      group,
      span: node.span,
      effects: () => this.effectsOf(node),
      isEarlyDone,
      overlaps,
      exits: [{ ...next }],
    });
  }

  private protect(entry: Edge, node: Enable): Edge {
    // A group that is all of the control program follows nothing.
    if (node === this.component.control) return entry;
    const protects = this.effectsOf(node);
    return readsPulses(protects) ? this.add({ kind: "gap", protects, exits: [{ ...entry }] }) : entry;
  }

  /** Whether the body can start in the cycle that tests the condition, without changing the answer. */
  private leavesUnchanged(body: Enable, condition: Atom): boolean {
    return this.isSteady(condition) || !this.facts.wiring.of(this.component).influences(body, condition);
  }

  private *loop(node: While, next: Edge, isFast: boolean): Recursion<Edge> {
    const body = unwrapped(node.body);
    const isSteady = this.isSteady(node.condition);
    if (body.kind === "enable" && loopsWithoutGap(node) && this.leavesUnchanged(body, node.condition)) {
      // Only the body is known to leave the condition alone, so what follows the loop waits a cycle.
      const head = this.test(node.condition, [isSteady ? next : this.add({ kind: "gap", exits: [{ ...next }] })], true);
      const entry = this.add(head);
      const run = this.run(body, entry, false);
      head.exits.unshift(run);
      return this.protect(entry, body);
    }
    const head = this.test(node.condition, [next], isSteady);
    const entry = this.add(head);
    head.exits.unshift({
      ...(yield this.statement(node.body, { to: head, isCut: entry.isCut || this.mayRunNothing.has(node) }, isFast)),
    });
    return entry;
  }
}

/** With `isFast`, each step starts in the `done` cycle of the one before wherever that is safe. */
export function buildFlowGraph(component: Component, facts: Facts, isFast: boolean): FlowGraph {
  const builder = new GraphBuilder(component, facts);
  recurse(builder.thread(component.control, isFast, []));
  return builder;
}

/** `thread` with a state to rest in that is not its first step's. That step still starts in the cycle of `go`. */
export function withRestingState({ entry, end }: Thread): Thread {
  return {
    entry: { to: { kind: "test", condition: HIGH, isInstant: true, exits: [entry], chain: 1 }, isCut: false },
    end,
  };
}
