import { activeAssignments, groupsWithNamedHole, portsReadBy } from "../../../../compiler/analysis/activity.js";
import { barrierId } from "../../../../compiler/analysis/barriers.js";
import { ProgramWiring, type Wiring } from "../../../../compiler/analysis/wiring.js";
import { assign, forEachAssignment, forEachPort, forEachRead } from "../../../../compiler/ir/assignments.js";
import { type Atom, cellPort, type Port } from "../../../../compiler/ir/atoms.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { attributesOf, NO_ATTRIBUTES } from "../../../../compiler/ir/attributes.js";
import { byName } from "../../../../compiler/ir/collections.js";
import {
  bodyLatency,
  type Control,
  childrenOf,
  EMPTY,
  type Invoke,
  isStatic,
  withChildren,
} from "../../../../compiler/ir/control.js";
import { Draft } from "../../../../compiler/ir/draft.js";
import { FreshNames } from "../../../../compiler/ir/names.js";
import { isPinned, operationOf, prototypeNamed } from "../../../../compiler/ir/program.js";
import { rewritePorts, withComponents } from "../../../../compiler/ir/rewrite.js";
import { INTERFACE_PORTS, interfaceRole, type Scope } from "../../../../compiler/ir/scope.js";
import { findControl, mapControl, walkControl } from "../../../../compiler/ir/traverse.js";
import type { Random } from "../random.js";
import { anyScope, type Rewrite, withUsedGroups } from "./rewrite.js";

/** The ports and the cells that a statement and all inside it use. */
class Uses {
  readonly read = new Map<string, Port>();
  readonly driven = new Map<string, Port>();
  /** Invoked or passed by `ref`, so that any of their inputs may be driven. */
  readonly whole = new Set<string>();

  constructor(scope: Scope, root: Control) {
    walkControl(root, (node) => {
      for (const port of portsReadBy(node)) this.read.set(port.text, port);
      for (const each of activeAssignments(scope, node)) {
        if (each.target.kind !== "hole") this.driven.set(each.target.text, each.target);
        forEachRead(each, (port) => this.read.set(port.text, port));
      }
      if (node.kind === "invoke")
        for (const cell of [node.cell, ...node.refs.map(([, given]) => given)]) this.whole.add(cell);
    });
  }

  get ports(): Port[] {
    return [...this.read.values(), ...this.driven.values()];
  }

  /** The cells and the component's own ports that it may drive. */
  get targets(): string[] {
    return [...this.whole, ...[...this.driven.values()].map(ownerOf)];
  }
}

function ownerOf({ parent, name }: Port): string {
  return parent || name;
}

/** A statement, and the arms that run beside it. Neighbours in a `@fast seq` must stay as they are. */
function choosePart(root: Control, random: Random): { root: Control; part: Control; rivals: Control[] } {
  const places: { node: Control; rivals: Control[] }[] = [{ node: root, rivals: [] }];
  for (const { node, rivals } of places) {
    if (node.attributes.has(Attribute.fast)) continue;
    const children = childrenOf(node);
    for (const child of children) {
      const beside = node.kind === "par" ? children.filter((other) => other !== child) : [];
      if (child.kind !== "empty") places.push({ node: child, rivals: [...rivals, ...beside] });
    }
  }
  const compound = places.filter(({ node }) => childrenOf(node).length > 0);
  const { node, rivals } = random.pick(compound.length > 0 && random.chance(0.85) ? compound : places);
  if (node.kind !== "seq" || node.attributes.has(Attribute.fast) || node.children.length < 3)
    return { root, part: node, rivals };
  const start = random.between(0, node.children.length - 2);
  const end = random.between(start + 2, Math.min(node.children.length, start + 5));
  const part = withChildren({ ...node, attributes: NO_ATTRIBUTES }, node.children.slice(start, end));
  const regrouped = withChildren(node, node.children.toSpliced(start, end - start, part));
  return { root: replace(root, node, regrouped), part, rivals };
}

function replace(root: Control, before: Control, after: Control): Control {
  return mapControl(
    root,
    (node) => (node === before ? after : node),
    (node) => node !== before,
  );
}

/** Whether the timing of a statement rests on wiring, which the boundary of a component would hide. */
function restsOnWiring(wiring: Wiring, node: Control): boolean {
  if (node.kind === "while") return bodyLatency(node.body) > 0 && wiring.influences(node.body, node.condition);
  if (node.kind === "enable") return !isStatic(node) && wiring.doneCone(wiring.scope.group(node.group)).size > 0;
  if (node.kind !== "invoke") return false;
  const done = wiring.scope.portOf(node.cell, "done");
  return done !== undefined && wiring.inputsBehind(done).length > 0;
}

