import { groupsWithNamedGo } from "../../analysis/holes.js";
import { needsPass } from "../../analysis/prerequisites.js";
import { raise, withGuard } from "../../ir/assignments.js";
import { hole } from "../../ir/atoms.js";
import { carriedTo } from "../../ir/attributes.js";
import { increment } from "../../ir/collections.js";
import { type Control, EMPTY, type Enable, enable, type If, isStatic, type Repeat } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import {
  ALWAYS,
  allOf,
  and,
  conjuncts,
  during,
  type Guard,
  isNever,
  mapGuardLeaves,
  not,
  or,
} from "../../ir/guards.js";
import { outlineOf } from "../../ir/outline.js";
import type { Assignment, Group } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/**
 * Flattens each static statement into one static group, whose timing guards are its schedule. The body of a `repeat`
 * becomes a group of its own, held on for all the iterations, so nothing is unrolled.
 *
 *     static seq { a; b; }   =>   static<2> group static_seq { x.in = %0 ? ...; y.in = %1 ? ...; }
 */
export const staticInline = definePass({
  name: "static-inline",
  role: "lower",
  summary: "Flatten each static control statement into a single static group",
  component: (component, { scope }) => {
    const outline = outlineOf(component.control);
    if (![outline.enables, outline.blocks, outline.readers, outline.repeats].some((nodes) => nodes.some(isStatic)))
      return component;
    const enables = new Map<string, number>();
    for (const node of outline.enables) if (isStatic(node)) increment(enables, node.group);
    const flattener = new Flattener(scope);
    const flatten = (node: Control): Control => {
      if (node.latency === undefined) return node;
      if (node.latency === 0) return EMPTY;
      // A group keeps its own count of cycles, so each place that may run it at another time needs a copy.
      if (node.kind === "enable" && (node.latency === 1 || enables.get(node.group) === 1)) return node;
      return enable(flattener.flatten(node), carriedTo("statement", node.attributes), node.span);
    };
    const control = mapControl(component.control, flatten, (node) => !isStatic(node));
    return dropReplacedGroups(flattener.draft.finish({ control }), new Set(enables.keys()));
  },
});

/** A statement's place in the group being built. */
interface Slot {
  readonly node: Control;
  readonly start: number;
  /** How many times a one-cycle statement runs in a row. */
  readonly times: number;
  readonly condition: Guard;
  readonly into: Assignment[];
  /** The latency of the group being built. */
  readonly total: number;
}

/** A condition with more terms than this gets a wire, or nested `if`s would copy it into every assignment. */
const LONGEST_CONDITION = 3;

class Flattener {
  readonly draft: Draft;
  private readonly pending: Slot[] = [];
  private readonly watched: ReadonlySet<string>;

  constructor(private readonly scope: Scope) {
    this.draft = new Draft(scope.component);
    this.watched = groupsWithNamedGo(scope.component);
  }

  flatten(node: Control): Group {
    const group = this.openGroup(node);
    for (let slot = this.pending.pop(); slot; slot = this.pending.pop()) this.place(slot);
    return group;
  }

  /** The group is still to be filled, so no analysis may look at it before `flatten` returns. */
  private openGroup(node: Control): Group {
    const into: Assignment[] = [];
    const total = node.latency ?? 0;
    this.pending.push({ node, start: 0, times: 1, condition: ALWAYS, into, total });
    return this.draft.addStaticGroup(node.kind === "enable" ? node.group : `static_${node.kind}`, total, into);
  }

  private place(slot: Slot): void {
    const { node } = slot;
    if (!node.latency) return;
    if (node.kind === "invoke") needsPass("static-inline", "an invoke", "compile-invoke", node.span);
    if (node.kind === "enable") this.placeGroup(slot, node);
    else if (node.kind === "if") this.placeBranches(slot, node);
    else if (node.kind === "repeat") this.placeLoop(slot, node);
    else if (node.kind === "seq" || node.kind === "par") {
      let end = slot.start + node.latency;
      for (const child of node.children.toReversed()) {
        end -= child.latency ?? 0;
        this.pending.push({ ...slot, node: child, start: node.kind === "seq" ? end : slot.start });
      }
    }
  }

  /** The cycles in which a slot's statement runs, if its condition holds. */
  private window({ node, start, times, total }: Slot): Guard {
    const end = start + (node.latency ?? 0) * times;
    return start === 0 && end === total ? ALWAYS : during(start, end);
  }

  private placeGroup(slot: Slot, node: Enable): void {
    const { start, times, condition, into } = slot;
    const active = and(condition, this.window(slot));
    if (this.watched.has(node.group)) {
      into.push(raise(hole(node.group, "go"), active, node.span));
      return;
    }
    const latency = node.latency ?? 0;
    this.scope.group(node.group).assignments.forEach((assignment) => {
      const shifted = mapGuardLeaves(assignment.guard, (leaf) =>
        leaf.kind === "time" ? during(start + leaf.start * times, start + Math.min(leaf.end, latency) * times) : leaf,
      );
      const isTimed = conjuncts(shifted).some((term) => term.kind === "time");
      if (!isNever(shifted)) into.push(withGuard(assignment, and(isTimed ? condition : active, shifted)));
    });
  }

  private placeLoop(slot: Slot, { count, body }: Repeat): void {
    if (count === 1 || body.latency === 1) this.pending.push({ ...slot, node: body, times: slot.times * count });
    else slot.into.push(raise(hole(this.openGroup(body).name, "go"), and(slot.condition, this.window(slot))));
  }

  /** The condition is read in the first cycle, and a register keeps it for the rest. */
  private placeBranches(slot: Slot, node: If): void {
    const { start, into } = slot;
    let { condition } = slot;
    const named = (name: string, guard: Guard): Guard => {
      const wire = this.draft.addWire(name);
      into.push(raise(wire.in, guard, node.span));
      return wire.out;
    };
    if (conjuncts(condition).length >= LONGEST_CONDITION) condition = named("branch", condition);
    let isTrue: Guard = node.condition;
    if (node.latency !== 1 && isTrue.kind !== "literal") {
      const first = during(start, start + 1);
      const kept = this.draft.addRegister("cond");
      into.push(raise(kept.in, isTrue, node.span), raise(kept.writeEnable, first));
      isTrue = named("cond_wire", or(and(first, isTrue), allOf([not(first), kept.out])));
    }
    for (const [branch, test] of [
      [node.whenFalse, not(isTrue)],
      [node.whenTrue, isTrue],
    ] as const) {
      if (!isNever(test)) this.pending.push({ ...slot, node: branch, condition: allOf([condition, test]) });
    }
  }
}
