/** Keeps generated programs within what another compiler takes. */
import { conditionPorts, forEachConnection, invokesIn } from "../../../compiler/analysis/activity.js";
import { forEachRead, isDoneAssignment } from "../../../compiler/ir/assignments.js";
import type { Port } from "../../../compiler/ir/atoms.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { isStatic } from "../../../compiler/ir/control.js";
import type { Program } from "../../../compiler/ir/program.js";
import { Scope } from "../../../compiler/ir/scope.js";
import type { Construct } from "./generator/constructs.js";

function routesDoneThroughWire(scope: Scope): boolean {
  const isOfWire = ({ kind, parent }: Port): boolean =>
    kind === "cell" && scope.prototype(parent).entry?.operation === "wire";
  const isDone = (port: Port): boolean =>
    port.kind === "hole" ? port.name === "done" : scope.hasAttribute(port, Attribute.done);
  let isFound = false;
  forEachConnection(scope.component, (each) => {
    const ends = isDoneAssignment(each) || isDone(each.target);
    forEachRead(each, (port) => {
      isFound ||= ends ? isOfWire(port) : isDone(port) && isOfWire(each.target);
    });
  });
  return isFound;
}

function awaitsStaticComponent(scope: Scope): boolean {
  const { component, program } = scope;
  const isStaticComponent = (cell: string): boolean =>
    program.components.get(component.cells.get(cell)?.prototype ?? "")?.latency !== undefined;
  const reads = conditionPorts(component);
  forEachConnection(component, (each) => forEachRead(each, (port) => reads.push(port)));
  return (
    reads.some(
      (port) => port.kind === "cell" && isStaticComponent(port.parent) && scope.hasAttribute(port, Attribute.done),
    ) || invokesIn(component).some((node) => !isStatic(node) && isStaticComponent(node.cell))
  );
}

/** What can come about in several ways, or by chance, and so is looked for in the finished program. */
const SHAPES = {
  "done through a wire": routesDoneThroughWire,
  "done of a static component": awaitsStaticComponent,
} as const;

/** What a program can be made without: any construct that the generator notes, and the shapes above. */
export type Feature = Construct | keyof typeof SHAPES;

export function hasShapeAmong(program: Program, features: ReadonlySet<Feature>): boolean {
  const scopes = [...program.components.values()]
    .filter(({ isImported }) => !isImported)
    .map((each) => new Scope(program, each));
  return Object.entries(SHAPES).some(([name, isIn]) => features.has(name as Feature) && scopes.some(isIn));
}
