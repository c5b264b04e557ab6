/**
 * Shows each `fsm` block as a cell, in a program that means the same and has no block. Code that knows only cells, groups
 * and continuous assignments is then right about machines too. The cell holds the state, takes in the guards of the
 * rules, and has an output for each state, which guards that state's assignments.
 *
 *     fsm m { 0 : { r.in = x.out; } => { c.out -> 1, default -> 0, }, ... }
 *       =>   m = m_main_def();   r.in = m.s0_out ? x.out;   m.s0_rule0 = c.out ? 1'd1;
 */
import { assign, onlyWhen, raise } from "./assignments.js";
import { bitsFor, cellPort, hole, ownPort, type Port } from "./atoms.js";
import { Attribute } from "./attribute-table.js";
import { attributesOf, NO_ATTRIBUTES } from "./attributes.js";
import { byName, derived, lookUp, mapValues } from "./collections.js";
import { EMPTY } from "./control.js";
import { FSM_HOLES, type FsmHole, fsmHole, hasFsms, rulesOf, wholeControlFsm } from "./fsm.js";
import { FreshNames, RESERVED_CELL_NAMES } from "./names.js";
import { outlineOf } from "./outline.js";
import {
  type Assignment,
  type Component,
  type Fsm,
  type Group,
  type PortDefinition,
  type Primitive,
  type Program,
  prototypeNamed,
} from "./program.js";
import { rewritePorts, rewriteReads } from "./rewrite.js";
import { INTERFACE_PORTS, interfacePort, isClockOrReset } from "./scope.js";
import { inTextOrder } from "./text-order.js";

/** The ports of a machine's cell. A hole passes straight through it, so that the cell is all there is to the machine. */
export const MachinePort = {
  state: (state: number): string => `s${state}_out`,
  rule: (state: number, rule: number): string => `s${state}_rule${rule}`,
  driven: (name: string): string => `${name}_in`,
  read: (name: string): string => `${name}_out`,
} as const;

/** The assignments that make a machine's holes the component's own `go` and `done`. */
export function interfaceWiring(component: Component, start: Port, done: Port): Assignment[] {
  const [goPort, donePort] = [interfacePort(component, "go"), interfacePort(component, "done")];
  return [
    ...(goPort ? [assign(start, ownPort(goPort.name))] : []),
    ...(donePort ? [assign(ownPort(donePort.name), done)] : []),
  ];
}

/** `component` with wires in the place of a control program that only enables a machine. */
export function withFsmWiredToInterface(component: Component): Component {
  const name = wholeControlFsm(component)?.name;
  if (name === undefined) return component;
  const wiring = interfaceWiring(component, fsmHole(name, "start"), fsmHole(name, "done"));
  return { ...component, control: EMPTY, continuous: component.continuous.concat(wiring) };
}

function machineVerilog({ states }: Fsm, holes: readonly FsmHole[]): string {
  const width = bitsFor(states.length - 1);
  const number = (state: number): string => `${width}'d${state}`;
  const cases = states.flatMap((state, from) => {
    const choices = rulesOf(state).map(({ to }, index, rules) => {
      const test = index === rules.length - 1 ? "" : `if (${MachinePort.rule(from, index)}) `;
      return `${index === 0 ? "" : "else "}${test}state <= ${number(to)};`;
    });
    return choices.length === 1
      ? `    ${number(from)}: ${choices[0]}`
      : [`    ${number(from)}:`, ...choices.map((choice) => `      ${choice}`)];
  });
  return [
    `logic [${width - 1}:0] state;`,
    "always_ff @(posedge clk)",
    `  if (reset) state <= ${number(0)};`,
    "  else case (state)",
    ...cases,
    ...(states.length === 2 ** width ? [] : [`    default: state <= ${number(0)};`]),
    "  endcase",
    ...states.map((_, state) => `assign ${MachinePort.state(state)} = state == ${number(state)};`),
    ...holes.map((name) => `assign ${MachinePort.read(name)} = ${MachinePort.driven(name)};`),
  ].join("\n  ");
}

function machinePrimitive(name: string, fsm: Fsm, cell: string, holes: readonly FsmHole[]): Primitive {
  const bit = (port: string, direction: PortDefinition["direction"], attributes = NO_ATTRIBUTES): PortDefinition => ({
    name: port,
    direction,
    width: 1,
    attributes,
  });
  const paths = holes.map((_, index) => attributesOf({ [Attribute.read_together]: index + 1 }));
  const ports = [
    ...INTERFACE_PORTS.filter(isClockOrReset),
    ...ruleInputs(fsm, cell).map(({ target }) => bit(target.name, "input")),
    ...holes.map((each, index) => bit(MachinePort.driven(each), "input", paths[index])),
    ...holes.map((each, index) => bit(MachinePort.read(each), "output", paths[index])),
    ...fsm.states.map((_, state) => bit(MachinePort.state(state), "output")),
  ];
  return {
    kind: "primitive",
    name,
    parameters: [],
    ports: byName(ports),
    attributes: NO_ATTRIBUTES,
    isComb: false,
    isImported: false,
    verilog: { kind: "inline", body: machineVerilog(fsm, holes) },
    machine: { fsm, cell },
    span: fsm.span,
  };
}

