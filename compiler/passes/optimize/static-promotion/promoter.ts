import { groupsWithNamedHole, plainDone } from "../../../analysis/activity.js";
import { type EffectAnalysis, readsPulses } from "../../../analysis/effects.js";
import { type Exposure, testHasEffects } from "../../../analysis/observers.js";
import type { WhyNot } from "../../../diagnostics/remark.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { carriedTo, numberAttribute, withoutAttributes } from "../../../ir/attributes.js";
import { memoized } from "../../../ir/collections.js";
import {
  asStatic,
  type Block,
  type Control,
  childrenOf,
  EMPTY,
  enable,
  type If,
  isNothing,
  isStatic,
  par,
  type Repeat,
  seq,
  type While,
  withChildren,
  withEquivalentChildren,
} from "../../../ir/control.js";
import type { Draft } from "../../../ir/draft.js";
import type { Group } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import { foldControl } from "../../../ir/traverse.js";
import { type Decision, intoLanes, type Placed, schedule, type Task } from "./compaction.js";
import { combine, endsObservably, type Footprint, footprintOf, type Part } from "./footprint.js";
import type { LeafTimer, StaticForm } from "./leaves.js";
import type { PromotionRemarks } from "./remarks.js";

export interface PromotionSettings {
  readonly threshold: number;
  readonly cycleLimit: number;
  readonly ifDiffLimit: number;
  readonly isCompacting: boolean;
}

export interface PromotionContext {
  readonly scope: Scope;
  readonly draft: Draft;
  readonly effects: EffectAnalysis;
  readonly timer: LeafTimer;
  readonly exposure: Exposure;
  /** The statements that can be the last of a call that someone watches only while it lasts. */
  readonly tail: ReadonlySet<Control>;
  readonly remarks?: PromotionRemarks;
  isSteady(node: If): boolean;
}

/** A statement in the two forms that its parent can choose between. */
interface Candidate extends Task {
  /** Its best form where it stands alone. */
  readonly standalone: Control;
  /** Its static form, which can follow any statement with no idle cycle. */
  readonly staticForm?: Control;
  /** The groups and invokes in it. */
  readonly size: number;
}

const UNMARKED = `static-inference has not marked it @${Attribute.promotable}`;

const NO_FOOTPRINT: Footprint = { reads: new Map(), occupies: new Map() };

export class Promoter {
  /** The dynamic and comb groups that may have lost their last use. */
  readonly replaced = new Set<string>();
  private readonly promotedGroups = new Map<string, Group | false>();
  private readonly delays = new Map<number, Control>();

  constructor(
    private readonly context: PromotionContext,
    private readonly settings: PromotionSettings,
  ) {}

  /** The promoted control, and whether all of it is static in a way that callers can rely on. */
  promote(control: Control): { control: Control; isAllStatic: boolean } {
    const { standalone, staticForm } = foldControl<Candidate>(control, (node, children) =>
      this.statement(withoutAttributes(node, Attribute.promotable), node, children),
    );
    this.context.remarks?.finish(standalone);
    return { control: standalone, isAllStatic: standalone === staticForm && isStatic(standalone) };
  }

  private candidate(
    dynamic: Control,
    staticForm: Control | undefined,
    footprint: Footprint | undefined,
    size: number,
    shortest = staticForm?.latency ?? 0,
  ): Candidate {
    const { threshold, cycleLimit } = this.settings;
    const latency = staticForm?.latency ?? 0;
    const isTooLong = latency > cycleLimit && !isStatic(dynamic);
    if (isTooLong)
      this.context.remarks?.whyNot(dynamic)(`${latency} cycles are more than the option cycle-limit allows`);
    if (!staticForm || isTooLong) return { standalone: dynamic, footprint, size, shortest: 0 };
    const isWorthIt = isStatic(dynamic) || (size >= threshold && shortest === latency);
    return { standalone: isWorthIt ? staticForm : dynamic, staticForm, latency, footprint, size, shortest };
  }

  private own(node: Control, cycles: number): Footprint | undefined {
    const { scope, effects, timer, exposure } = this.context;
    const own = effects.of(node);
    const isOnShow =
      timer.isObserved(own) || (node.kind === "enable" && groupsWithNamedHole(scope.component).has(node.group));
    return isOnShow ? undefined : footprintOf(own, cycles, exposure);
  }

