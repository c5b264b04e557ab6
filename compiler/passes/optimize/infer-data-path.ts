import { cellsInControl, forEachConnection } from "../../analysis/activity.js";
import { primitivePaths } from "../../analysis/cell-behaviour.js";
import { orderByDependencies } from "../../analysis/dependency-order.js";
import { implies } from "../../analysis/implication.js";
import type { Wiring } from "../../analysis/wiring.js";
import { isDoneAssignment, whenHigh } from "../../ir/assignments.js";
import { cellPort, type Port } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { withAttribute } from "../../ir/attributes.js";
import { append, derived, mapValues, memoized } from "../../ir/collections.js";
import { ALWAYS, anyOf, forEachGuardPort, type Guard, isAlways } from "../../ir/guards.js";
import type { Assignment, Primitive } from "../../ir/program.js";
import { update } from "../../ir/rewrite.js";
import { describePrimitives, portsWith } from "../../ir/scope.js";
import { definePass } from "../pass.js";

/**
 * Marks a cell `@data` when its data inputs are driven whenever they matter. They then need not be zero at other times,
 * which saves the back end a gate on every bit. A cell that may be used with an input undriven keeps its zeros.
 */
export const inferDataPath = definePass({
  name: "infer-data-path",
  role: "optimize",
  summary: "Mark the cells whose inputs do not matter while undriven as @data",
  component: (component, { facts }) => {
    if (component.groups.size === 0) return component;
    const wiring = facts.wiring.of(component);
    const checker = new DriveChecker(wiring);
    for (const group of component.groups.values()) checker.check(group.assignments);
    checker.check(component.continuous);
    const unsafe = new Set([...checker.reliesOnZero, ...cellsInControl(component), ...cellsOnLoops(wiring)]);
    const cells = mapValues(component.cells, (cell) => {
      const isWorthMarking =
        checker.driven.has(cell.name) &&
        !cell.isRef &&
        !cell.attributes.has(Attribute.protected) &&
        !cell.attributes.has(Attribute.control);
      return isWorthMarking && !unsafe.has(cell.name) ? withAttribute(cell, Attribute.data) : cell;
    });
    return update(component, { cells });
  },
});

/** For each port of a primitive, the data inputs that matter when it is read, or for an enable, when it is high. */
type Needs = ReadonlyMap<string, readonly string[]>;

/** Empty for a primitive with a data input that matters in every cycle. */
const needsOf = derived((primitive: Primitive): Needs => {
  // A static primitive takes go as a pulse, and may look at its inputs in later cycles.
  if ((primitive.latency ?? 1) > 1) return new Map();
  const data = portsWith(primitive, Attribute.data).filter((port) => port.direction === "input");
  const needs = new Map<string, string[]>();
  for (const port of primitive.ports.values()) {
    const together = port.attributes.get(Attribute.write_together);
    const enables = (input: (typeof data)[number]): boolean =>
      input.attributes.has(Attribute.write_together)
        ? input.attributes.get(Attribute.write_together) === together
        : port.attributes.has(Attribute.go);
    const matters =
      port.direction === "output"
        ? data.filter(({ name }) => primitivePaths(primitive, port).includes(name))
        : data.filter((input) => !primitive.isComb && !port.attributes.has(Attribute.data) && enables(input));
    if (matters.length > 0)
      needs.set(
        port.name,
        matters.map(({ name }) => name),
      );
  }
  // An input with no enable, as in a pipeline, matters in every cycle.
  const covered = new Set([...needs.values()].flat());
  return data.every(({ name }) => covered.has(name)) ? needs : new Map();
});

class DriveChecker {
  /** The primitives that have a data input with a guarded driver. */
  readonly driven = new Set<string>();
  readonly reliesOnZero = new Set<string>();
  private readonly needs: ReadonlyMap<string, Needs>;

  constructor(private readonly wiring: Wiring) {
    this.needs = describePrimitives(wiring.scope, needsOf);
  }

  /** Checks that `inputs` of a cell are driven whenever `when` holds, by continuous assignments or by `local` ones. */
  private require(cell: string, inputs: readonly string[], when: Guard, local: readonly Assignment[] = []): void {
    for (let index = 0; index < inputs.length && !this.reliesOnZero.has(cell); index++) {
      const name = inputs[index];
      const drivers = local.filter(({ target }) => target.name === name);
      if (drivers.length === 1 && isAlways(drivers[0].guard)) continue;
      const guards = drivers.concat(this.wiring.driversOf(cellPort(cell, name))).map(({ guard }) => guard);
      if (!implies(when, anyOf(guards))) this.reliesOnZero.add(cell);
    }
  }

  /** Checks assignments that are active together. */
  check(assignments: readonly Assignment[]): void {
    const drivers = new Map<string, Assignment[]>();
    assignments.forEach((each) => void append(drivers, each.target.parent, each));
    const read = ({ parent, name }: Port, when: Guard, assignment: Assignment): void => {
      const inputs = this.needs.get(parent)?.get(name);
      // A done condition is read while its group is off, too.
      if (inputs) this.require(parent, inputs, when, isDoneAssignment(assignment) ? [] : drivers.get(parent));
    };
    const isContinuous = assignments === this.wiring.scope.component.continuous;
    assignments.forEach((assignment) => {
      const { target, source, guard } = assignment;
      if (source.kind === "cell") read(source, guard, assignment);
      if (guard !== ALWAYS) forEachGuardPort(guard, (port) => port.kind === "cell" && read(port, ALWAYS, assignment));
      const needs = target.kind === "cell" ? this.needs.get(target.parent) : undefined;
      if (!needs?.size) return;
      const inputs = needs.get(target.name);
      if (inputs) this.require(target.parent, inputs, whenHigh(assignment), drivers.get(target.parent));
      if (!(isContinuous && isAlways(guard))) this.driven.add(target.parent);
    });
  }
}

/** Groups can chain the same cells in opposite orders. Without the zeros between, those would be a real loop when idle. */
function cellsOnLoops(wiring: Wiring): string[] {
  const numbers = new Map<string, number>();
  const dependencies: number[][] = [];
  const numberOf = (cell: string): number => memoized(numbers, cell, () => dependencies.push([]) - 1);
  forEachConnection(wiring.scope.component, ({ target, source }) => {
    if (target.kind !== "cell" || source.kind !== "cell") return;
    const isPassedOn = wiring.roleOf(target)?.isCombinational ?? wiring.outputsAhead(target).length > 0;
    if (isPassedOn && (wiring.roleOf(source)?.isCombinational ?? wiring.inputsBehind(source).length > 0))
      dependencies[numberOf(target.parent)].push(numberOf(source.parent));
  });
  const { cycleOf } = orderByDependencies(dependencies);
  return [...numbers].filter(([, number]) => cycleOf[number] >= 0).map(([cell]) => cell);
}
