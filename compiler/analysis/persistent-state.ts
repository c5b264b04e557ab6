/** Whether a component's results can depend on its earlier calls. If not, one instance can serve for several. */

import { ownPort } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { memoized } from "../ir/collections.js";
import { type Control, isNothing } from "../ir/control.js";
import type { Component, Prototype } from "../ir/program.js";
import { certainWrites } from "./certain-writes.js";
import type { Facts } from "./facts.js";
import { findLiveRanges, type LiveRanges } from "./live-ranges.js";

/** Whether a cell holds nothing from one cycle to the next. Two library primitives say `share`, yet have state. */
export function isStateless(prototype: Prototype): boolean {
  return prototype.attributes.has(Attribute.share) && (prototype.isComb || prototype.entry?.isStateless === true);
}

export function liveRangesOf(
  component: Component,
  facts: Facts,
  alsoWrites: (node: Control) => readonly string[] = () => [],
): LiveRanges {
  const wiring = facts.wiring.of(component);
  return findLiveRanges({
    scope: wiring.scope,
    effects: facts.effects(component),
    certainWrites: (node) => certainWrites(wiring, node).concat(alsoWrites(node)),
  });
}

export class PersistentState {
  private readonly known = new Map<Prototype, boolean>();

  constructor(private readonly facts: Facts) {}

  /**
   * Whether each call of a `state_share` cell makes all earlier ones irrelevant. A primitive is taken at its word. A
   * component is checked, since the attribute, as the Rust compiler infers it, overlooks outputs that show old state.
   */
  isStateShareable(prototype: Prototype): boolean {
    if (!prototype.attributes.has(Attribute.state_share)) return false;
    return prototype.kind === "primitive" || memoized(this.known, prototype, () => this.check(prototype));
  }

  private check(component: Component): boolean {
    if (isNothing(component.control)) return false;
    // A continuous assignment to a ref cell shows the caller old state as soon as a call starts.
    if (component.continuous.some(({ target }) => component.cells.get(target.parent)?.isRef)) return false;
    const wiring = this.facts.wiring.of(component);
    const { cells, written, isIncomplete } = liveRangesOf(component, this.facts);
    const shown = new Set(wiring.upstream([...component.ports.keys()].map(ownPort)).map((port) => port.parent));
    return (
      !isIncomplete &&
      [...component.cells.values()].every(({ name, isRef }) => {
        const prototype = wiring.scope.prototype(name);
        if (isRef || prototype.isComb || isStateless(prototype)) return true;
        const isFresh = !cells.get(name)?.isLiveIn && (written.has(name) || !shown.has(name));
        return isFresh && this.isStateShareable(prototype) && !this.facts.volatility.isFreeRunning(wiring, name);
      })
    );
  }
}