function ruleInputs({ states }: Fsm, cell: string): Assignment[] {
  return states.flatMap((state, from) =>
    rulesOf(state)
      .slice(0, -1)
      .map(({ guard, span }, index) => raise(cellPort(cell, MachinePort.rule(from, index)), guard, span)),
  );
}

/** An enable of a machine is an enable of this group, which has the machine's name. analysis/machine-enables.ts times it. */
function enablingGroup({ name, attributes, span }: Fsm, cell: string): Group {
  const assignments = [
    raise(cellPort(cell, MachinePort.driven("start")), undefined, span),
    assign(hole(name, "done"), cellPort(cell, MachinePort.read("done")), undefined, span),
  ];
  return { kind: "dynamic", name, assignments, attributes, span };
}

function withCells(
  written: Component,
  addPrimitive: (stem: string, make: (name: string) => Primitive) => string,
): Component {
  const component = withFsmWiredToInterface(written);
  const fsms = [...(component.fsms?.values() ?? [])];
  const enabled = new Set(outlineOf(component.control).enables.map(({ group }) => group));
  const names = new FreshNames(
    (name) => component.cells.has(name) || component.groups.has(name) || RESERVED_CELL_NAMES.has(name),
    fsms.map(({ name }) => name),
  );
  const cellNames = new Map(
    fsms.map(({ name }) => [
      name,
      enabled.has(name) || RESERVED_CELL_NAMES.has(name) ? names.take(`${name}_fsm`) : name,
    ]),
  );
  const named = new Set<string>();
  const onCell = (port: Port, side: (name: string) => string): Port => {
    const cell = port.kind === "hole" ? cellNames.get(port.parent) : undefined;
    if (cell === undefined) return port;
    named.add(port.text);
    return cellPort(cell, side(port.name));
  };
  const rewired = rewritePorts(
    rewriteReads(component, (port) => onCell(port, MachinePort.read)),
    (port) => onCell(port, MachinePort.driven),
  );
  const [cells, groups, continuous] = [new Map(rewired.cells), new Map(rewired.groups), [...rewired.continuous]];
  for (const fsm of rewired.fsms?.values() ?? []) {
    const cell = lookUp(cellNames, fsm.name);
    const holes = FSM_HOLES.filter(
      (name) => named.has(fsmHole(fsm.name, name).text) || (enabled.has(fsm.name) && name !== "state"),
    );
    const prototype = addPrimitive(`${fsm.name}_${component.name}_def`, (name) =>
      machinePrimitive(name, fsm, cell, holes),
    );
    cells.set(cell, { name: cell, prototype, parameters: [], isRef: false, attributes: NO_ATTRIBUTES, span: fsm.span });
    if (enabled.has(fsm.name)) groups.set(fsm.name, enablingGroup(fsm, cell));
    fsm.states.forEach(({ assignments }, state) => {
      const isIn = cellPort(cell, MachinePort.state(state));
      for (const each of assignments) continuous.push(onlyWhen(each, isIn));
    });
    for (const each of ruleInputs(fsm, cell)) continuous.push(each);
  }
  return inTextOrder({ ...rewired, cells, groups, continuous, fsms: undefined });
}

const asCells = derived((program: Program): Program => {
  const primitives = new Map(program.primitives);
  const names = new FreshNames((name) => prototypeNamed(program, name) !== undefined);
  const addPrimitive = (stem: string, make: (name: string) => Primitive): string => {
    const name = names.take(stem);
    primitives.set(name, make(name));
    return name;
  };
  const components = mapValues(program.components, (each) => (each.fsms?.size ? withCells(each, addPrimitive) : each));
  return { ...program, primitives, components };
});

/** `program` itself if it has no machine. The cells' clocks are left for clk-insertion and reset-insertion. */
export function withFsmsAsCells(program: Program): Program {
  return hasFsms(program) ? asCells(program) : program;
}

/** The same for a back end, which gets the clock and the reset of each machine connected. */
export function withFsmsAsClockedCells(program: Program): Program {
  const shown = withFsmsAsCells(program);
  if (shown === program) return program;
  const components = mapValues(shown.components, (component) => {
    const machines = [...component.cells.values()].filter(({ prototype }) => shown.primitives.get(prototype)?.machine);
    const wiring = machines.flatMap(({ name }) =>
      [Attribute.clk, Attribute.reset].flatMap((role) => {
        const own = interfacePort(component, role);
        return own ? assign(cellPort(name, role), ownPort(own.name)) : [];
      }),
    );
    return wiring.length === 0 ? component : { ...component, continuous: component.continuous.concat(wiring) };
  });
  return { ...shown, components };
}
