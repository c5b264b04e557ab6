/**
 * Who may be watching while a control program runs. The world is open: unless every call is proved private, someone
 * sees a component's outputs and `ref` cells, and answers on its inputs. Logic that runs by itself, and the other arms
 * of a `par`, watch from inside. A pass must keep the order of the statements that any of them can notice.
 */

import { forEachPort, forEachRead } from "../ir/assignments.js";
import type { Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { derived, lookUp, memoized } from "../ir/collections.js";
import { type Control, isNothing, isStatic } from "../ir/control.js";
import { calleesFirst } from "../ir/hierarchy.js";
import { outlineOf } from "../ir/outline.js";
import { type Component, isPinned, type Program } from "../ir/program.js";
import type { Scope } from "../ir/scope.js";
import { activeAssignments, groupsWithNamedHole, portsReadBy } from "./activity.js";
import { calledWithoutHandshake, outermostComponents } from "./callers.js";
import { mayHidePaths, typesWithUnknownEffects } from "./cell-behaviour.js";
import { type EffectAnalysis, type Effects, OUTSIDE } from "./effects.js";
import { cellsSharedByThreads } from "./thread-sharing.js";
import type { VolatilityAnalysis } from "./volatility.js";
import type { ProgramWiring, Wiring } from "./wiring.js";

/** The cells of one component, and OUTSIDE, through which it deals with whatever runs beside a statement. */
export interface Exposure {
  /** Someone may see a write to one of these. */
  readonly watched: ReadonlySet<string>;
  /** Someone else may change these, so when they are read matters too. They are all watched. */
  readonly volatile: ReadonlySet<string>;
}

/** Whether an observer could tell when a statement runs, or change what it finds. */
export function isObservable(effects: Effects, { watched, volatile }: Exposure): boolean {
  if (effects.isOpaque) return true;
  if (watched.size === 0) return false;
  for (const cell of effects.occupies) if (watched.has(cell)) return true;
  for (const cell of effects.reads) if (volatile.has(cell)) return true;
  return false;
}

/** Whether the `with` group of a test does more than compute its condition, so that the test cannot be left out. */
export function testHasEffects(scope: Scope, node: Control, analysis: EffectAnalysis, { watched }: Exposure): boolean {
  const { occupies, triggers } = analysis.ofAssignments(activeAssignments(scope, node));
  return triggers.size > 0 || [...occupies].some((cell) => watched.has(cell));
}

/** The cells whose `done` is read by something that does not start them. Such a `done` must come when it is expected. */
export const cellsWithWatchedDone = derived((wiring: Wiring): ReadonlySet<string> => {
  const { scope } = wiring;
  const cells = new Set<string>();
  const isDone = (port: Port): boolean =>
    port.kind === "cell" && (wiring.roleOf(port)?.isDone ?? scope.hasAttribute(port, Attribute.done));
  const note = (port: Port): unknown => isDone(port) && cells.add(port.parent);
  for (const each of scope.component.continuous) forEachRead(each, note);
  for (const node of outlineOf(scope.component.control).readers) portsReadBy(node).forEach(note);
  scope.component.groups.forEach(({ assignments }) => {
    const starts = (cell: string): boolean =>
      assignments.some(({ target }) => target.parent === cell && wiring.isGo(target));
    const noteUnlessStarted = (port: Port): unknown => isDone(port) && !starts(port.parent) && cells.add(port.parent);
    for (let index = 0; index < assignments.length; index++) forEachRead(assignments[index], noteUnlessStarted);
  });
  return cells;
});

interface Analyses {
  readonly program: Program;
  readonly wiring: ProgramWiring;
  readonly volatility: VolatilityAnalysis;
  effects(component: Component): EffectAnalysis;
}

export class ObserverAnalysis {
  private open?: Set<string>;
  private readonly exposures = new Map<Component, Exposure>();
  private readonly freeRunning = new Map<Component, boolean>();

  constructor(private readonly facts: Analyses) {}

  /** Whether someone outside may watch the component, or answer it, during a call. */
  isOpen({ name }: Component): boolean {
    if (!this.open) {
      const { program } = this.facts;
      const open = new Set([...calledWithoutHandshake(program), ...outermostComponents(program)]);
      this.open = open;
      // Callers come first, so each is settled before it is asked what its callees show.
      for (const caller of calleesFirst(program).reverse()) {
        for (const cell of this.watchedInstances(caller)) open.add(lookUp(caller.cells, cell).prototype);
      }
    }
    return this.open.has(name);
  }

  of(component: Component): Exposure {
    return memoized(this.exposures, component, () =>
      this.findExposure(component, cellsSharedByThreads(component, this.facts.effects(component))),
    );
  }

  /** The same, as if the arms of a `par` did not watch each other. */
  beyondThreads(component: Component): Exposure {
    return this.findExposure(component, new Set());
  }

  private findExposure(component: Component, volatile: Set<string>): Exposure {
    const wiring = this.facts.wiring.of(component);
    const isOpen = this.isOpen(component);
    if (isOpen) volatile.add(OUTSIDE);
    for (const cell of cellsWithWatchedDone(wiring)) volatile.add(cell);
    const unknown = typesWithUnknownEffects(this.facts.program);
    component.cells.forEach(({ name, isRef, prototype }) => {
      if (unknown.has(prototype)) volatile.add(name);
      if ((isOpen && isRef) || this.holdsFreeRunningLogic(wiring, name)) volatile.add(name);
    });
    const sinks: Port[] = [];
    // A group with a named hole may run off the schedule.
    for (const name of groupsWithNamedHole(component)) {
      for (const each of wiring.scope.group(name).assignments) {
        forEachPort(each, (port) => sinks.push(port));
        volatile.add(cellOf(each.target));
      }
    }
    for (const { target } of component.continuous)
      if (target.kind === "hole" || volatile.has(cellOf(target))) sinks.push(target);
    const watched = new Set(volatile);
    for (const port of wiring.upstream(sinks)) watched.add(cellOf(port));
    return { watched, volatile };
  }

  /** Whether a cell, or anything inside it, takes in its inputs while no statement has started it. */
  private holdsFreeRunningLogic(wiring: Wiring, cell: string): boolean {
    if (this.facts.volatility.isFreeRunning(wiring, cell)) return true;
    const callee = wiring.scope.prototype(cell);
    if (mayHidePaths(callee)) return true;
    return (
      callee.kind === "component" &&
      memoized(this.freeRunning, callee, () =>
        [...callee.cells.keys()].some((inner) => this.holdsFreeRunningLogic(this.facts.wiring.of(callee), inner)),
      )
    );
  }

  /** The caller's instances of components that may be watched or answered during a call. */
  private watchedInstances(caller: Component): string[] {
    const { components } = this.facts.program;
    const instances = [...caller.cells.values()].filter(({ prototype }) => components.has(prototype));
    // No pass reorders a component without dynamic control, so a proof would gain nothing.
    const isFixed = ({ control }: Component): boolean => isStatic(control) || isNothing(control);
    if (instances.every(({ prototype }) => isFixed(lookUp(components, prototype))))
      return instances.map(({ name }) => name);
    const exposure = this.of(caller);
    const effects = this.facts.effects(caller);
    const { enables, readers } = outlineOf(caller.control);
    const exposed = new Set<string>();
    for (const node of [...enables, ...readers]) {
      for (const cell of effects.of(node).triggers) {
        const isInstance = components.has(caller.cells.get(cell)?.prototype ?? "");
        if (isInstance && !this.isPrivateCall(caller, node, cell, exposure)) exposed.add(cell);
      }
    }
    return instances.filter((cell) => isPinned(cell) || exposed.has(cell.name)).map(({ name }) => name);
  }

  /** Whether all that a statement does is hold a cell's arguments still, and lend it cells that nothing else touches. */
  private isPrivateCall(caller: Component, node: Control, cell: string, exposure: Exposure): boolean {
    const wiring = this.facts.wiring.of(caller);
    const { scope } = wiring;
    const effects = this.facts.effects(caller);
    if (isObservable(effects.of(node), exposure)) return false;
    const refs = node.kind === "invoke" ? node.refs : [];
    const around = refs.length > 0 ? effects.ofAssignments(activeAssignments(scope, node)) : effects.of(node);
    const isOnlyCallee = (cells: ReadonlySet<string>): boolean => cells.size === Number(cells.has(cell));
    if (around.values.has(cell) || !isOnlyCallee(around.triggers) || !isOnlyCallee(around.pulses)) return false;
    const callee = lookUp(this.facts.program.components, scope.cell(cell).prototype);
    return (
      (node.kind !== "invoke" || node.cell === cell) &&
      new Set(refs.map(([, given]) => given)).size === refs.length &&
      refs.every(
        ([name, given]) =>
          !around.reads.has(given) &&
          !around.occupies.has(given) &&
          !wiring.isWiredIn(given) &&
          callee.cells.get(name)?.prototype === scope.cell(given).prototype,
      )
    );
  }
}

function cellOf(port: Port): string {
  return port.kind === "own" ? OUTSIDE : port.parent;
}