  private statement(node: Control, hinted: Control, children: readonly Candidate[]): Candidate {
    if (isNothing(node))
      return { standalone: node, staticForm: EMPTY, latency: 0, footprint: NO_FOOTPRINT, size: 0, shortest: 0 };
    const result = isStatic(node) ? this.keep(node, children) : this.dynamic(node, hinted, children);
    this.context.remarks?.considered(node, result);
    // A statement that asks for a machine of its own is not merged with its neighbours.
    if (
      isStatic(node) ||
      node.kind === "enable" ||
      node.kind === "invoke" ||
      node.kind === "empty" ||
      !node.attributes.has(Attribute.new_fsm)
    )
      return result;
    const apart = { ...result, staticForm: undefined, latency: undefined };
    this.context.remarks?.considered(node, apart);
    return apart;
  }

  private dynamic(node: Control, hinted: Control, children: readonly Candidate[]): Candidate {
    switch (node.kind) {
      case "seq":
        return this.sequence(node, children, this.context.tail.has(hinted));
      case "par":
        return this.parallel(node, children);
      case "if":
        return this.branch(node, children);
      case "while":
      case "repeat":
        return this.loop(node, children[0]);
      default:
        return this.leaf(node, hinted.attributes.has(Attribute.promotable));
    }
  }

  /** A statement that the author made static keeps its schedule, and can be merged unless it watches a `done`. */
  private keep(node: Control, children: readonly Candidate[]): Candidate {
    const latency = node.latency ?? 0;
    const effects = this.context.effects.of(node);
    const isLeaf = children.length === 0;
    const parts = node.kind === "seq" ? inSequence(children, childrenOf(node)) : children;
    // A group that does nothing is there to take time.
    const isDelay = node.kind === "enable" && effects.occupies.size === 0;
    const extra = node.kind === "repeat" ? latency - (node.body.latency ?? 0) : 0;
    const footprint = isDelay
      ? undefined
      : combine([{ footprint: this.own(node, isLeaf ? latency : 1) }, ...parts], extra);
    const isMergeable =
      !readsPulses(effects) &&
      !this.context.timer.isObserved(effects) &&
      children.every(({ staticForm }) => staticForm);
    return this.candidate(node, isMergeable ? node : undefined, footprint, isLeaf ? 1 : sizeOf(children));
  }

  private leaf(node: Control, isHinted: boolean): Candidate {
    const { scope, timer } = this.context;
    const whyNot = this.context.remarks?.whyNot(node);
    let staticForm: Control | undefined;
    if (node.kind === "enable") {
      const promoted = memoized(this.promotedGroups, node.group, () =>
        this.promoteGroup(scope.group(node.group), whyNot),
      );
      if (promoted) staticForm = enable(promoted, node.attributes, node.span);
      else if (this.synchronises(scope.group(node.group))) return this.candidate(node, undefined, undefined, 1);
    } else if (node.kind === "invoke" && isHinted) {
      const form = timer.ofInvoke(node, whyNot);
      if (form?.assignments) staticForm = enable(this.addCopy("invoke", form), node.attributes, node.span);
      else if (form) staticForm = { ...node, latency: form.latency };
      if (node.combGroup !== undefined) this.replaced.add(node.combGroup);
    } else if (node.kind === "invoke" && whyNot && timer.ofInvoke(node, whyNot)) whyNot(UNMARKED);
    return this.candidate(node, staticForm, this.own(node, staticForm?.latency ?? 1), 1);
  }

  /** Whether a group may be waiting for another thread, and not for a cell that it started. */
  private synchronises(group: Group): boolean {
    const done = plainDone(group);
    return (
      group.attributes.has(Attribute.early_done) ||
      !done ||
      !this.context.effects.of(enable(group)).triggers.has(done.parent)
    );
  }

  private addCopy(name: string, { latency, assignments = [] }: StaticForm): Group {
    const copy = this.context.draft.addStaticGroup(name, latency, assignments);
    this.replaced.add(name).add(copy.name);
    return copy;
  }