function isMovable(scope: Scope, part: Control, uses: Uses, rivals: readonly Control[]): boolean {
  const { program, component } = scope;
  const wiring = new ProgramWiring(program).of(component);
  const onShow = groupsWithNamedHole(component);
  const isStuck = (node: Control): boolean =>
    barrierId(node) !== undefined || (node.kind === "enable" && onShow.has(node.group)) || restsOnWiring(wiring, node);
  // A call drives all that its callee may drive, from its start to its end.
  const beside = rivals.map((rival) => new Uses(scope, rival));
  const contested = new Set(beside.flatMap(({ targets }) => targets));
  // Arms that share a wire count on starting in the same cycle.
  const shared = new Set(beside.flatMap(({ ports }) => ports.map(({ parent }) => parent)));
  const isSharedWire = ({ kind, parent }: Port): boolean =>
    kind === "cell" && shared.has(parent) && operationOf(program, scope.cell(parent)) === "wire";
  return (
    bodyLatency(part) === (part.latency ?? 0) &&
    part.latency !== 0 &&
    uses.targets.length > 0 &&
    !findControl(part, isStuck) &&
    !uses.targets.some((target) => contested.has(target)) &&
    !uses.ports.some(isSharedWire) &&
    !uses.ports.some(({ kind, parent }) => kind === "cell" && "machine" in scope.prototype(parent)) &&
    !component.continuous.some(({ target }) => uses.driven.has(target.text)) &&
    !uses.ports.some((port) => port.kind === "hole" || interfaceRole(component.ports.get(port.text)))
  );
}

/**
 * Moves a statement, or a run of them, into a new component, and invokes that in its place. A cell that it shares with
 * the rest is passed by `ref`, or port by port.
 */
export const moveIntoComponent: Rewrite = (program, random) => {
  const scope = anyScope(program, random);
  const { component } = scope;
  const { root, part, rivals } = choosePart(component.control, random);
  const uses = new Uses(scope, part);
  if (!isMovable(scope, part, uses, rivals)) return undefined;

  const name = new FreshNames((each) => prototypeNamed(program, each) !== undefined).take("part");
  const caller = new Draft(component);
  const instance = caller.freshName("moved");
  const rest = withUsedGroups({ ...component, control: replace(root, part, EMPTY) });
  const shared = new Set<string>();
  forEachAssignment(rest, (each) => forEachPort(each, (port) => shared.add(port.parent)));
  const restUses = new Uses(scope, rest.control);
  for (const cell of [...restUses.whole, ...restUses.ports.map(ownerOf)]) shared.add(cell);

  const blank = {
    ...component,
    name,
    ports: byName(INTERFACE_PORTS),
    cells: new Map(),
    continuous: [],
    attributes: NO_ATTRIBUTES,
  };
  const callee = new Draft(withUsedGroups({ ...blank, latency: part.latency, control: part }));
  const refs: [string, string][] = [];
  const inside = new Set<string>();
  const refShare = random.pick([0, 0.5, 1]);
  for (const owner of new Set([...uses.whole, ...uses.ports.map(({ parent }) => parent).filter(Boolean)])) {
    const cell = scope.cell(owner);
    if (!shared.has(owner) && !isPinned(cell) && random.chance(0.9)) {
      callee.setCell(cell);
      caller.removeCell(owner);
    } else if (uses.whole.has(owner) || (canBeRef(scope, owner) && random.chance(refShare))) {
      callee.setCell({ ...cell, isRef: true, attributes: NO_ATTRIBUTES });
      refs.push([owner, owner]);
    } else continue;
    inside.add(owner);
  }

  const [inputs, outputs]: [[string, Atom][], [string, Port][]] = [[], []];
  const crossings = new Map<string, Port>();
  const names = new FreshNames((each) => component.cells.has(each) || component.groups.has(each));
  for (const port of uses.ports.filter(({ parent }) => !inside.has(parent))) {
    const isOutput = uses.driven.has(port.text);
    const own = callee.addPort(
      names.take(`${port.parent || "own"}_${port.name}`),
      isOutput ? "output" : "input",
      scope.width(port),
    );
    crossings.set(port.text, own);
    if (isOutput) outputs.push([own.name, port]);
    else if (random.chance(0.8)) inputs.push([own.name, port]);
    else caller.connect(assign(cellPort(instance, own.name), port));
  }
  const attributes = random.chance(0.5) ? attributesOf({ [Attribute.protected]: 1 }) : NO_ATTRIBUTES;
  caller.setCell({ name: instance, prototype: name, parameters: [], isRef: false, attributes });
  const call: Invoke = {
    kind: "invoke",
    cell: instance,
    refs,
    inputs,
    outputs,
    latency: part.latency,
    attributes: NO_ATTRIBUTES,
  };
  return withComponents(
    program,
    rewritePorts(callee.finish(), (port) => crossings.get(port.text) ?? port),
    caller.finish({ groups: rest.groups, control: replace(root, part, call) }),
  );
};

/** A constant cannot be, and a component's own `ref` cells would be left unbound. */
function canBeRef(scope: Scope, name: string): boolean {
  const prototype = scope.prototype(name);
  return prototype.kind === "component"
    ? ![...prototype.cells.values()].some(({ isRef }) => isRef)
    : operationOf(scope.program, scope.cell(name)) !== "constant";
}
