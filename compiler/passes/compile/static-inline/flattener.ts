import { groupsWithNamedGo } from "../../../analysis/holes.js";
import { needsPass } from "../../../analysis/prerequisites.js";
import { raise, withGuard } from "../../../ir/assignments.js";
import { hole } from "../../../ir/atoms.js";
import { carriedTo } from "../../../ir/attributes.js";
import { append, increment } from "../../../ir/collections.js";
import { type Control, EMPTY, type Enable, enable, type If, isStatic, type Repeat } from "../../../ir/control.js";
import { Draft } from "../../../ir/draft.js";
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
  type TimeGuard,
} from "../../../ir/guards.js";
import { outlineOf } from "../../../ir/outline.js";
import type { Assignment, Group } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";

/** The choices that are open when static control is to become `fsm` blocks. */
export interface Layout {
  /** Whether a statement becomes a group of its own, which the one around it holds on. */
  isOffloaded(node: Control, parent: Control): boolean;
  isUnrolled(node: Repeat): boolean;
  /** Whether one state is to count the cycles of an enable, which would otherwise have a state each. */
  takesOneState(node: Enable): boolean;
}

/** A statement's place in the group being built. */
interface Slot {
  readonly node: Control;
  /** The statement around it in the same group. */
  readonly parent?: Control;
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

/** Makes one static group of a static statement, with timing guards for its schedule. */
export class Flattener {
  readonly draft: Draft;
  /** The groups that it has made. */
  readonly made: Group[] = [];
  /** With a layout, the stretches that need no state for each cycle, by the assignments of their group. */
  readonly waits = new Map<readonly Assignment[], TimeGuard[]>();
  private readonly enables = new Map<string, number>();
  private readonly pending: Slot[] = [];
  private readonly watched: ReadonlySet<string>;

  /** `user` is the pass, for messages. */
  constructor(
    private readonly user: string,
    private readonly scope: Scope,
    private readonly layout?: Layout,
  ) {
    for (const node of outlineOf(scope.component.control).enables)
      if (isStatic(node)) increment(this.enables, node.group);
    this.draft = new Draft(scope.component);
    this.watched = groupsWithNamedGo(scope.component);
  }

  /** The static groups that the control program enabled, which may now be unused. */
  get enabledGroups(): Set<string> {
    return new Set(this.enables.keys());
  }

  /** An enable that does what a static statement does. Any other statement is returned as it is. */
  asOneGroup(node: Control): Control {
    if (node.latency === undefined) return node;
    if (node.latency === 0) return EMPTY;
    // A group keeps its own count of cycles, so each place that may run it at another time needs a copy.
    if (node.kind === "enable" && (node.latency === 1 || this.enables.get(node.group) === 1)) return node;
    return enable(this.flatten(node), carriedTo("statement", node.attributes), node.span);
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
    const group = this.draft.addStaticGroup(node.kind === "enable" ? node.group : `static_${node.kind}`, total, into);
    this.made.push(group);
    return group;
  }

  private place(slot: Slot): void {
    const { node } = slot;
    if (!node.latency) return;
    if (node.kind === "invoke") needsPass(this.user, "an invoke", "compile-invoke", node.span);
    if (slot.parent && this.layout?.isOffloaded(node, slot.parent)) this.offload(slot, node);
    else if (node.kind === "enable") this.placeGroup(slot, node);
    else if (node.kind === "if") this.placeBranches(slot, node);
    else if (node.kind === "repeat") this.placeLoop(slot, node);
    else if (node.kind === "seq" || node.kind === "par") {
      let end = slot.start + node.latency;
      for (const child of node.children.toReversed()) {
        end -= child.latency ?? 0;
        this.pending.push({ ...slot, node: child, parent: node, start: node.kind === "seq" ? end : slot.start });
      }
    }
  }

  /** The cycles in which a slot's statement runs, if its condition holds. */
  private window({ node, start, times, total }: Slot): Guard {
    const end = start + (node.latency ?? 0) * times;
    return start === 0 && end === total ? ALWAYS : during(start, end);
  }

  private noteWait({ node, start, times, into }: Slot): void {
    if (this.layout) append(this.waits, into, { kind: "time", start, end: start + (node.latency ?? 0) * times });
  }

  /** Gives `body` a group of its own, which is held on for all of the slot. */
  private offload(slot: Slot, body: Control): void {
    this.noteWait(slot);
    slot.into.push(raise(hole(this.openGroup(body).name, "go"), and(slot.condition, this.window(slot))));
  }

  private placeGroup(slot: Slot, node: Enable): void {
    if (this.layout?.takesOneState(node)) this.noteWait(slot);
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

  private placeLoop(slot: Slot, node: Repeat): void {
    const { count, body } = node;
    const inner = { ...slot, node: body, parent: node };
    if (this.layout?.isUnrolled(node)) {
      for (let done = count - 1; done >= 0; done--)
        this.pending.push({ ...inner, start: slot.start + done * (body.latency ?? 0) });
    } else if (count === 1 || body.latency === 1) {
      if (count > 1) this.noteWait(slot);
      this.pending.push({ ...inner, times: slot.times * count });
    } else {
      this.offload(slot, body);
    }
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
      if (!isNever(test))
        this.pending.push({ ...slot, node: branch, parent: node, condition: allOf([condition, test]) });
    }
  }
}
