import { literal, type Port } from "../../../../compiler/ir/atoms.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { withAttribute } from "../../../../compiler/ir/attributes.js";
import { mapValues } from "../../../../compiler/ir/collections.js";
import type { Component, PortDefinition } from "../../../../compiler/ir/program.js";
import { rewriteAssignments, rewriteControl, rewriteReads } from "../../../../compiler/ir/rewrite.js";
import { INTERFACE_ROLES, type Scope } from "../../../../compiler/ir/scope.js";
import { BUILT_IN } from "../../../../compiler/pipeline.js";
import { planSteps } from "../../../../compiler/plan.js";
import { runSteps } from "../../../host/compiling/on-disk.js";
import { type Cut, componentCut } from "./cut.js";

function withoutPorts(component: Component, dropped: ReadonlySet<PortDefinition | undefined>, scope: Scope): Component {
  const isGone = (port: Port): boolean => dropped.has(scope.definition(port));
  const wired = rewriteAssignments(component, (list) => list.filter(({ target }) => !isGone(target)));
  const called = rewriteControl(wired, (node) => {
    if (node.kind !== "invoke") return node;
    const stays = (name: string): boolean => !dropped.has(scope.prototype(node.cell).ports.get(name));
    const outputs = node.outputs.filter(([name, port]) => stays(name) && !isGone(port));
    return { ...node, inputs: node.inputs.filter(([name]) => stays(name)), outputs };
  });
  const read = rewriteReads(called, (port) => (isGone(port) ? literal(scope.width(port), 1) : port));
  return { ...read, ports: mapValues(read.ports, (port) => (dropped.has(port) ? undefined : port)) };
}

const dropPorts: Cut = {
  name: "ports",
  apply(specimen, take) {
    const ports = [...specimen.program.components.values()]
      .flatMap((component) => (component.isImported ? [] : [...component.ports.values()]))
      .filter(({ attributes }) => !INTERFACE_ROLES.some((role) => attributes.has(role)));
    const dropped = new Set(ports.filter(take));
    return componentCut("ports", (component, _, scope) => withoutPorts(component, dropped, scope)).apply(
      specimen,
      take,
    );
  },
};

const markCalls: Cut = componentCut("components", (component, take, { program }) => ({
  ...component,
  cells: mapValues(component.cells, (cell) =>
    program.components.has(cell.prototype) && !cell.isRef && take() ? withAttribute(cell, Attribute.inline) : cell,
  ),
}));

/** By the built-in pass, never a plugin's. Its result is checked like any other candidate. */
const inlineCalls: Cut = {
  name: "components",
  apply(specimen, take) {
    const { program, data } = markCalls.apply(specimen, take);
    return { program: runSteps(program, planSteps(BUILT_IN, { passes: ["inline"] }), { cwd: "." }), data };
  },
};

/** A `ref` cell that becomes the component's own frees the caller's. */
const ownCells: Cut = componentCut("ref cells", (component, take) => ({
  ...component,
  cells: mapValues(component.cells, (cell) => (cell.isRef && take() ? { ...cell, isRef: false } : cell)),
}));

export const COMPONENT_CUTS: readonly Cut[] = [inlineCalls, dropPorts, ownCells];
