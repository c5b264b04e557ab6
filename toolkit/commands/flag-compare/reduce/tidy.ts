/** After a cut: removes what nothing uses any more, and mends what depended on what is gone. */
import { cellsInControl, usedGroups } from "../../../../compiler/analysis/activity.js";
import { forEachAssignment, forEachPort } from "../../../../compiler/ir/assignments.js";
import { mapValues } from "../../../../compiler/ir/collections.js";
import { type Control, childrenOf, EMPTY, isNothing, isStatic, withChildren } from "../../../../compiler/ir/control.js";
import { calleesFirst, withComponentsUnder } from "../../../../compiler/ir/hierarchy.js";
import { type Component, entryOf, type Program } from "../../../../compiler/ir/program.js";
import { rewriteControl, rewriteGroups } from "../../../../compiler/ir/rewrite.js";
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import type { Specimen } from "./cut.js";

function tidyStatement(node: Control, callee: (cell: string) => Component | undefined): Control {
  if (node.kind === "invoke") {
    const target = callee(node.cell);
    if (!target) return node;
    const latency = isStatic(node) ? (target.latency ?? node.latency) : undefined;
    return { ...node, latency, refs: node.refs.filter(([name]) => target.cells.get(name)?.isRef) };
  }
  if (node.kind === "empty" || node.kind === "enable") return node;
  const children = childrenOf(node).filter((child) => !isNothing(child));
  if (children.length === 0) return EMPTY;
  return node.kind === "seq" || node.kind === "par" ? withChildren(node, children) : node;
}

function tidyComponent(component: Component, tidied: ReadonlyMap<string, Component>): Component {
  const callee = (cell: string): Component | undefined => tidied.get(component.cells.get(cell)?.prototype ?? "");
  const controlled = rewriteControl(component, (node) => tidyStatement(node, callee));
  const groups = usedGroups(controlled);
  const running = rewriteGroups(controlled, (group) => (groups.has(group.name) ? group : undefined));
  const used = new Set(cellsInControl(running));
  forEachAssignment(running, (assignment) => forEachPort(assignment, ({ parent }) => used.add(parent)));
  return {
    ...running,
    cells: mapValues(running.cells, (cell) => (used.has(cell.name) ? cell : undefined)),
    latency: running.latency === undefined ? undefined : running.control.latency || running.latency,
  };
}

/** Keeps the components and primitives that the entry point can reach. */
function reachable(program: Program): Program {
  const kept = withComponentsUnder(program, [entryOf(program).name]);
  const types = [...kept.components.values()].flatMap(({ cells }) => [...cells.values()].map((cell) => cell.prototype));
  const used = new Set(types);
  return { ...kept, primitives: mapValues(program.primitives, (each) => (used.has(each.name) ? each : undefined)) };
}

export function tidy({ program, data }: Specimen): Specimen {
  const components = new Map(program.components);
  for (const component of calleesFirst(program))
    if (!component.isImported) components.set(component.name, tidyComponent(component, components));
  const result = reachable({ ...program, components });
  const memories = externalMemories(result);
  return { program: result, data: new Map([...data].filter(([name]) => memories.has(name))) };
}
