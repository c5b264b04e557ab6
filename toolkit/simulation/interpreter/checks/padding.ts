/**
 * A statement that nothing can watch promises no delay between the statements around it, since the optimiser may run it
 * beside them. Moving such padding out of the way shows whether a program counts on the delay.
 *
 *     seq { ask; unrelated; hear; }   =>   seq { ask; hear; unrelated; }
 */
import { activeAssignments, groupsWithNamedHole, portsReadBy } from "../../../../compiler/analysis/activity.js";
import { barrierId } from "../../../../compiler/analysis/barriers.js";
import { hasFreeRunningState } from "../../../../compiler/analysis/cell-behaviour.js";
import { withoutFsmBlocks } from "../../../../compiler/analysis/machine-enables.js";
import { ProgramWiring, type Wiring } from "../../../../compiler/analysis/wiring.js";
import { forEachRead } from "../../../../compiler/ir/assignments.js";
import type { Port } from "../../../../compiler/ir/atoms.js";
import { mapValues } from "../../../../compiler/ir/collections.js";
import { type Control, isStatic, withChildren } from "../../../../compiler/ir/control.js";
import type { Component, Program } from "../../../../compiler/ir/program.js";
import { update } from "../../../../compiler/ir/rewrite.js";
import { mapControl, walkControl } from "../../../../compiler/ir/traverse.js";
import { takesSeveralCycles } from "../early-start.js";

/** Keeps the work linear where control nests deeply. */
const MOST_STATEMENTS_VISITED = 200_000;

interface Footprint {
  readonly reads: Set<string>;
  readonly writes: Set<string>;
  /** Whether it has fixed timing, or touches anything that others can see or change. */
  isExposed: boolean;
}

class PaddingMover {
  private visited = 0;

  constructor(private readonly wiring: Wiring) {}

  private isPrivate(name: string): boolean {
    const { wiring } = this;
    const prototype = wiring.scope.prototype(name);
    if (prototype.kind !== "primitive" || hasFreeRunningState(prototype) || wiring.scope.cell(name).isRef) return false;
    return !takesSeveralCycles(prototype) && !wiring.isWiredIn(name) && !wiring.isWiredOut(name);
  }

  private footprintOf(root: Control): Footprint {
    const footprint: Footprint = { reads: new Set(), writes: new Set(), isExposed: false };
    const note = (cells: Set<string>, port: Port): void => {
      if (port.kind === "cell") cells.add(port.parent);
      footprint.isExposed ||= port.kind === "own" || (port.kind === "cell" && !this.isPrivate(port.parent));
    };
    walkControl(root, (node) => {
      this.visited++;
      footprint.isExposed ||= isStatic(node) || barrierId(node) !== undefined;
      for (const port of portsReadBy(node)) note(footprint.reads, port);
      if (node.kind === "invoke") for (const [, cell] of node.refs) footprint.writes.add(cell);
      for (const each of activeAssignments(this.wiring.scope, node)) {
        note(footprint.writes, each.target);
        forEachRead(each, (port) => note(footprint.reads, port));
      }
    });
    return footprint;
  }

  /** Moves to the end each statement that lies between exposed ones, and that nothing after it depends on. */
  reorder(node: Control): Control {
    if (node.kind !== "seq" || isStatic(node) || this.visited > MOST_STATEMENTS_VISITED) return node;
    const footprints = node.children.map((child) => this.footprintOf(child));
    const first = footprints.findIndex(({ isExposed }) => isExposed);
    const last = footprints.findLastIndex(({ isExposed }) => isExposed);
    const [moved, read, written] = [new Set<number>(), new Set<string>(), new Set<string>()];
    for (let index = last; index > first; index--) {
      const { reads, writes, isExposed } = footprints[index];
      const isNeeded =
        [...writes].some((cell) => read.has(cell)) || [...reads, ...writes].some((cell) => written.has(cell));
      if (!isExposed && !isNeeded && writes.size > 0) {
        moved.add(index);
        continue;
      }
      for (const cell of reads) read.add(cell);
      for (const cell of writes) written.add(cell);
    }
    const among = (isChosen: (index: number) => boolean): Control[] => node.children.filter((_, at) => isChosen(at));
    return withChildren(node, [
      ...among((index) => index <= last && !moved.has(index)),
      ...among((index) => index > last || moved.has(index)),
    ]);
  }
}

/** Undefined if there is no padding to move. The arms of a `par` are left alone, since they may watch each other. */
export function withPaddingLast(written: Program): Program | undefined {
  // As a cell, a machine shows what it reads and writes.
  const program = withoutFsmBlocks(written);
  const wiring = new ProgramWiring(program);
  const rewrite = (component: Component): Component => {
    if (groupsWithNamedHole(component).size > 0) return component;
    const mover = new PaddingMover(wiring.of(component));
    const control = mapControl(
      component.control,
      (node) => mover.reorder(node),
      (node) => node.kind !== "par",
    );
    return update(component, { control });
  };
  const components = mapValues(program.components, rewrite);
  return components === program.components ? undefined : { ...program, components };
}
