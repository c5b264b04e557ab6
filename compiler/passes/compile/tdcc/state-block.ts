/** A thread's machine as an `fsm` block, in place of a state register. */
import { raise } from "../../../ir/assignments.js";
import { HIGH, LOW, type Port } from "../../../ir/atoms.js";
import { NO_ATTRIBUTES } from "../../../ir/attributes.js";
import { append, byName, mapValues } from "../../../ir/collections.js";
import type { Draft, Wire } from "../../../ir/draft.js";
import { fsmHole } from "../../../ir/fsm.js";
import { ALWAYS, anyOf, type Guard, isAlways, isNever, mapGuardPorts } from "../../../ir/guards.js";
import type { Assignment, Component, Fsm, FsmState } from "../../../ir/program.js";
import { moveIntoStates, portsRead } from "../../fsm-states.js";
import type { Step } from "./flow-graph.js";
import type { Transition } from "./state-register.js";

/** A way from one step to another within a cycle. */
export interface Link {
  readonly from: Step;
  readonly to: Step;
  readonly when: Guard;
}

function byOrigin<T extends { readonly from: Step }>(ways: readonly T[]): Map<Step, T[]> {
  const found = new Map<Step, T[]>();
  for (const way of ways) append(found, way.from, way);
  return found;
}

/** While the logic is built, a wire stands for each state. `withBlocks` then sorts that logic into the states. */
export class StateBlock {
  readonly name: string;
  readonly start: Port;
  readonly wires: readonly Wire[];
  readonly transitions: FsmState["next"][] = [];

  constructor(draft: Draft, states: number) {
    this.name = draft.freshName("fsm");
    this.start = fsmHole(this.name, "start");
    this.wires = Array.from({ length: states }, (_, state) => draft.addWire(`${this.name}_s${state}`));
  }

  isIn(state: number): Guard {
    return this.wires[state].out;
  }

  /** A state's rules are the transitions of its own step, and of those that it can reach within the cycle. */
  follow(
    steps: ReadonlyMap<number, Step>,
    transitions: readonly (Transition & { from: Step })[],
    links: readonly Link[],
  ): void {
    const [leaving, linked] = [byOrigin(transitions), byOrigin(links)];
    const states = new Set(this.wires.map(({ out }) => out.text));
    for (const [state, { out }] of this.wires.entries()) {
      const here = (guard: Guard): Guard =>
        mapGuardPorts(guard, (port) => (states.has(port.text) ? (port.text === out.text ? HIGH : LOW) : port));
      const targets = new Map<number, Guard[]>();
      const reached = new Set([steps.get(state)]);
      for (const step of reached) {
        if (!step) continue;
        for (const { to, when } of linked.get(step) ?? []) if (!isNever(here(when))) reached.add(to);
        for (const { to, when } of leaving.get(step) ?? []) if (to !== state) append(targets, to, here(when));
      }
      const rules = [...targets]
        .map(([to, guards]) => ({ guard: anyOf(guards), to }))
        .filter(({ guard }) => !isNever(guard));
      // At most one transition holds in a cycle.
      const certain = rules.length === 0 ? state : rules.find(({ guard }) => isAlways(guard))?.to;
      this.transitions.push(certain ?? [...rules, { guard: ALWAYS, to: state }]);
    }
  }
}

/** `component` with its blocks. Only the states that logic outside them reads keep their wires. */
export function withBlocks(component: Component, blocks: readonly StateBlock[]): Component {
  const bodies = new Map(blocks.flatMap(({ wires }) => wires.map(({ out }): [string, Assignment[]] => [out.text, []])));
  const continuous = component.continuous.filter((each) => !moveIntoStates(each, bodies));
  const assemble = (): Component => {
    const fsms = blocks.map(({ name, wires, transitions }): Fsm => {
      const states = wires.map(({ out }, state) => ({
        assignments: [...(bodies.get(out.text) ?? [])],
        next: transitions[state],
      }));
      return { name, states, attributes: NO_ATTRIBUTES };
    });
    return { ...component, continuous, fsms: byName(fsms) };
  };
  const read = portsRead(assemble());
  const unread = new Set<string>();
  for (const wire of blocks.flatMap(({ wires }) => wires)) {
    if (read.has(wire.out.text)) bodies.get(wire.out.text)?.push(raise(wire.in));
    else unread.add(wire.out.parent);
  }
  return { ...assemble(), cells: mapValues(component.cells, (cell) => (unread.has(cell.name) ? undefined : cell)) };
}
