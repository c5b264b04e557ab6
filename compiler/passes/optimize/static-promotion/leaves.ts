/** Proves that a group or an invoke takes a fixed number of cycles, and gives its static form. */

import { activeAssignments, groupsWithNamedHole, invokeBindings, invokeHandshake } from "../../../analysis/activity.js";
import { responseTime } from "../../../analysis/cell-behaviour.js";
import { type EffectAnalysis, type Effects, OUTSIDE, readsPulses } from "../../../analysis/effects.js";
import { type ResponseTime, timeGroup } from "../../../analysis/group-timing.js";
import { startsGroups } from "../../../analysis/holes.js";
import { cellsWithWatchedDone } from "../../../analysis/observers.js";
import type { WhyNot } from "../../../diagnostics/remark.js";
import { isDoneAssignment, reassign } from "../../../ir/assignments.js";
import { HIGH } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { enable, type Invoke } from "../../../ir/control.js";
import { ALWAYS, and, anyOf, during, type Guard, isNever, mapGuardLeaves } from "../../../ir/guards.js";
import type { Assignment, Group } from "../../../ir/program.js";
import { declaredLatency, interfacePort, portsWith, type Scope } from "../../../ir/scope.js";

export interface StaticForm {
  readonly latency: number;
  /** The assignments of a static group that does the same; none for an invoke that can simply be made static. */
  readonly assignments?: readonly Assignment[];
}

export class LeafTimer {
  /** `scope` has the callees as promotion has left them. */
  constructor(
    private readonly scope: Scope,
    private readonly effects: EffectAnalysis,
    private readonly mixedTypes: ReadonlySet<string>,
  ) {}

  private readonly responseOf: ResponseTime = (cell, prototype, go) => {
    const isUnknownType = this.scope.cell(cell).isRef && this.mixedTypes.has(prototype.name);
    return isUnknownType ? undefined : responseTime(prototype, go);
  };

  /** Whether a statement starts a cell whose `done` something else watches. Its timing then shows. */
  isObserved({ triggers }: Effects): boolean {
    const watched = cellsWithWatchedDone(this.effects.wiring);
    if (watched.size > 0) for (const cell of triggers) if (watched.has(cell)) return true;
    return false;
  }

  /** Whether the only pulses that it reads are the `done` of the cells that it waits for, and all else that it starts is over at once. */
  private isSelfContained(effects: Effects, awaited: ReadonlySet<string>, whyNot?: WhyNot): true | undefined {
    if (effects.isOpaque) return whyNot?.("not all of its effects are known");
    if (this.isObserved(effects)) return whyNot?.("something else watches the done of a cell that it starts");
    for (const cell of effects.pulses)
      if (!awaited.has(cell)) return whyNot?.(`it reads an output of \`${cell}\` that lasts one cycle`);
    for (const cell of effects.triggers) {
      if (awaited.has(cell) || cell === OUTSIDE) continue;
      const prototype = this.scope.prototype(cell);
      if (!portsWith(prototype, Attribute.go).every((go) => this.responseOf(cell, prototype, go) === 1))
        return whyNot?.(`it starts \`${cell}\` and does not wait for it`);
    }
    return true;
  }

  /** Until its done, a multiplier shows 0 or the last product, as there was or was not an idle cycle before the call. */
  private ignoresUnfinished({ triggers, values }: Effects, latency: number, whyNot?: WhyNot): true | undefined {
    if (latency > 1 && triggers.size > 1)
      for (const cell of triggers)
        if (cell !== OUTSIDE && values.has(cell) && this.scope.prototype(cell).entry?.responseTime === latency)
          return whyNot?.(`it may store what \`${cell}\` shows before its done`);
    return true;
  }

  ofGroup(group: Group, whyNot?: WhyNot): StaticForm | undefined {
    if (group.kind !== "dynamic" || group.attributes.has(Attribute.early_done)) return whyNot?.("its done comes early");
    if (groupsWithNamedHole(this.scope.component).has(group.name) || startsGroups(group))
      return whyNot?.("it deals with other groups through holes");
    const timing = timeGroup(this.scope, group, this.responseOf);
    if (!timing || timing.isRagged)
      return whyNot?.(timing ? "it restarts a cell, or leaves one half way" : this.whyUntimed(group));
    const { latency, dones } = timing;
    const awaited = new Set<string>();
    dones.forEach((_, text) => void awaited.add(text.slice(0, text.indexOf("."))));
    const effects = this.effects.of(enable(group));
    if (!this.isSelfContained(effects, awaited, whyNot) || !this.ignoresUnfinished(effects, latency, whyNot))
      return undefined;
    const body = group.assignments.filter((each) => !isDoneAssignment(each));
    // The static group reads no done: each becomes the cycles in which it would be high.
    const cyclesOf = (text: string): Guard | undefined => {
      const cycles = dones.get(text);
      return cycles && anyOf(cycles.map((cycle) => during(cycle, cycle + 1)));
    };
    let isCompared = false;
    const assignments = body.map((each) => {
      if (each.guard === ALWAYS && !dones.has(each.source.text)) return each;
      const guard = mapGuardLeaves(each.guard, (leaf) => {
        isCompared ||= leaf.kind === "compare" && (dones.has(leaf.left.text) || dones.has(leaf.right.text));
        return (leaf.kind === "cell" && cyclesOf(leaf.text)) || leaf;
      });
      const high = cyclesOf(each.source.text);
      return reassign(each, each.target, high ? HIGH : each.source, and(guard, high ?? ALWAYS));
    });
    if (isCompared) return whyNot?.("it compares a done with another value");
    return { latency, assignments: assignments.filter(({ guard }) => !isNever(guard)) };
  }

  private whyUntimed(group: Group): string {
    let unknown: string | undefined;
    timeGroup(this.scope, group, (cell, prototype, go) => {
      const response = this.responseOf(cell, prototype, go);
      if (!response) unknown = cell;
      return response;
    });
    return unknown === undefined ? "its done depends on data" : `the latency of \`${unknown}\` is unknown`;
  }

  ofInvoke(node: Invoke, whyNot?: WhyNot): StaticForm | undefined {
    const { scope } = this;
    const callee = scope.prototype(node.cell);
    const go = interfacePort(callee, "go");
    const latency = go && invokeHandshake(scope, node).go && this.responseOf(node.cell, callee, go);
    if (!latency) return whyNot?.(`the latency of \`${node.cell}\` is unknown`);
    if (node.refs.length > 0 && !callee.attributes.has(Attribute.promoted))
      return whyNot?.("the callee may leave its ref cells running");
    const assignments = activeAssignments(scope, node);
    if (readsPulses(this.effects.ofAssignments(assignments))) return whyNot?.("an argument lasts only one cycle");
    if (
      !this.isSelfContained(this.effects.of(node), new Set([node.cell, ...node.refs.map(([, cell]) => cell)]), whyNot)
    )
      return undefined;
    if (!this.ignoresUnfinished(this.effects.of(node), latency, whyNot)) return undefined;
    const fits = invokeBindings(node).every(({ target, source }) => scope.width(target) === scope.width(source));
    if (latency === declaredLatency(callee)) return { latency };
    return fits ? { latency, assignments } : whyNot?.("an argument has another width");
  }
}
