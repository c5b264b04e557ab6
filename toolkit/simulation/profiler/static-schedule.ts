/** Follows a static statement cycle by cycle. In hardware it is one group and a counter, which show nothing inside. */
import type { Atom } from "../../../compiler/ir/atoms.js";
import { type Control, childrenOf } from "../../../compiler/ir/control.js";

interface Slot<Leaf> {
  readonly node: Control;
  readonly latency: number;
  readonly children: Slot<Leaf>[];
  readonly leaf?: Leaf;
  /** The branch that an `if` chose in its first cycle. */
  taken?: Slot<Leaf>;
}

export class StaticSchedule<Leaf> {
  private readonly root: Slot<Leaf>;
  private cycle = 0;

  /** `leafOf` is also given the nearest statement around an enable that has a place in the source. */
  constructor(
    statement: Control,
    around: Control | undefined,
    leafOf: (enable: Control, around: Control | undefined) => Leaf,
    private readonly isHigh: (condition: Atom) => boolean,
  ) {
    const roots: Slot<Leaf>[] = [];
    const pending = [{ node: statement, around, into: roots }];
    for (const { node, around, into } of pending) {
      const leaf = node.kind === "enable" ? leafOf(node, around) : undefined;
      const slot = { node, latency: node.latency ?? 0, children: [], leaf };
      into.push(slot);
      for (const child of childrenOf(node))
        pending.push({ node: child, around: node.span ? node : around, into: slot.children });
    }
    [this.root] = roots;
  }

  /** Call it once in each cycle in which the statement runs. It adds that cycle's enables to `active`. */
  advance(active: Leaf[]): void {
    const slots = [this.root];
    const times = [this.cycle];
    this.cycle = (this.cycle + 1) % this.root.latency;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index];
      const { node, children, leaf } = slot;
      let time = times[index];
      if (time >= slot.latency) continue;
      if (leaf) active.push(leaf);
      if (node.kind === "if" && time === 0) slot.taken = children[this.isHigh(node.condition) ? 0 : 1];
      for (const child of children) {
        if (node.kind === "if" && child !== slot.taken) continue;
        if (node.kind === "seq" && time >= child.latency) {
          time -= child.latency;
          continue;
        }
        slots.push(child);
        times.push(node.kind === "repeat" ? time % child.latency : time);
        if (node.kind === "seq") break;
      }
    }
  }
}