  private promoteGroup(group: Group, whyNot: WhyNot | undefined): Group | false {
    const isHinted = group.attributes.has(Attribute.promotable);
    const form = isHinted || whyNot ? this.context.timer.ofGroup(group, whyNot) : undefined;
    if (!form?.assignments) return false;
    if (!isHinted || form.latency > this.settings.cycleLimit) {
      whyNot?.(isHinted ? `${form.latency} cycles are more than the option cycle-limit allows` : UNMARKED);
      return false;
    }
    // With a threshold, some enables may stay dynamic, and need the group as it is.
    if (this.settings.threshold > 1) return this.addCopy(group.name, form);
    const attributes = carriedTo("group", group.attributes);
    return this.context.draft.setGroup({
      ...group,
      kind: "static",
      latency: form.latency,
      assignments: form.assignments,
      attributes,
    });
  }

  private delay(cycles: number): Control {
    return memoized(this.delays, cycles, () => enable(this.addCopy("delay", { latency: cycles })));
  }

  /** Static statements, each at its cycle, as one. */
  private island(members: readonly Placed<Candidate>[], shortest?: number): Candidate {
    if (members.length === 1) return members[0].task;
    const block = (make: typeof seq, children: readonly Control[]): Control =>
      children.length === 1 ? children[0] : asStatic(make(children));
    const lanes = intoLanes(members).map((lane) =>
      block(seq, [
        ...(lane[0].start > 0 ? [this.delay(lane[0].start)] : []),
        ...lane.map(({ task }) => task.staticForm ?? EMPTY),
      ]),
    );
    const tasks = members.map(({ task }) => task);
    const footprint = combine(members.map(({ task, start }) => ({ footprint: task.footprint, start })));
    return this.candidate(
      seq(tasks.map(({ standalone }) => standalone)),
      block(par, lanes),
      footprint,
      sizeOf(tasks),
      shortest,
    );
  }

  private sequence(node: Block, children: readonly Candidate[], isTail: boolean): Candidate {
    const { isCompacting, cycleLimit } = this.settings;
    const tasks = children.filter(({ latency }) => latency !== 0);
    const { remarks } = this.context;
    let decisions: Decision<Candidate>[] | undefined;
    const arrange = (some: readonly Candidate[]): Candidate[] => {
      decisions = remarks && [];
      return schedule(some, isCompacting, cycleLimit, decisions).map(({ members }) => this.island(members));
    };
    let parts = arrange(tasks);
    // What a call stores in its last cycle is seen too late, so the last statement must not leave that cycle to another.
    const [last, lastTask] = [parts.at(-1), tasks.at(-1)];
    if (isTail && last && lastTask && last !== lastTask && endsObservably(last.footprint, last.latency ?? 0)) {
      const pinned = { ...lastTask, footprint: undefined };
      remarks?.pinnedLast(lastTask, pinned);
      parts = arrange([...tasks.slice(0, -1), pinned]);
    }
    remarks?.scheduled(decisions ?? []);
    const rebuilt = withChildren(
      node,
      parts.map(({ standalone }) => standalone),
    );
    // Its statements may no longer alternate, as @fast requires; overlap-groups gives the same overlap.
    const dynamic = rebuilt === node ? node : withoutAttributes(rebuilt, Attribute.fast);
    if (parts.length === 1 && parts[0].staticForm && !node.attributes.has(Attribute.new_fsm)) return parts[0];
    if (!parts.every(({ staticForm }) => staticForm))
      return this.candidate(dynamic, undefined, combine(parts), sizeOf(parts));
    // All of it could be static, but some `if` is quicker as it is.
    const staticForm = asStatic(seq(parts.map(({ staticForm }) => staticForm ?? EMPTY)));
    return this.candidate(
      dynamic,
      staticForm,
      combine(inSequence(parts, parts)),
      sizeOf(parts),
      parts.reduce((sum, { shortest }) => sum + shortest, 0),
    );
  }

