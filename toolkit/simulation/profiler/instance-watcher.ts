/** Tells, from the signals of one instance in the optimised design, which of the user's groups it is running. */
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { fsmAssignments } from "../../../compiler/ir/assignments.js";
import { cellPort, hole, type Port } from "../../../compiler/ir/atoms.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { lookUp, memoized } from "../../../compiler/ir/collections.js";
import { type Control, childrenOf, type Enable, isNothing } from "../../../compiler/ir/control.js";
import { MachinePort } from "../../../compiler/ir/fsm-cells.js";
import type { Assignment, Component, Group } from "../../../compiler/ir/program.js";
import { interfacePort } from "../../../compiler/ir/scope.js";
import type { Instance } from "../interpreter/instance.js";
import type { Signal, Values } from "../interpreter/netlist.js";
import type { Frame, Profile } from "./frames.js";
import type { Label, Origins } from "./origins.js";
import type { Stages } from "./stages.js";
import { StaticSchedule } from "./static-schedule.js";

export interface Surroundings {
  readonly stages: Stages;
  readonly origins: Origins;
  readonly profile: Profile;
  readonly values: Values;
}

/** A group of the optimised program, in one place where it runs. */
interface Leaf {
  /** They end in a group unless the compiler made this one, such as to count a loop's iterations. */
  readonly labels: readonly Label[];
  readonly primitives: readonly Label[];
  readonly calls: readonly { readonly callee: InstanceWatcher; readonly label: Label }[];
  /** The groups whose `go` it drives, and whether each is running. */
  readonly started: readonly { leaf(): Leaf; isRunning(): boolean }[];
  /** By the frame that it runs under. */
  readonly frames: Map<Frame, { readonly own: Frame; readonly primitives: readonly Frame[] }>;
}

/** An enable that a state machine runs. */
interface Site {
  isRunning(): boolean;
  advance(active: Leaf[]): unknown;
}

const isWork = ({ labels }: Leaf): boolean => labels.at(-1)?.kind === "group";

export class InstanceWatcher {
  private readonly component: Component;
  private readonly callees = new Map<string, InstanceWatcher>();
  private readonly sites: Site[] = [];
  private readonly isCalled: () => boolean;
  private readonly active: Leaf[] = [];
  /** An idle cycle is charged to the control around the group that ran last. */
  private latest?: Leaf;
  private isBusy = false;
  private isCharged = false;

  constructor(
    private readonly instance: Instance,
    private readonly surroundings: Surroundings,
  ) {
    const { stages } = surroundings;
    const { scope } = instance;
    const { name } = scope.component;
    this.component = stages.unflattened(name) ?? scope.component;
    for (const [cell, child] of instance.children)
      if (!scope.cell(cell).isRef) this.callees.set(cell, new InstanceWatcher(child, surroundings));
    const [go, done] = [scope.own("go"), scope.own("done")];
    this.isCalled = this.whileHigh([this.signal(go)], this.signal(done));
    const flattened = stages.flattenedStatements(name);
    const pending: { node: Control; around?: Control }[] = [
      { node: lookUp(stages.scheduled.components, name).control },
    ];
    for (const { node, around } of pending) {
      if (node.kind === "enable") this.addSite(node, around, flattened.get(node.group));
      for (const child of childrenOf(node)) pending.push({ node: child, around: node.span ? node : around });
    }
  }

  /** Undefined for a port that nothing in the design uses. */
  private signal(port: Port | undefined): Signal | undefined {
    return port && this.instance.ports.get(port.text);
  }

  private whileHigh(signals: readonly (Signal | undefined)[], unless: Signal | undefined): () => boolean {
    const { isHigh } = this.surroundings.values;
    const known = signals.filter((signal) => signal !== undefined);
    return () => known.some(isHigh) && !(unless && isHigh(unless));
  }

  /** The ports that start a group or an fsm block, and that say when it is done. The interpreter has a cell for a block. */
  private handshakeOf(name: string): Port[] {
    if (!this.component.fsms?.has(name)) return [hole(name, "go"), hole(name, "done")];
    const { component, program } = this.instance.scope;
    const cell = [...component.cells.values()].find(
      ({ prototype }) => program.primitives.get(prototype)?.machine?.fsm.name === name,
    );
    return cell ? [MachinePort.driven("start"), MachinePort.read("done")].map((port) => cellPort(cell.name, port)) : [];
  }

  /** A group does no work in the cycle of its `done`, unless that marks its last cycle. */
  private whileRunning(name: string, site?: { readonly span?: Span }): () => boolean {
    const [go, done] = this.handshakeOf(name).map((port) => this.signal(port));
    const fromSite = go?.drivers.filter(({ span }) => site && span === site.span).map(({ when }) => when) ?? [];
    const endsEarly = this.instance.scope.component.groups.get(name)?.attributes.has(Attribute.early_done);
    return this.whileHigh(fromSite.length > 0 ? fromSite : [go], endsEarly ? undefined : done);
  }

  private addSite(node: Enable, around: Control | undefined, statement: Control | undefined): void {
    const { origins, values } = this.surroundings;
    const leafOf = (enable: Control, outer: Control | undefined): Leaf => {
      const labels = enable.span ? origins.labelsOf(enable.span, true) : origins.labelsOf(outer?.span, false);
      return this.leafFor(enable.kind === "enable" ? this.assignmentsOf(enable.group) : [], labels);
    };
    const isRunning = this.whileRunning(node.group, node);
    if (!statement) {
      const leaf = leafOf(node, around);
      this.sites.push({ isRunning, advance: (active) => active.push(leaf) });
      return;
    }
    const schedule = new StaticSchedule(statement, around, leafOf, (condition) => {
      const signal = condition.kind === "literal" ? undefined : this.signal(condition);
      return condition.kind === "literal" ? condition.value !== 0n : signal !== undefined && values.isHigh(signal);
    });
    this.sites.push({ isRunning, advance: (active) => schedule.advance(active) });
  }

