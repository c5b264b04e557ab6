/**
 * The way back from ir/fsm-cells.ts: after a pass has run on machines as cells, each such cell is a block again. The pass
 * may have done anything that keeps the program's meaning, such as copy the cell into another component.
 */
import { isDoneAssignment, raise, whenHigh, withGuard } from "../ir/assignments.js";
import { cellPort, hole, type Port } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute } from "../ir/attributes.js";
import { append, byName, mapValues, memoized } from "../ir/collections.js";
import { isNothing } from "../ir/control.js";
import { Draft } from "../ir/draft.js";
import { FSM_HOLES, fsmHole, mapRuleGuards, mapStates, wholeControlFsm } from "../ir/fsm.js";
import { interfaceWiring, MachinePort, withFsmsAsCells } from "../ir/fsm-cells.js";
import { allOf, anyOf, conjuncts, type Guard, isAlways } from "../ir/guards.js";
import type { Assignment, Component, Fsm, Group, Primitive, Program } from "../ir/program.js";
import { rewritePorts, rewriteReads } from "../ir/rewrite.js";
import { isClockOrReset } from "../ir/scope.js";
import { inTextOrder } from "../ir/text-order.js";

/** The block that a cell is to become. */
interface Block {
  readonly cell: string;
  readonly primitive: Primitive;
  readonly fsm: Fsm;
  /** The assignments of each state. */
  readonly bodies: Assignment[][];
}

/** The cell that a group only starts and waits for, as the group that stands for a machine's enable does. */
function startedMachine({ kind, name, assignments }: Group): string | undefined {
  const [done, start] = [assignments.find(isDoneAssignment), assignments.find((each) => !isDoneAssignment(each))];
  if (kind !== "dynamic" || assignments.length !== 2 || !done || !start) return undefined;
  const cell = start.target.parent;
  const isPlain =
    start.target.name === MachinePort.driven("start") &&
    conjuncts(whenHigh(start)).every((term) => "text" in term && term.text === hole(name, "go").text) &&
    isAlways(done.guard) &&
    done.source.text === cellPort(cell, MachinePort.read("done")).text;
  return isPlain ? cell : undefined;
}

/** For each machine's cell, a group that can give way to the machine itself. */
function enablingGroups(component: Component): Map<string, Group> {
  const groups = new Map<string, Group>();
  const candidates = [...component.groups.values()].filter(startedMachine);
  if (candidates.length === 0) return groups;
  const others = mapValues(component.groups, (group) => (startedMachine(group) ? undefined : group));
  const read = new Set<string>();
  rewriteReads({ ...component, groups: others }, (port) => read.add(port.text) && port);
  for (const group of candidates)
    if (!read.has(hole(group.name, "go").text)) memoized(groups, startedMachine(group) ?? "", () => group);
  return groups;
}

class BlockRestorer {
  private readonly draft: Draft;
  private readonly blocks: Block[] = [];
  /** The assignments of the state that each output stands for, by the output's text. */
  private readonly bodies = new Map<string, Assignment[]>();
  /** What stands for each port that goes, by its text. */
  private readonly replacements = new Map<string, Port>();

  constructor(private readonly component: Component) {
    this.draft = new Draft(component);
  }

  addBlock(cell: string, primitive: Primitive, machine: NonNullable<Primitive["machine"]>, group?: Group): void {
    const { cells, groups, fsms } = this.component;
    const own = machine.fsm.name;
    const keepsName = cell === machine.cell && !cells.has(own) && !groups.has(own) && !fsms?.has(own);
    const name = group?.name ?? (keepsName ? own : cell);
    const bodies = machine.fsm.states.map((): Assignment[] => []);
    const attributes = group?.attributes ?? machine.fsm.attributes;
    this.blocks.push({ cell, primitive, fsm: { ...machine.fsm, name, attributes }, bodies });
    bodies.forEach((body, state) => void this.bodies.set(cellPort(cell, MachinePort.state(state)).text, body));
    for (const each of FSM_HOLES)
      for (const side of [MachinePort.driven, MachinePort.read])
        this.replacements.set(cellPort(cell, side(each)).text, fsmHole(name, each));
    this.draft.removeCell(cell);
    if (!group) return;
    this.replacements.set(hole(name, "go").text, fsmHole(name, "start"));
    this.draft.removeGroup(name);
  }

