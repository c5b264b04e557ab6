/** Explains promotion and compaction. A static form is only an offer until the whole control is settled, so all is said last. */
import { activeAssignments } from "../../../analysis/activity.js";
import { OUTSIDE } from "../../../analysis/effects.js";
import type { Facts } from "../../../analysis/facts.js";
import { countOf } from "../../../diagnostics/count-of.js";
import type { Span } from "../../../diagnostics/diagnostic.js";
import type { Remarks, WhyNot } from "../../../diagnostics/remark.js";
import { forEachPort } from "../../../ir/assignments.js";
import type { Control } from "../../../ir/control.js";
import type { Scope } from "../../../ir/scope.js";
import { walkControl } from "../../../ir/traverse.js";
import { nameStatement } from "../../name-statement.js";
import type { Decision, Task } from "./compaction.js";
import { OBSERVER } from "./footprint.js";

interface Offer extends Task {
  readonly staticForm?: Control;
}

export class PromotionRemarks {
  /** The statement that each offer was made for. */
  private readonly statements = new Map<Task, Control>();
  private readonly offers: Offer[] = [];
  private readonly decisions: Decision<Offer>[] = [];
  private readonly keptLast = new Set<Task>();
  private cellsShownOutside?: ReadonlySet<string>;
  private cellsWatchedBeyondThreads?: ReadonlySet<string>;

  constructor(
    private readonly remarks: Remarks,
    private readonly scope: Scope,
    private readonly facts: Facts,
  ) {}

  /** Control stands far from the groups that it enables, and a group's timing is written in the group. */
  private placeOf(node: Control): Span | undefined {
    return (node.kind === "enable" ? this.scope.group(node.group).span : undefined) ?? node.span;
  }

  whyNot(node: Control): WhyNot {
    const name = node.kind === "enable" || node.kind === "invoke" ? nameStatement(node) : `this ${node.kind}`;
    return (reason) =>
      void this.remarks.missed(`not promoted: ${reason}, so ${name} stays dynamic`, this.placeOf(node));
  }

  considered(node: Control, offer: Offer): void {
    if (this.statements.has(offer)) return;
    this.statements.set(offer, node);
    if (node.latency === undefined && offer.latency && node.kind !== "seq" && node.kind !== "par")
      this.offers.push(offer);
  }

  /** `pinned` stands for `last`, with the footprint that nothing may move across. */
  pinnedLast(last: Offer, pinned: Offer): void {
    this.statements.set(pinned, this.statementOf(last));
    this.keptLast.add(pinned);
  }

  scheduled(decisions: readonly Decision<Offer>[]): void {
    for (const decision of decisions) this.decisions.push(decision);
  }

  finish(control: Control): void {
    const used = new Set<Control | undefined>();
    walkControl(control, (node) => used.add(node));
    for (const offer of this.offers) {
      const [node, latency] = [this.statementOf(offer), offer.latency ?? 0];
      if (used.has(offer.staticForm))
        this.remarks.applied(`promoted: ${nameStatement(node)} takes ${countOf(latency, "cycle")}`, this.placeOf(node));
      else if (offer.shortest < latency)
        this.whyNot(node)(`it would always take ${countOf(latency, "cycle")}, and now can take ${offer.shortest}`);
      else this.whyNot(node)("it is not part of enough static groups for the option threshold");
    }
    for (const decision of this.decisions) if (used.has(decision.task.staticForm)) this.explain(decision);
  }

  private statementOf(task: Task): Control {
    return this.statements.get(task) as Control;
  }

  private name(task: Task): string {
    return nameStatement(this.statementOf(task));
  }

  private explain(decision: Decision<Offer>): void {
    const { task, overtaken, cyclesEarlier } = decision;
    const { span } = this.statementOf(task);
    if (overtaken) this.remarks.applied(`compacted: ${this.name(task)} moves ahead of ${this.name(overtaken)}`, span);
    else if (cyclesEarlier > 0)
      this.remarks.applied(`compacted: ${this.name(task)} starts ${countOf(cyclesEarlier, "cycle")} earlier`, span);
    else this.remarks.missed(`kept in order: ${this.obstacle(decision)}`, span);
  }

  private obstacle({ task, previous, wait }: Decision<Offer>): string {
    const name = this.name(task);
    if (this.keptLast.has(task)) return `the caller may watch the last cycle of the call, so ${name} stays last`;
    const barrier = task.footprint ? wait && wait.cell === undefined && wait.task : task;
    if (barrier) return `the timing of ${this.name(barrier)} can be seen, or it uses too many cells to follow`;
    if (wait?.cell === undefined)
      return previous.latency === previous.shortest
        ? `the static statement before ${name} has no room for it`
        : `${name} does not depend on ${this.name(previous)}, but cannot run beside a dynamic statement`;
    const [other, cell] = [this.name(wait.task), wait.cell];
    if (cell === OBSERVER || cell === OUTSIDE) return `${this.visibility(task)}, so ${name} stays after ${other}`;
    if (!wait.task.footprint?.occupies.has(cell)) return `${name} writes \`${cell}\`, which ${other} reads`;
    return task.footprint?.occupies.has(cell)
      ? `${other} and ${name} both drive \`${cell}\``
      : `${name} reads \`${cell}\`, which ${other} writes`;
  }

  /** What an observer sees of a statement. */
  private visibility(task: Task): string {
    const { scope, facts } = this;
    const { component } = scope;
    const { watched, volatile } = facts.observers.of(component);
    const { reads, occupies } = task.footprint ?? {};
    const seen = [
      ...[...(occupies?.keys() ?? [])].filter((cell) => watched.has(cell)),
      ...[...(reads?.keys() ?? [])].filter((cell) => volatile.has(cell)),
    ];
    const cell = seen.find((each) => each !== OUTSIDE);
    if (cell === undefined) return `${this.ownPortIn(this.statementOf(task))} is visible outside`;
    const isOutside = ({ kind, parent }: { kind: string; parent: string }): boolean =>
      kind === "own" || component.cells.get(parent)?.isRef === true;
    this.cellsShownOutside ??= new Set(
      facts.wiring
        .of(component)
        .upstream(component.continuous.map(({ target }) => target).filter(isOutside))
        .map(({ parent }) => parent),
    );
    if (facts.observers.isOpen(component) && (scope.cell(cell).isRef || this.cellsShownOutside.has(cell)))
      return `\`${cell}\` is visible outside`;
    this.cellsWatchedBeyondThreads ??= facts.observers.beyondThreads(component).watched;
    return this.cellsWatchedBeyondThreads.has(cell)
      ? `\`${cell}\` is watched by logic that runs by itself`
      : `\`${cell}\` is visible to another arm of a par`;
  }

  private ownPortIn(statement: Control): string {
    let name: string | undefined;
    walkControl(statement, (node) => {
      for (const each of activeAssignments(this.scope, node))
        forEachPort(each, (port) => {
          if (port.kind === "own") name ??= `\`${port.name}\``;
        });
    });
    return name ?? "a port that it uses";
  }
}
