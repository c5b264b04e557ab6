import { forEachRead } from "../ir/assignments.js";
import { cellPort, ownPort, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { memoized } from "../ir/collections.js";
import { type Control, type Enable, isStatic } from "../ir/control.js";
import type { Assignment } from "../ir/program.js";
import { activeAssignments, doneReads, invokeHandshake } from "./activity.js";
import { hasFreeRunningState, type PortRole } from "./cell-behaviour.js";
import { Volatility, type VolatilityAnalysis } from "./volatility.js";
import type { Wiring } from "./wiring.js";

/** Stands for all that lies beyond the component's own ports. No cell can have this name. */
export const OUTSIDE = "<outside>";

/** What a statement does to cells, directly or through a chain of continuous assignments. */
export interface Effects {
  /** Cells whose outputs it reads. */
  readonly reads: Set<string>;
  /** Those of them that it reads for more than `done`. */
  readonly values: Set<string>;
  /** Cells whose inputs it drives, or needs undriven. No other statement can use these in the same cycle. */
  readonly occupies: Set<string>;
  /** Cells that it may start. */
  readonly triggers: Set<string>;
  /** Cells whose short-lived outputs it reads, such as `done`. It must not run in the cycle after another triggers them. */
  readonly pulses: Set<string>;
  /** Whether anything at all may matter to it: it starts or watches a cell that runs by itself, or is too large to follow. */
  isOpaque: boolean;
}

/** How many ports are followed through continuous assignments, beyond a statement's own. */
const MOST_PORTS_FOLLOWED = 500;

function noEffects(): Effects {
  return {
    reads: new Set(),
    values: new Set(),
    occupies: new Set(),
    triggers: new Set(),
    pulses: new Set(),
    isOpaque: false,
  };
}

export function readsPulses(effects: Effects): boolean {
  return effects.isOpaque || effects.pulses.size > 0;
}

/** Whether `later` could tell that it runs in the cycle right after `earlier`, and not after an idle one. */
export function noticesMissingGap(earlier: Effects, later: Effects): boolean {
  if (later.isOpaque) return true;
  for (const cell of later.pulses) if (earlier.isOpaque || earlier.triggers.has(cell)) return true;
  return false;
}

/** Statements with the same key have the same effects. */
function keyOf(node: Control): string | Control {
  if (node.kind === "enable") return node.group;
  if (node.kind === "invoke" || node.kind === "empty") return node;
  return node.kind === "if" || node.kind === "while" ? `${node.condition.text} ${node.combGroup}` : "";
}

export class EffectAnalysis {
  private readonly wired = new Map<string, Port[]>();
  private readonly known = new Map<string | Control, Effects>();

  /** The roles of the ports of each primitive that no continuous assignment drives. Most are so, and lead nowhere further. */
  private readonly plainRoles: ReadonlyMap<string, ReadonlyMap<string, PortRole>>;

  constructor(
    readonly wiring: Wiring,
    private readonly volatility: VolatilityAnalysis,
  ) {
    const { continuous } = wiring.scope.component;
    const plain = new Map(wiring.roles);
    for (let index = 0; index < continuous.length; index++) plain.delete(continuous[index].target.parent);
    this.plainRoles = plain;
  }

  /** The effects of one statement by itself: of a group, an invoke, or the test of an `if` or a `while`. */
  of(node: Control): Effects {
    return memoized(this.known, keyOf(node), () => this.analyse(node));
  }

  private analyse(node: Control): Effects {
    const { scope } = this.wiring;
    if (node.kind === "enable") return this.ofGroup(node);
    const done = node.kind === "invoke" && !isStatic(node) ? invokeHandshake(scope, node).done : undefined;
    const tested = "condition" in node && node.condition.kind !== "literal" ? node.condition : done;
    const effects = this.ofAssignments(activeAssignments(scope, node), tested ? [tested] : []);
    if (node.kind === "empty") effects.isOpaque = node.attributes.has(Attribute.sync);
    if (node.kind !== "invoke") return effects;
    effects.occupies.add(node.cell);
    const isTimed = scope.prototype(node.cell).attributes.has(Attribute.promoted);
    for (const [, cell] of node.refs) {
      for (const kind of ["reads", "values", "occupies", "triggers"] as const) effects[kind].add(cell);
      if (!isTimed) effects.pulses.add(cell);
      effects.isOpaque ||= this.volatility.isFreeRunning(this.wiring, cell);
      // The callee can drive and read any port, and so reach whatever is wired to the cell.
      const ports = [...scope.prototype(cell).ports.keys()].map((name) => cellPort(cell, name));
      this.follow(
        effects,
        ports.filter((port) => this.wiring.driversOf(port).length > 0),
        ports.filter((port) => scope.definition(port)?.direction === "input"),
      );
    }
    return effects;
  }

  private ofGroup(node: Enable): Effects {
    const { wiring, volatility } = this;
    const effects = this.ofAssignments(activeAssignments(wiring.scope, node));
    if (!effects.reads.has(OUTSIDE) || effects.pulses.has(OUTSIDE) || isStatic(node)) return effects;
    // An input of any width may carry a pulse, if it is what a group waits for.
    const mayPulse = (port: Port): boolean =>
      port.kind === "own" && volatility.ofInput(wiring.scope.component, port) !== Volatility.Steady;
    if (wiring.someUpstream(doneReads(wiring.scope.group(node.group)), mayPulse)) effects.pulses.add(OUTSIDE);
    return effects;
  }

  ofAssignments(assignments: readonly Assignment[], alsoRead: readonly Port[] = []): Effects {
    const effects = noEffects();
    const read: Port[] = [];
    const driven: Port[] = [];
    const noteRead = (port: Port): unknown => this.readsPlainCell(effects, port) || read.push(port);
    alsoRead.forEach(noteRead);
    for (let index = 0; index < assignments.length; index++) {
      const assignment = assignments[index];
      forEachRead(assignment, noteRead);
      if (!this.drivesPlainCell(effects, assignment.target)) driven.push(assignment.target);
    }
    if (read.length > 0 || driven.some((port) => port.kind !== "hole")) this.follow(effects, read, driven);
    return effects;
  }

  private readsPlainCell(effects: Effects, port: Port): boolean {
    const role = this.plainRoles.get(port.parent)?.get(port.name);
    if (!role || (!role.holdsValue && !role.isDone)) return false;
    effects.reads.add(port.parent);
    (role.isDone ? effects.pulses : effects.values).add(port.parent);
    if (role.isCombinational) effects.occupies.add(port.parent);
    return true;
  }

  private drivesPlainCell(effects: Effects, port: Port): boolean {
    const role = this.plainRoles.get(port.parent)?.get(port.name);
    if (!role || (role.isCombinational && this.wiring.isWiredOut(port.parent))) return false;
    effects.occupies.add(port.parent);
    if (role.isGo) effects.triggers.add(port.parent);
    return true;
  }

  private follow(effects: Effects, read: readonly Port[], driven: readonly Port[]): void {
    let budget = MOST_PORTS_FOLLOWED + 4 * (read.length + driven.length);
    const started = new Set<string>();
    this.wiring.someDownstream(driven, (port) => {
      if (--budget >= 0) this.noteDriven(effects, port, started);
      return budget < 0;
    });
    const roots = started.size === 0 ? read : read.concat([...started].flatMap((cell) => this.wiredInputs(cell)));
    this.wiring.someUpstream(roots, (port) => {
      if (--budget >= 0) this.noteRead(effects, port, driven);
      return budget < 0;
    });
    effects.isOpaque ||= budget < 0;
  }

  /** The operands that continuous assignments give a cell. Whatever starts the cell reads them, though it names none. */
  private wiredInputs(cell: string): Port[] {
    const { wiring } = this;
    const { scope } = wiring;
    return memoized(this.wired, cell, () => {
      const isOutside = cell === OUTSIDE;
      return [...(isOutside ? scope.component : scope.prototype(cell)).ports.values()]
        .filter(({ attributes }) => !attributes.has(Attribute.go) && !attributes.has(Attribute.done))
        .map(({ name }) => (isOutside ? ownPort(name) : cellPort(cell, name)))
        .filter((port) => wiring.driversOf(port).length > 0);
    });
  }

  private noteRead(effects: Effects, port: Port, driven: readonly Port[]): void {
    const { wiring, volatility } = this;
    if (port.kind === "hole") {
      effects.isOpaque ||= !driven.some((own) => own.kind === "hole" && own.parent === port.parent);
    } else if (port.kind === "own") {
      if (wiring.scope.definition(port)?.direction === "output") return;
      effects.reads.add(OUTSIDE);
      const [level, isBit] = [volatility.ofInput(wiring.scope.component, port), wiring.scope.width(port) === 1];
      if (isBit && level !== Volatility.Steady) effects.pulses.add(OUTSIDE);
      // A word that a caller takes from free-running logic is treated as it would be in the caller.
      effects.isOpaque ||= !isBit && level === Volatility.Transient;
    } else {
      this.noteCellRead(effects, port);
    }
  }

  private noteCellRead(effects: Effects, port: Port): void {
    const { wiring, volatility } = this;
    const definition = wiring.scope.definition(port);
    if (definition?.direction === "input") {
      if (wiring.isControlled(port)) effects.occupies.add(port.parent);
      return;
    }
    const isDone = definition?.attributes.has(Attribute.done);
    effects.reads.add(port.parent);
    if (!isDone) effects.values.add(port.parent);
    if (!volatility.isTransient(wiring, port)) return;
    effects.pulses.add(port.parent);
    effects.isOpaque ||= !isDone || volatility.isFreeRunning(wiring, port.parent);
  }

  /** Adds to `started` the cell, or the caller, if driving `port` may make it take in its other inputs. */
  private noteDriven(effects: Effects, port: Port, started: Set<string>): void {
    if (port.kind === "hole") return;
    const cell = port.kind === "own" ? OUTSIDE : port.parent;
    const prototype = port.kind === "own" ? undefined : this.wiring.scope.prototype(cell);
    const isTriggered = !prototype || prototype.ports.get(port.name)?.attributes.has(Attribute.go);
    effects.occupies.add(cell);
    if (isTriggered) effects.triggers.add(cell);
    if (isTriggered || hasFreeRunningState(prototype)) started.add(cell);
    // Started earlier, it could be done before the statement that waits for it begins.
    effects.isOpaque ||= this.wiring.leftRunning.has(cell);
  }
}