  private bodyOf(term: Guard): Assignment[] | undefined {
    return term.kind === "cell" ? this.bodies.get(term.text) : undefined;
  }

  /** Puts an assignment into the states that guard it, if each of its alternatives has one. */
  private moveIntoStates(assignment: Assignment): boolean {
    const { guard } = assignment;
    const places = new Map<Assignment[], Guard[]>();
    for (const alternative of guard.kind === "or" ? guard.terms : [guard]) {
      const terms = alternative.kind === "and" ? alternative.terms : [alternative];
      const index = terms.findIndex((term) => this.bodyOf(term));
      const body = index < 0 ? undefined : this.bodyOf(terms[index]);
      if (!body) return false;
      append(places, body, allOf(terms.toSpliced(index, 1)));
    }
    places.forEach((guards, body) => void body.push(withGuard(assignment, anyOf(guards))));
    return true;
  }

  finish(): Component {
    const inputs = new Map<string, Assignment[]>();
    const machines = new Map(this.blocks.map((block) => [block.cell, block]));
    const continuous = this.component.continuous.filter((each) => {
      const { target } = each;
      const port = target.kind === "cell" ? machines.get(target.parent)?.primitive.ports.get(target.name) : undefined;
      if (!port || this.replacements.has(target.text)) return !this.moveIntoStates(each);
      if (!isClockOrReset(port)) append(inputs, target.text, each);
      return false;
    });
    const blocks = (): Fsm[] =>
      this.blocks.map(({ cell, fsm, bodies }) => {
        const guardOf = (_: Guard, state: number, rule: number): Guard =>
          anyOf((inputs.get(cellPort(cell, MachinePort.rule(state, rule)).text) ?? []).map(whenHigh));
        return mapStates(mapRuleGuards(fsm, guardOf), (state, number) => ({
          ...state,
          assignments: [...bodies[number]],
        }));
      });
    const assemble = (): Component =>
      this.draft.finish({ continuous, fsms: byName([...blocks(), ...(this.component.fsms?.values() ?? [])]) });
    // A state that is read in any other way raises a wire.
    const unplaced = new Set<Port>();
    const draft = assemble();
    rewriteReads(draft, (port) => {
      if (this.bodies.has(port.text)) unplaced.add(port);
      return port;
    });
    for (const port of unplaced) {
      memoized(this.replacements, port.text, () => {
        const wire = this.draft.addWire(`${port.parent}_${port.name}`);
        this.bodies.get(port.text)?.push(raise(wire.in));
        return wire.out;
      });
    }
    return rewritePorts(unplaced.size > 0 ? assemble() : draft, (port) => this.replacements.get(port.text) ?? port);
  }
}

/** If `before` had a machine for its whole control and `after` still has the wires for that, it gets the enable back. */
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

function withBlocks(component: Component, primitives: Program["primitives"]): Component {
  let restorer: BlockRestorer | undefined;
  let groups: ReadonlyMap<string, Group> | undefined;
  for (const { name, prototype } of component.cells.values()) {
    const primitive = primitives.get(prototype);
    if (!primitive?.machine) continue;
    restorer ??= new BlockRestorer(component);
    groups ??= enablingGroups(component);
    restorer.addBlock(name, primitive, primitive.machine, groups.get(name));
  }
  return restorer ? inTextOrder(restorer.finish()) : component;
}

/** `after` is what a pass has made of `withFsmsAsCells(before)`. What it left alone is what it was in `before`. */
export function withFsmBlocksRestored(before: Program, after: Program): Program {
  const shown = withFsmsAsCells(before);
  if (shown === before) return after;
  if (after === shown) return before;
  const components = mapValues(after.components, (component) => {
    const original = before.components.get(component.name);
    if (original && component === shown.components.get(component.name)) return original;
    const restored = withBlocks(component, after.primitives);
    return original ? withWholeControl(original, restored) : restored;
  });
  const primitives =
    after.primitives === shown.primitives
      ? before.primitives
      : mapValues(after.primitives, (each) => (each.machine ? undefined : each));
  return { ...after, primitives, components };
}