  /** Of an fsm block, only those that start groups and instances, since no state drives all its primitives. */
  private assignmentsOf(name: string): readonly Assignment[] {
    const fsm = this.component.fsms?.get(name);
    if (!fsm) return this.component.groups.get(name)?.assignments ?? [];
    return fsmAssignments(fsm).filter(({ target }) => target.kind === "hole" || this.callees.has(target.parent));
  }

  private leafFor(assignments: readonly Assignment[], labels: readonly Label[]): Leaf {
    const { origins } = this.surroundings;
    const holder = labels.at(-1)?.component ?? this.component;
    const primitives = new Map<string, Label>();
    const calls = new Map<InstanceWatcher, Label>();
    const started = new Map<string, Leaf["started"][number]>();
    for (const { target, span } of assignments) {
      const child = target.kind === "hole" && target.name === "go" && this.component.groups.get(target.parent);
      if (child) {
        // Made when it first runs, since groups that start each other could otherwise go on for ever.
        const leaves = new Map<Group, Leaf>();
        const leaf = (): Leaf =>
          memoized(leaves, child, () => this.leafFor(child.assignments, [origins.groupAt(child.span) ?? []].flat()));
        started.set(child.name, { leaf, isRunning: this.whileRunning(child.name) });
      }
      const built = target.kind === "cell" ? this.component.cells.get(target.parent) : undefined;
      const [written, callee] = [origins.cellAt(span), built && this.callees.get(built.name)];
      if (built && callee && target.name === interfacePort(callee.component, "go")?.name) {
        const cell = written?.prototype === built.prototype ? written : (origins.cellAt(built.span) ?? built);
        calls.set(callee, origins.cellLabel(cell, built, holder));
      } else if (written && (!built || built.prototype === written.prototype)) {
        const label = origins.cellLabel(written, built, holder);
        if (label.kind === "primitive") primitives.set(label.name, label);
      }
    }
    return {
      labels,
      primitives: [...primitives.values()],
      calls: Array.from(calls, ([callee, label]) => ({ callee, label })),
      started: [...started.values()],
      frames: new Map(),
    };
  }

  /** Reads this cycle's signals, here and in every instance below. Returns whether any of them is busy. */
  sample(): boolean {
    const { active } = this;
    active.length = 0;
    for (const site of this.sites) if (site.isRunning()) site.advance(active);
    this.isBusy = active.length > 0 || this.isCalled();
    this.latest = this.isBusy ? (active[0] ?? this.latest) : undefined;
    for (const callee of this.callees.values()) if (callee.sample()) this.isBusy = true;
    this.isCharged = false;
    return this.isBusy;
  }

  /** Adds this cycle's stacks under `base`, which is this instance's frame. There is always at least one. */
  addStacks(base: Frame, stacks: Frame[]): void {
    const { origins, profile } = this.surroundings;
    const before = stacks.length;
    this.isCharged = true;
    for (const leaf of this.active) if (isWork(leaf)) this.addLeaf(leaf, base, stacks, []);
    for (const [name, callee] of this.callees) {
      if (!callee.isBusy || callee.isCharged) continue;
      // A continuous assignment runs it, or it goes on after the group that started it.
      const built = this.instance.scope.cell(name);
      const label = origins.cellLabel(origins.cellAt(built.span) ?? built, undefined, this.component);
      callee.addStacks(profile.below(base, [label]), stacks);
    }
    if (stacks.length === before) stacks.push(this.idleFrame(base));
  }

  private framesOf(leaf: Leaf, base: Frame): { readonly own: Frame; readonly primitives: readonly Frame[] } {
    const { profile } = this.surroundings;
    return memoized(leaf.frames, base, () => {
      const own = profile.below(base, leaf.labels);
      return { own, primitives: leaf.primitives.map((label) => profile.below(own, [label])) };
    });
  }

  /** `starters` are the groups that have led to this one. */
  private addLeaf(leaf: Leaf, base: Frame, stacks: Frame[], starters: readonly (Label | undefined)[]): void {
    const { own, primitives } = this.framesOf(leaf, base);
    const before = stacks.length;
    for (const frame of primitives) stacks.push(frame);
    for (const { callee, label } of leaf.calls)
      if (callee.isBusy && !callee.isCharged) callee.addStacks(this.surroundings.profile.below(own, [label]), stacks);
    for (const child of leaf.started)
      if (child.isRunning() && !starters.includes(child.leaf().labels[0]))
        this.addLeaf(child.leaf(), own, stacks, [...starters, child.leaf().labels[0]]);
    if (stacks.length === before) stacks.push(own);
  }

  private idleFrame(base: Frame): Frame {
    const { origins, profile } = this.surroundings;
    // A component with no control does all its work in continuous assignments.
    if (isNothing(base.label.component.control)) return base;
    const last = this.latest ? this.framesOf(this.latest, base).own : base;
    const around = last.label.kind === "group" ? (last.parent ?? base) : last;
    return around.label.kind === "loop" ? around : profile.below(around, [origins.controlOf(around.label.component)]);
  }
}