  /** Static arms become one, which saves a state machine for each. */
  private parallel(node: Block, children: readonly Candidate[]): Candidate {
    const arms = children.filter(({ latency }) => latency !== 0);
    const certain = arms.reduce((most, { shortest }) => Math.max(most, shortest), 0);
    const joins = ({ latency }: Candidate): boolean =>
      latency !== undefined && latency <= certain + this.settings.ifDiffLimit;
    const [joined, others] = [arms.filter(joins), arms.filter((arm) => !joins(arm))];
    const footprint = combine(arms);
    const staticForm = asStatic({ ...node, children: joined.map(({ staticForm }) => staticForm ?? EMPTY) });
    const dynamic = withChildren(
      node,
      children.map(({ standalone }) => standalone),
    );
    if (arms.length === 1 && arms[0].staticForm) return arms[0];
    if (others.length === 0) return this.candidate(dynamic, staticForm, footprint, sizeOf(arms));
    const isMerged = joined.length > 1 && sizeOf(joined) >= this.settings.threshold;
    return this.candidate(
      isMerged
        ? {
            ...node,
            children: [{ ...staticForm, attributes: EMPTY.attributes }, ...others.map(({ standalone }) => standalone)],
          }
        : dynamic,
      undefined,
      footprint,
      sizeOf(arms),
    );
  }

  private branch(node: If, branches: readonly Candidate[]): Candidate {
    const [whenTrue, whenFalse] = branches;
    const dynamic = withChildren(node, [whenTrue.standalone, whenFalse.standalone]);
    const footprint = combine([{ footprint: this.own(node, 1) }, ...branches]);
    const staticForm =
      whenTrue.staticForm &&
      whenFalse.staticForm &&
      asStatic({ ...node, whenTrue: whenTrue.staticForm, whenFalse: whenFalse.staticForm });
    const shortest = Math.min(whenTrue.shortest, whenFalse.shortest);
    const isSafe =
      staticForm?.latency &&
      staticForm.latency - shortest <= this.settings.ifDiffLimit &&
      node.combGroup === undefined &&
      this.context.isSteady(node);
    if (!isSafe && staticForm?.latency !== 0)
      this.context.remarks?.whyNot(node)(this.whyNotBranch(node, staticForm, shortest));
    return this.candidate(dynamic, isSafe ? staticForm : undefined, footprint, sizeOf(branches), shortest);
  }

  private whyNotBranch(node: If, staticForm: Control | undefined, shortest: number): string {
    if (!staticForm?.latency) return "a branch is dynamic";
    if (staticForm.latency - shortest > this.settings.ifDiffLimit)
      return `it takes from ${shortest} to ${staticForm.latency} cycles, and the option if-diff-limit is ${this.settings.ifDiffLimit}`;
    return node.combGroup === undefined
      ? `\`${node.condition.text}\` may not hold its value`
      : `its condition needs \`${node.combGroup}\``;
  }

  private canSkipTest(node: While | Repeat): boolean {
    const { scope, effects, exposure } = this.context;
    return !testHasEffects(scope, node, effects, exposure);
  }

  private loop(node: While | Repeat, body: Candidate): Candidate {
    const count = node.kind === "repeat" ? node.count : numberAttribute(node.attributes, Attribute.bound);
    const dynamic = withEquivalentChildren(node, [body.standalone]);
    const parts = [{ footprint: this.own(node, 1) }, body];
    if (!count || !body.staticForm || !body.latency || body.latency !== body.shortest || !this.canSkipTest(node)) {
      this.context.remarks?.whyNot(node)(whyNotLoop(count, body));
      return this.candidate(dynamic, undefined, combine(parts), body.size);
    }
    if (node.kind === "while" && node.combGroup !== undefined) this.replaced.add(node.combGroup);
    const staticForm = asStatic<Repeat>({
      kind: "repeat",
      count,
      body: body.staticForm,
      attributes: carriedTo("statement", node.attributes),
      span: node.span,
    });
    return this.candidate(dynamic, staticForm, combine(parts, (count - 1) * body.latency), body.size);
  }
}

function whyNotLoop(count: number | undefined, body: Candidate): string {
  if (count === undefined) return `no @${Attribute.bound} says how often it runs`;
  if (count === 0 || body.latency === 0) return "it runs nothing";
  return body.latency === body.shortest ? "its test has effects" : "its body takes no fixed time";
}

/** Each of `parts` at the cycle in which it starts, if they run one after another and take as long as `timed`. */
function inSequence(parts: readonly Candidate[], timed: readonly { latency?: number }[]): Part[] {
  let end = 0;
  return parts.map(({ footprint }, index) => {
    const start = end;
    end += timed[index].latency ?? 0;
    return { footprint, start };
  });
}

function sizeOf(candidates: readonly Candidate[]): number {
  return candidates.reduce((sum, { size }) => sum + size, 0);
}
