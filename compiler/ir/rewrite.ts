/** Whole-component rewrites. Each returns the very component it was given when nothing changes. */
import { isDoneAssignment, mapPorts, mapReads } from "./assignments.js";
import { type Atom, cellPort, type Port } from "./atoms.js";
import { byName, mapValues, unlessSame } from "./collections.js";
import type { Control } from "./control.js";
import { mapRuleGuards, mapStates } from "./fsm.js";
import { mapGuardPorts } from "./guards.js";
import type { Assignment, Component, Fsm, Group, Program } from "./program.js";
import { mapControl } from "./traverse.js";

export function update(component: Component, changes: Partial<Component>): Component {
  for (const key in changes) {
    if (changes[key as keyof Component] !== component[key as keyof Component]) return { ...component, ...changes };
  }
  return component;
}

/** `program` with these components added, or in the place of those with the same names. */
export function withComponents(program: Program, ...changed: readonly Component[]): Program {
  return { ...program, components: byName([...program.components.values(), ...changed]) };
}

export function withAssignments(group: Group, assignments: readonly Assignment[]): Group {
  return unlessSame(group.assignments, assignments) === group.assignments ? group : { ...group, assignments };
}

/** Rewrites each control statement, children first. */
export function rewriteControl(component: Component, rewrite: (node: Control) => Control): Component {
  return update(component, { control: mapControl(component.control, rewrite) });
}

/** Rewrites each group, or removes it for undefined. */
export function rewriteGroups(component: Component, rewrite: (group: Group) => Group | undefined): Component {
  return update(component, { groups: mapValues(component.groups, rewrite) });
}

/** Rewrites each fsm, or removes it for undefined. */
export function rewriteFsms(component: Component, rewrite: (fsm: Fsm) => Fsm | undefined): Component {
  const fsms = component.fsms && mapValues(component.fsms, rewrite);
  return update(component, { fsms: fsms?.size === 0 ? undefined : fsms });
}

/** Rewrites the assignments of each group, the continuous ones and those of each state of an fsm, a list at a time. */
export function rewriteAssignments(
  component: Component,
  rewrite: (assignments: readonly Assignment[], group?: Group) => readonly Assignment[],
): Component {
  const rewired = update(component, {
    groups: mapValues(component.groups, (group) => withAssignments(group, rewrite(group.assignments, group))),
    continuous: unlessSame(component.continuous, rewrite(component.continuous)),
  });
  return rewriteFsms(rewired, (fsm) =>
    mapStates(fsm, (state) => {
      const assignments = unlessSame(state.assignments, rewrite(state.assignments));
      return assignments === state.assignments ? state : { ...state, assignments };
    }),
  );
}

function rewriteRuleReads(component: Component, read: (port: Port) => Atom): Component {
  return rewriteFsms(component, (fsm) => mapRuleGuards(fsm, (guard) => mapGuardPorts(guard, read)));
}

function mapBindings<T>(
  bindings: readonly (readonly [string, T])[],
  replace: (value: T) => T,
): readonly (readonly [string, T])[] {
  const mapped = bindings.map((binding) => {
    const value = replace(binding[1]);
    return value === binding[1] ? binding : ([binding[0], value] as const);
  });
  return unlessSame(bindings, mapped);
}

export interface StatementMapping {
  readonly read: (port: Port) => Atom;
  readonly target?: (port: Port) => Port;
  readonly cell?: (name: string) => string;
}

/** Rewrites every place where one statement names a port or a cell: conditions, arguments and `ref` bindings. */
export function mapStatement(node: Control, { read, target, cell }: StatementMapping): Control {
  if (node.kind !== "if" && node.kind !== "while" && node.kind !== "invoke") return node;
  const readAtom = (atom: Atom): Atom => (atom.kind === "literal" ? atom : read(atom));
  if (node.kind !== "invoke") {
    const condition = readAtom(node.condition);
    return condition === node.condition ? node : { ...node, condition };
  }
  const callee = cell ? cell(node.cell) : node.cell;
  const refs = cell ? mapBindings(node.refs, cell) : node.refs;
  const inputs = mapBindings(node.inputs, readAtom);
  const outputs = target ? mapBindings(node.outputs, target) : node.outputs;
  const isSame = callee === node.cell && refs === node.refs && inputs === node.inputs && outputs === node.outputs;
  return isSame ? node : { ...node, cell: callee, refs, inputs, outputs };
}

/** Replaces ports wherever they are read. */
export function rewriteReads(component: Component, read: (port: Port) => Atom): Component {
  const rewired = rewriteAssignments(component, (list) => list.map((each) => mapReads(each, read)));
  return rewriteControl(rewriteRuleReads(rewired, read), (node) => mapStatement(node, { read }));
}

/** `assignment` with the values of ports put in, unless that leaves a constant done condition, which no group may have. */
export function propagateInto(assignment: Assignment, value: (port: Port) => Atom): Assignment {
  const changed = mapReads(assignment, value);
  const isConstant = changed.source.kind === "literal" && changed.guard.kind === "literal";
  return isConstant && isDoneAssignment(changed) ? assignment : changed;
}

/** Puts in the values of ports wherever they are read. */
export function propagateValues(component: Component, value: (port: Port) => Atom): Component {
  const rewired = rewriteAssignments(component, (list) => list.map((each) => propagateInto(each, value)));
  return rewriteControl(rewriteRuleReads(rewired, value), (node) => mapStatement(node, { read: value }));
}

/** Replaces ports wherever they are read or driven, and cells wherever they are invoked or passed. */
export function rewritePorts(
  component: Component,
  replace: (port: Port) => Port,
  cell?: (name: string) => string,
): Component {
  const rewired = rewriteAssignments(component, (list) => list.map((each) => mapPorts(each, replace)));
  return rewriteControl(rewriteRuleReads(rewired, replace), (node) =>
    mapStatement(node, { read: replace, target: replace, cell }),
  );
}

/** A port rewriter that moves the ports of each cell in `renames` to the cell that it maps to. */
export function movingPorts(renames: ReadonlyMap<string, string>): (port: Port) => Port {
  return (port) => {
    const parent = port.kind === "cell" ? renames.get(port.parent) : undefined;
    return parent === undefined ? port : cellPort(parent, port.name);
  };
}

/** Points every use of a cell in `renames` at another cell. The declarations stay. */
export function redirectCells(component: Component, renames: ReadonlyMap<string, string>): Component {
  if (renames.size === 0) return component;
  return rewritePorts(component, movingPorts(renames), (name) => renames.get(name) ?? name);
}
