/**
 * The way back from ir/fsm-cells.ts: after a pass has run on machines as cells, each such cell is a block again. The pass
 * may have done anything that keeps the program's meaning, such as copy the cell into another component.
 */

import { withoutFsmBlocks } from "../analysis/machine-enables.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { isDoneAssignment, onlyWhen, raise, whenHigh } from "../ir/assignments.js";
import { cellPort, hole, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { omitAttributes, withAttribute } from "../ir/attributes.js";
import { append, byName, mapValues, memoized } from "../ir/collections.js";
import { isNothing } from "../ir/control.js";
import { Draft } from "../ir/draft.js";
import { FSM_HOLES, fsmHole, mapRuleGuards, mapStates, wholeControlFsm } from "../ir/fsm.js";
import { interfaceWiring, MachinePort } from "../ir/fsm-cells.js";
import { ALWAYS, anyOf, conjuncts, type Guard, isAlways, not } from "../ir/guards.js";
import { printComponent, printGuard } from "../ir/print.js";
import type { Assignment, Component, Fsm, Group, Primitive, Program } from "../ir/program.js";
import { rewriteAssignments, rewriteGroups, rewritePorts } from "../ir/rewrite.js";
import { isClockOrReset, Scope } from "../ir/scope.js";
import { inTextOrder } from "../ir/text-order.js";
import { moveIntoStates, portsRead } from "./fsm-states.js";

/** The block that a cell is to become. */
interface Block {
  readonly cell: string;
  readonly primitive: Primitive;
  readonly fsm: Fsm;
  /** The assignments of each state. */
  readonly bodies: Assignment[][];
}

/** A group that does no more than the one which stands for a machine's enable. */
interface EnablingGroup {
  readonly group: Group;
  readonly cell: string;
  readonly lowersStartAtDone: boolean;
}

export function asEnablingGroup(group: Group, { program, component }: Scope): EnablingGroup | undefined {
  const { name, assignments, attributes } = group;
  if (assignments.length !== 2 || !attributes.has(Attribute.early_done)) return undefined;
  const [done, start] = [assignments.find(isDoneAssignment), assignments.find((each) => !isDoneAssignment(each))];
  const cell = start?.target.parent ?? "";
  if (!done || !start || !program.primitives.get(component.cells.get(cell)?.prototype ?? "")?.machine) return undefined;
  const finished = cellPort(cell, MachinePort.read("done"));
  const conditions = conjuncts(whenHigh(start))
    .map(printGuard)
    .filter((term) => term !== hole(name, "go").text);
  const isPlain =
    start.target.name === MachinePort.driven("start") &&
    conditions.every((term) => term === printGuard(not(finished))) &&
    printGuard(whenHigh(done)) === finished.text;
  return isPlain ? { group, cell, lowersStartAtDone: conditions.length > 0 } : undefined;
}

/** For each machine's cell, a group that can give way to the machine itself. */
function enablingGroups(scope: Scope): Map<string, EnablingGroup> {
  const { component } = scope;
  const groups = new Map<string, EnablingGroup>();
  const candidates = [...component.groups.values()].flatMap((group) => asEnablingGroup(group, scope) ?? []);
  if (candidates.length === 0) return groups;
  const read = portsRead(rewriteGroups(component, (group) => (asEnablingGroup(group, scope) ? undefined : group)));
  for (const each of candidates)
    if (!read.has(hole(each.group.name, "go").text)) memoized(groups, each.cell, () => each);
  return groups;
}

class BlockRestorer {
  private readonly draft: Draft;
  private readonly blocks: Block[] = [];
  /** The assignments of the state that each output stands for, by the output's text. */
  private readonly bodies = new Map<string, Assignment[]>();
  /** What stands for each port that goes, by its text. */
  private readonly replacements = new Map<string, Port>();

  /** What else a start needs, by the text of the `go` hole that it stands for. */
  private readonly startConditions = new Map<string, Guard>();

  constructor(private readonly component: Component) {
    this.draft = new Draft(component);
  }

  addBlock(
    cell: string,
    primitive: Primitive,
    machine: NonNullable<Primitive["machine"]>,
    enabling?: EnablingGroup,
  ): void {
    const group = enabling?.group;
    const { cells, groups, fsms } = this.component;
    const own = machine.fsm.name;
    const keepsName = cell === machine.cell && !cells.has(own) && !groups.has(own) && !fsms?.has(own);
    const name = group?.name ?? (keepsName ? own : cell);
    const bodies = machine.fsm.states.map((): Assignment[] => []);
    const attributes = enabling?.lowersStartAtDone
      ? omitAttributes(enabling.group.attributes, Attribute.early_done)
      : (group ?? machine.fsm).attributes;
    this.blocks.push({ cell, primitive, fsm: { ...machine.fsm, name, attributes }, bodies });
    bodies.forEach((body, state) => void this.bodies.set(cellPort(cell, MachinePort.state(state)).text, body));
    for (const each of FSM_HOLES)
      for (const side of [MachinePort.driven, MachinePort.read])
        this.replacements.set(cellPort(cell, side(each)).text, fsmHole(name, each));
    this.draft.removeCell(cell);
    if (!enabling) return;
    this.replacements.set(hole(name, "go").text, fsmHole(name, "start"));
    if (enabling.lowersStartAtDone) this.startConditions.set(hole(name, "go").text, not(fsmHole(name, "done")));
    this.draft.removeGroup(name);
  }

  finish(): Component {
    const inputs = new Map<string, Assignment[]>();
    const machines = new Map(this.blocks.map((block) => [block.cell, block]));
    const continuous = this.component.continuous.filter((each) => {
      const { target } = each;
      const port = target.kind === "cell" ? machines.get(target.parent)?.primitive.ports.get(target.name) : undefined;
      if (!port || this.replacements.has(target.text)) return !moveIntoStates(each, this.bodies);
      if (!isClockOrReset(port)) append(inputs, target.text, each);
      return false;
    });
    const blockOf = ({ cell, fsm, bodies }: Block): Fsm => {
      const guardOf = (_: Guard, state: number, rule: number): Guard =>
        anyOf((inputs.get(cellPort(cell, MachinePort.rule(state, rule)).text) ?? []).map(whenHigh));
      return mapStates(mapRuleGuards(fsm, guardOf), (state, number) => ({
        ...state,
        assignments: [...bodies[number]],
      }));
    };
    const assemble = (): Component =>
      this.draft.finish({
        continuous,
        fsms: byName([...this.blocks.map(blockOf), ...(this.component.fsms?.values() ?? [])]),
      });
    // A state that is read in any other way raises a wire.
    for (const text of portsRead(assemble())) {
      const body = this.bodies.get(text);
      if (!body) continue;
      const wire = this.draft.addWire(text.replace(".", "_"));
      body.push(raise(wire.in));
      this.replacements.set(text, wire.out);
    }
    const started = rewriteAssignments(assemble(), (list) =>
      list.map((each) => onlyWhen(each, this.startConditions.get(each.target.text) ?? ALWAYS)),
    );
    return rewritePorts(started, (port) => this.replacements.get(port.text) ?? port);
  }
}

/**
 * If `before` had a machine for its whole control and `after` still has the wires for that, it gets the enable back. A
 * machine that has only now become the whole control must not take the component's `go` in the cycle of `done`.
 */
function withWholeControl(before: Component, after: Component): Component {
  const name = wholeControlFsm(before)?.name;
  if (name === undefined) return wholeControlFsm(after) ? withAttribute(after, Attribute.rests_at_done) : after;
  if (!isNothing(after.control) || !after.fsms?.has(name)) return after;
  const found = interfaceWiring(after, fsmHole(name, "start"), fsmHole(name, "done")).map((wanted) =>
    after.continuous.find(
      ({ target, source, guard }) =>
        target.text === wanted.target.text && source.text === wanted.source.text && isAlways(guard),
    ),
  );
  if (found.includes(undefined)) return after;
  return { ...after, control: before.control, continuous: after.continuous.filter((each) => !found.includes(each)) };
}

function withBlocks(scope: Scope): Component {
  const { component, program } = scope;
  let restorer: BlockRestorer | undefined;
  let groups: ReadonlyMap<string, EnablingGroup> | undefined;
  for (const { name, prototype } of component.cells.values()) {
    const primitive = program.primitives.get(prototype);
    if (!primitive?.machine) continue;
    restorer ??= new BlockRestorer(component);
    groups ??= enablingGroups(scope);
    restorer.addBlock(name, primitive, primitive.machine, groups.get(name));
  }
  return restorer ? inTextOrder(restorer.finish()) : component;
}

/** Some changes to a machine's cell, such as a clock for it, leave no trace in its block. */
function isUnchanged(before: Component, after: Component): boolean {
  return (
    before.fsms !== undefined &&
    before.continuous.length === after.continuous.length &&
    printComponent(before) === printComponent(after)
  );
}

/** A message about `withoutFsmBlocks(program)`, with the holes of machines under the names that the program gives them. */
export function withHolesAsWritten(diagnostic: Diagnostic, program: Program): Diagnostic {
  const machines = [...withoutFsmBlocks(program).primitives.values()].flatMap(({ machine }) => machine ?? []);
  if (machines.length === 0) return diagnostic;
  const names = new Map(machines.map(({ cell, fsm }) => [cell, fsm.name]));
  const respell = (message: string): string =>
    message.replace(/([\w'-]+)\.(start|done|state)_(?:in|out)\b/g, (port, cell, name) =>
      names.has(cell) ? `${names.get(cell)}[${name}]` : port,
    );
  const related = diagnostic.related?.map((each) => ({ ...each, message: respell(each.message) }));
  return { ...diagnostic, message: respell(diagnostic.message), related };
}

/** `after` is what a pass has made of `withoutFsmBlocks(before)`. What it left alone is what it was in `before`. */
export function withFsmBlocksRestored(before: Program, after: Program): Program {
  const shown = withoutFsmBlocks(before);
  if (shown === before) return after;
  if (after === shown) return before;
  const components = mapValues(after.components, (component) => {
    const original = before.components.get(component.name);
    if (original && component === shown.components.get(component.name)) return original;
    const restored = withBlocks(new Scope(after, component));
    // A block that the pass has made is the whole control by its choice.
    if (!original || wholeControlFsm(component)) return restored;
    const finished = withWholeControl(original, restored);
    return isUnchanged(original, finished) ? original : finished;
  });
  const primitives =
    after.primitives === shown.primitives
      ? before.primitives
      : mapValues(after.primitives, (each) => (each.machine ? undefined : each));
  const keepsComponents =
    components.size === before.components.size &&
    [...components].every(([name, each]) => each === before.components.get(name));
  const restored = { ...after, primitives, components: keepsComponents ? before.components : components };
  const fields = Object.keys(restored) as (keyof Program)[];
  return fields.every((field) => restored[field] === before[field]) ? before : restored;
}
