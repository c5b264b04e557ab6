/** Rewrites that give a value a longer way to go. */
import { conditionPorts, invokesIn } from "../../../../compiler/analysis/activity.js";
import {
  assign,
  forEachAssignment,
  forEachPort,
  isDoneAssignment,
  mapReads,
} from "../../../../compiler/ir/assignments.js";
import { cellPort, type Port } from "../../../../compiler/ir/atoms.js";
import { NO_ATTRIBUTES } from "../../../../compiler/ir/attributes.js";
import { isNothing } from "../../../../compiler/ir/control.js";
import { Draft } from "../../../../compiler/ir/draft.js";
import { type Component, entryOf, type PortDefinition } from "../../../../compiler/ir/program.js";
import { rewriteControl, rewritePorts, withComponents } from "../../../../compiler/ir/rewrite.js";
import { interfaceRole, isClockOrReset, Scope } from "../../../../compiler/ir/scope.js";
import { anyScope, type Rewrite, withUsedGroups } from "./rewrite.js";

/** Sends all that one port gives or takes through a new wire, or only what one group reads from it. */
export const throughWire: Rewrite = (program, random) => {
  const scope = anyScope(program, random);
  const { component } = scope;
  const whole = new Set(invokesIn(component).flatMap(({ cell, refs }) => [cell, ...refs.map(([, given]) => given)]));
  const places: { port: Port; isDriven: boolean; group?: string }[] = [];
  forEachAssignment(component, (each, group) =>
    forEachPort(each, (port) => {
      const [definition, isDriven] = [scope.definition(port), port === each.target];
      if (!definition || isClockOrReset(definition) || interfaceRole(component.ports.get(port.text))) return;
      // An invoke drives these too, without naming them.
      if (isDriven && whole.has(port.parent)) return;
      places.push({ port, isDriven, group: isDoneAssignment(each) ? undefined : group?.name });
    }),
  );
  if (places.length === 0) return undefined;
  const { port, isDriven, group } = random.pick(places);
  const draft = new Draft(component);
  const wire = draft.addWire("detour", scope.width(port));
  const link = isDriven ? assign(port, wire.out) : assign(wire.in, port);
  const divert = (each: Port): Port => (each.text !== port.text ? each : isDriven ? wire.in : wire.out);
  if (isDriven || group === undefined || random.chance(0.5)) {
    const diverted = rewritePorts(draft.finish(), divert);
    return withComponents(program, { ...diverted, continuous: [...diverted.continuous, link] });
  }
  const { assignments } = scope.group(group);
  const diverted = assignments.map((each) => (isDoneAssignment(each) ? each : mapReads(each, divert)));
  draft.setGroup({ ...scope.group(group), assignments: [link, ...diverted] });
  return withComponents(program, draft.finish());
};

/** Whether each instance of `callee` is only ever invoked, and has `port` connected by its invokes alone. */
function isOnlyBound(scope: Scope, callee: Component, { name, width }: PortDefinition): boolean {
  const { component } = scope;
  const isInstance = (cell: string): boolean => component.cells.get(cell)?.prototype === callee.name;
  let isPlain = ![...component.cells.values()].some((cell) => cell.isRef && isInstance(cell.name));
  const check = (port: Port): void => {
    isPlain &&= !isInstance(port.parent) || (port.name !== name && !interfaceRole(callee.ports.get(port.name)));
  };
  forEachAssignment(component, (each) => forEachPort(each, check));
  conditionPorts(component).forEach(check);
  for (const node of invokesIn(component)) {
    isPlain &&= !node.refs.some(([, given]) => isInstance(given));
    for (const [bound, atom] of [...node.inputs, ...node.outputs]) {
      if (atom.kind !== "literal") check(atom);
      if (bound === name && isInstance(node.cell)) isPlain &&= scope.width(atom) === width;
    }
  }
  return isPlain;
}

/** Makes each invoke of `callee` lend a wire in place of `port`, and connect it in a `with` group. */
function lendWire(scope: Scope, callee: Component, { name, width }: PortDefinition): Component {
  const draft = new Draft(scope.component);
  const { control } = rewriteControl(scope.component, (node) => {
    if (node.kind !== "invoke" || scope.cell(node.cell).prototype !== callee.name) return node;
    const wire = draft.addWire("lent", Number(width));
    const links = [
      ...node.inputs.flatMap(([bound, source]) => (bound === name ? [assign(wire.in, source)] : [])),
      ...node.outputs.flatMap(([bound, target]) => (bound === name ? [assign(target, wire.out)] : [])),
    ];
    const earlier = node.combGroup === undefined ? [] : scope.group(node.combGroup).assignments;
    return {
      ...node,
      refs: [...node.refs, [name, wire.in.parent]],
      inputs: node.inputs.filter(([bound]) => bound !== name),
      outputs: node.outputs.filter(([bound]) => bound !== name),
      combGroup: links.length === 0 ? node.combGroup : draft.addCombGroup("link", [...earlier, ...links]).name,
    };
  });
  return withUsedGroups(draft.finish({ control }));
}

/** Turns a port of a component into a `ref` wire. */
export const throughRef: Rewrite = (program, random) => {
  const { component: callee } = anyScope(program, random);
  const ports = [...callee.ports.values()].filter(({ name }) => !interfaceRole(callee.ports.get(name)));
  if (callee === entryOf(program) || isNothing(callee.control) || ports.length === 0) return undefined;
  const port = random.pick(ports);
  const scopes = [...program.components.values()].map((each) => new Scope(program, each));
  if (!scopes.every((scope) => isOnlyBound(scope, callee, port))) return undefined;
  const { name, direction, width } = port;
  const wire = { name, prototype: "std_wire", parameters: [BigInt(width)], isRef: true, attributes: NO_ATTRIBUTES };
  const end = cellPort(name, direction === "input" ? "out" : "in");
  return withComponents(program, ...scopes.map((scope) => lendWire(scope, callee, port)), {
    ...rewritePorts(callee, (each) => (each.text === name ? end : each)),
    ports: new Map([...callee.ports].filter(([each]) => each !== name)),
    cells: new Map(callee.cells).set(name, wire),
  });
};
