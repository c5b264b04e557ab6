/** Decides whether an instance can be replaced by its component's contents with no change in what the design does. */

import { drivesOwnDone, forEachConnection, invokeBindings, portsReadBy } from "../../../analysis/activity.js";
import { barrierId } from "../../../analysis/barriers.js";
import { mayConflict } from "../../../analysis/implication.js";
import type { Wiring } from "../../../analysis/wiring.js";
import type { WhyNot } from "../../../diagnostics/remark.js";
import { forEachAssignment, forEachPort, forEachRead } from "../../../ir/assignments.js";
import { cellPort, ownPort, type Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { append } from "../../../ir/collections.js";
import { type Invoke, isNothing } from "../../../ir/control.js";
import { type Cell, type Component, isPinned, whyPinned } from "../../../ir/program.js";
import { isClockOrReset, portsWith, type Scope } from "../../../ir/scope.js";
import { findControl, walkControl } from "../../../ir/traverse.js";

/** How a component uses its instances. */
export class InstanceUses {
  readonly invokes = new Map<string, Invoke[]>();
  readonly passed = new Set<string>();
  /** The ports that are read or driven, other than as the callee's side of an invoke. */
  readonly named = new Set<string>();

  constructor(component: Component) {
    const note = (port: Port): unknown => this.named.add(port.text);
    forEachAssignment(component, (each) => forEachPort(each, note));
    walkControl(component.control, (node) => {
      portsReadBy(node).forEach(note);
      if (node.kind !== "invoke") return;
      append(this.invokes, node.cell, node);
      for (const [, port] of node.outputs) note(port);
      for (const [, cell] of node.refs) this.passed.add(cell);
    });
  }
}

export interface InlinePlan {
  readonly cell: Cell;
  readonly callee: Component;
  readonly sites: readonly Invoke[];
  /** The callee's ports that become wires; the others become whatever each invoke binds to them. */
  readonly wired: ReadonlySet<string>;
  /** The combinational cells that continuously compute on arguments. Each invoke gets its own. */
  readonly perSite: ReadonlySet<string>;
}

/** Whether a component's control program means the same inside another's. */
function hasMovableControl(callee: Component): boolean {
  const handshake = new Set(
    [...portsWith(callee, Attribute.go), ...portsWith(callee, Attribute.done)].map((port) => port.name),
  );
  let isMovable =
    handshake.size === 2 &&
    !findControl(
      callee.control,
      (node) => barrierId(node) !== undefined || portsReadBy(node).some((port) => handshake.has(port.text)),
    );
  const refuse = (isBad: boolean): void => {
    isMovable &&= !isBad;
  };
  forEachConnection(callee, (each) => forEachPort(each, (port) => refuse(handshake.has(port.text))));
  for (const each of callee.continuous) forEachPort(each, (port) => refuse(port.kind === "hole"));
  return isMovable;
}

/**
 * Outside a call, arguments are zero and `ref` cells are unbound. Continuous logic on them can stay on only if nothing
 * but groups sees it. Returns its cells, or undefined if it reaches further.
 */
function argumentLogic(inner: Wiring, wired: ReadonlySet<string>): Set<string> | undefined {
  const { component } = inner.scope;
  const isRef = (port: Port): boolean => component.cells.get(port.parent)?.isRef === true;
  const isArgument = (port: Port): boolean =>
    port.kind === "own"
      ? !wired.has(port.name) &&
        !inner.scope.hasAttribute(port, Attribute.clk) &&
        !inner.scope.hasAttribute(port, Attribute.reset)
      : isRef(port);
  const roots: Port[] = [];
  for (const each of component.continuous) {
    if (isRef(each.target)) return undefined;
    forEachRead(each, (port) => isArgument(port) && roots.push(each.target));
  }
  const cells = new Set<string>();
  const reachesFurther = inner.someDownstream(roots, ({ kind, parent }) => {
    cells.add(parent);
    return kind !== "cell" || !inner.scope.prototype(parent).isComb || isPinned(inner.scope.cell(parent));
  });
  const logic = component.continuous.filter(({ target }) => cells.has(target.parent));
  return reachesFurther || mayConflict(logic) ? undefined : cells;
}

export function planInlining(
  scope: Scope,
  cell: Cell,
  uses: InstanceUses,
  inner: Wiring,
  whyNot?: WhyNot,
): InlinePlan | undefined {
  const callee = inner.scope.component;
  const sites = uses.invokes.get(cell.name) ?? [];
  const ports = [...callee.ports.values()].filter((port) => !isClockOrReset(port));
  const refs = [...callee.cells.values()].filter((each) => each.isRef);
  const isNamed = (port: string): boolean => uses.named.has(cellPort(cell.name, port).text);
  if (isPinned(cell) || uses.passed.has(cell.name)) return whyNot?.(whyPinned(cell) ?? "is passed by ref");
  if (
    [...callee.ports.values()].some(
      (port) =>
        isClockOrReset(port) &&
        (isNamed(port.name) || !scope.own(port.attributes.has(Attribute.clk) ? "clk" : "reset")),
    )
  )
    return whyNot?.("does not simply take its caller's clock and reset");
  if (isNothing(callee.control)) {
    const isStructural =
      sites.length === 0 &&
      refs.length === 0 &&
      (portsWith(callee, Attribute.done).length === 0 || drivesOwnDone(callee));
    return isStructural
      ? { cell, callee, sites, wired: new Set(ports.map(({ name }) => name)), perSite: new Set() }
      : whyNot?.("has no control program, yet has calls, ref cells or an undriven done");
  }
  const isHandshake = (name: string): boolean =>
    inner.scope.hasAttribute(ownPort(name), Attribute.go) || inner.scope.hasAttribute(ownPort(name), Attribute.done);
  if (!hasMovableControl(callee))
    return whyNot?.("uses its own go or done, a hole outside a group, or a @sync barrier");
  if (ports.some(({ name }) => isHandshake(name) && isNamed(name)))
    return whyNot?.("has its go or done used outside a plain call");
  const wired = new Set(
    ports.filter(({ name }) => isNamed(name) || inner.driversOf(ownPort(name)).length > 0).map(({ name }) => name),
  );
  for (const site of sites) {
    const bound = [...site.inputs, ...site.outputs].map(([name]) => name);
    const given = new Map(site.refs);
    if (site.combGroup !== undefined) return whyNot?.(`is invoked with \`${site.combGroup}\`, which cannot be hoisted`);
    const usedTwice = bound.find((name, index) => wired.has(name) || isHandshake(name) || bound.indexOf(name) < index);
    if (usedTwice !== undefined)
      return whyNot?.(`has its port \`${usedTwice}\` bound by an invoke and used elsewhere too`);
    if (invokeBindings(site).some(({ target, source }) => scope.width(target) !== scope.width(source)))
      return whyNot?.("is given an argument of another width");
    if (new Set(given.values()).size !== refs.length) return whyNot?.("is not given a separate cell for each ref cell");
    if (refs.some((ref) => scope.component.cells.get(given.get(ref.name) ?? "")?.prototype !== ref.prototype))
      return whyNot?.("is given a ref cell of another type");
  }
  const perSite = argumentLogic(inner, wired);
  if (!perSite)
    return whyNot?.("has continuous logic on its arguments or ref cells that would go on acting between calls");
  return { cell, callee, sites, wired, perSite };
}
