/** Puts a program behind AXI ports, with a wrapper that is itself Calyx. */
import { fail } from "../../diagnostics/diagnostic.js";
import { assign, raise } from "../../ir/assignments.js";
import { type Atom, cellPort, ownPort } from "../../ir/atoms.js";
import { Attribute } from "../../ir/attribute-table.js";
import { attributesOf, NO_ATTRIBUTES, withAttribute, withoutAttributes } from "../../ir/attributes.js";
import { byName, lookUp } from "../../ir/collections.js";
import { type Control, EMPTY, enable, seq } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { FreshNames } from "../../ir/names.js";
import { LIBRARY } from "../../ir/primitive-table.js";
import {
  type Cell,
  type Component,
  entryOf,
  type PortDefinition,
  type Program,
  prototypeNamed,
} from "../../ir/program.js";
import { withComponents } from "../../ir/rewrite.js";
import { INTERFACE_PORTS } from "../../ir/scope.js";
import { addressPort, type InterfaceMemory, kernelOf, wrappableMemories } from "../interface-memories.js";
import { any, Circuit, constant, not, type Value } from "./circuit.js";
import { CircuitCells } from "./circuit-to-calyx.js";
import { addControlRegisters } from "./control-registers.js";
import { addCopiers } from "./copier.js";
import {
  busBytesFor,
  CONTROLLED_REGISTERS,
  FIXED_BASE,
  namedPort,
  PAGE_BYTES,
  TOP_MODULE,
  wordBytes,
} from "./layout.js";
import { addRemoteMemory } from "./remote-memory.js";
import { ADDRESS_BITS, type Bus } from "./transaction.js";

const USER = "the AXI wrapper";

/** Unprivileged, non-secure data. */
const PROTECTION = 0b010;

export interface WrapperOptions {
  /** Each access goes to the host, in place of a copy of the whole memory before and after the run. */
  readonly isDynamic: boolean;
  /** The host starts the run and places the memories through registers. */
  readonly isControlled: boolean;
}

interface Plan extends WrapperOptions {
  readonly kernel: Component;
  readonly memories: readonly InterfaceMemory[];
  readonly names: FreshNames;
}

const basePort = (memory: number): string => `base${memory}`;

const INTERFACE = INTERFACE_PORTS.map((port) => (port.name === Attribute.clk ? { ...port, name: "ap_clk" } : port));

function portsOf({ ports }: Circuit): PortDefinition[] {
  return ports.map(({ signal: { name, width }, value }) => {
    return { name, width, direction: value ? "output" : "input", attributes: NO_ATTRIBUTES };
  });
}

/** Inputs come first, as they do once a component has been printed. */
function emptyComponent(name: string, ports: readonly PortDefinition[], cells: readonly Cell[] = []): Component {
  return {
    kind: "component",
    name,
    ports: byName(["input", "output"].flatMap((side) => ports.filter(({ direction }) => direction === side))),
    attributes: NO_ATTRIBUTES,
    isComb: false,
    isImported: false,
    cells: byName(cells),
    groups: new Map(),
    continuous: [],
    control: EMPTY,
  };
}

const busPorts = ({ ports }: Component): PortDefinition[] =>
  [...ports.values()].filter(({ name }) => name.startsWith(namedPort("")));

/** Joins each of these ports of `cell` to the component's own of that name. */
function passThrough(draft: Draft, cell: string, ports: readonly PortDefinition[]): void {
  for (const { name, direction } of ports) {
    const [inner, own] = [cellPort(cell, name), ownPort(name)];
    draft.connect(direction === "input" ? assign(inner, own) : assign(own, inner));
  }
}

/** A memory's bus, with the ports that carry nothing. */
function addBus(circuit: Circuit, { name, width }: InterfaceMemory, stem: string): Bus {
  const port = namedPort(name);
  for (const channel of ["AR", "AW", "W", "B"]) circuit.output(`${port}_${channel}ID`, constant(1, 0));
  circuit.output(`${port}_AWPROT`, constant(3, PROTECTION));
  circuit.input(`${port}_RID`);
  return { port, stem, bytes: busBytesFor(width) };
}

function baseOf(circuit: Circuit, { isControlled, isDynamic }: Plan, memory: number): Value {
  if (isControlled) return circuit.input(basePort(memory), ADDRESS_BITS);
  return constant(ADDRESS_BITS, isDynamic ? FIXED_BASE.dynamic : FIXED_BASE.burst);
}

function invocation(draft: Draft, { kernel, memories }: Plan): Control {
  const refs = memories.map(({ name }) => [name, name] as const);
  const cell = draft.addCell("kernel", kernel.name);
  return { kind: "invoke", cell, refs, inputs: [], outputs: [], latency: kernel.latency, attributes: NO_ATTRIBUTES };
}

/** The copier counts on an answer after one cycle, which a dynamic memory does not promise. */
function localMemory({ cell, kind, sizes }: InterfaceMemory): Cell {
  const local = { ...cell, isRef: false, attributes: NO_ATTRIBUTES };
  const sequential = [...LIBRARY.values()].find(
    ({ operation, dimensions }) => operation === "sequential-memory" && dimensions === sizes.length,
  );
  return kind === "Dynamic" && sequential ? { ...local, prototype: sequential.name, wantsLibrary: true } : local;
}

/** Copies in, runs the kernel, and copies out. */
function burstRunner(name: string, plan: Plan): Component[] {
  const circuit = new Circuit();
  const [loads, stores] = [circuit.wire("loads", 1), circuit.wire("stores", 1)];
  const copies = plan.memories.map((memory, index) => {
    const bus = addBus(circuit, memory, `m${index}_`);
    circuit.input(`${bus.port}_ARESETn`);
    circuit.input(`${bus.port}_WRESP`, 2);
    return { memory, bus, base: baseOf(circuit, plan, index), hasStrobes: false };
  });
  const { ports, finished } = addCopiers(circuit, copies, loads, stores);
  const draft = new Draft(emptyComponent(name, [...portsOf(circuit), ...INTERFACE], plan.memories.map(localMemory)));
  const cells = new CircuitCells(draft, circuit);
  const [load, store] = [loads, stores].map((request) => {
    const accesses = plan.memories.flatMap(({ name, kind }, index) => {
      const { addresses, writeData, writes, reads } = ports[index];
      const inputs = addresses.map((address, dimension): [string, Value] => [addressPort(dimension), address]);
      if (request === loads) inputs.push(["write_data", writeData], ["write_en", writes]);
      if (kind !== "Combinational") inputs.push(["content_en", request === loads ? writes : reads]);
      return inputs.map(([port, value]) => assign(cellPort(name, port), cells.atom(value)));
    });
    const body = [raise(cells.inputOf(request)), ...accesses];
    return enable(draft.addGroup(request === loads ? "copy_in" : "copy_out", body, cells.atom(finished)));
  });
  for (const [index, { name }] of plan.memories.entries())
    draft.connect(assign(cells.inputOf(ports[index].readData), cellPort(name, "read_data")));
  return [draft.finish({ control: seq([load, invocation(draft, plan), store]) })];
}

/** A component that can stand in for the memory, since it has all its ports. */
function remoteMemory(memory: InterfaceMemory, index: number, plan: Plan): Component {
  const { name, kind, width, primitive, cell } = memory;
  if (kind !== "Dynamic")
    fail(`the dynamic AXI wrapper cannot stand in for ${name}, which answers in a fixed time`, cell.span, {
      help: "make it a dyn_mem, and wait for its done; or leave out dynamic=true",
    });
  if (wordBytes(width) > PAGE_BYTES)
    fail(`a word of ${name} does not fit in one AXI burst, which has at most ${PAGE_BYTES} bytes`, cell.span, {
      help: "leave out dynamic=true",
    });
  const circuit = new Circuit();
  addRemoteMemory(circuit, memory, addBus(circuit, memory, "bus_"), baseOf(circuit, plan, index));
  const own = portsOf(circuit).map((port) => ({
    ...port,
    attributes: (primitive.ports.get(port.name) ?? port).attributes,
  }));
  const clocking = [...primitive.ports.values()].filter((port) => !own.some((each) => each.name === port.name));
  const draft = new Draft(emptyComponent(plan.names.take(`axi_${name}`), [...own, ...clocking]));
  new CircuitCells(draft, circuit);
  return draft.finish();
}

/** Runs the kernel on memories that are the host's. */
function dynamicRunner(name: string, plan: Plan): Component[] {
  const remotes = plan.memories.map((memory, index) => remoteMemory(memory, index, plan));
  const cells = plan.memories.map(({ name }, index) => instance(name, remotes[index]));
  const passed = remotes.map((remote, index) => busPorts(remote).concat(remote.ports.get(basePort(index)) ?? []));
  const unused = new Circuit();
  if (!plan.isControlled) unused.input("ap_rst_n");
  const draft = new Draft(emptyComponent(name, [...portsOf(unused), ...passed.flat(), ...INTERFACE], cells));
  for (const [index, { name }] of cells.entries()) passThrough(draft, name, passed[index]);
  return [...remotes, draft.finish({ control: invocation(draft, plan) })];
}

function instance(name: string, component: Component, attributes = NO_ATTRIBUTES): Cell {
  return { name, prototype: component.name, parameters: [], isRef: false, attributes };
}

/** The registers around a runner. Vitis knows nothing of `go` and `reset`, so it needs no `go`, and obeys `ap_rst_n` too. */
function controller(runner: Component, { memories }: Plan): Component {
  const circuit = new Circuit();
  const [ownReset, finishes] = [circuit.wire("own_reset", 1), circuit.wire("finishes", 1)];
  const reset = circuit.wire("resets", any(ownReset, not(circuit.input("ap_rst_n"))));
  const { runs, bases } = addControlRegisters(circuit, CONTROLLED_REGISTERS, memories, finishes);
  // It keeps its own reset only while it stays a cell.
  const cell = instance("runner", runner, attributesOf({ [Attribute.protected]: 1 }));
  const draft = new Draft(emptyComponent(TOP_MODULE, [...portsOf(circuit), ...busPorts(runner), ...INTERFACE], [cell]));
  const cells = new CircuitCells(draft, circuit, reset);
  const inputs: [string, Atom][] = [
    [Attribute.go, cells.atom(runs)],
    [Attribute.reset, cells.atom(reset)],
    ...bases.map((base, index): [string, Atom] => [basePort(index), cells.atom(base)]),
  ];
  for (const [port, source] of inputs) draft.connect(assign(cellPort(cell.name, port), source));
  passThrough(draft, cell.name, [...busPorts(runner), lookUp(runner.ports, Attribute.done)]);
  draft.connect(assign(cells.inputOf(ownReset), ownPort(Attribute.reset)));
  draft.connect(assign(cells.inputOf(finishes), cellPort(cell.name, Attribute.done)));
  return draft.finish();
}

/** Its library cells are defined once it has run as a pass. */
export function wrapInAxi(program: Program, options: WrapperOptions): Program {
  const entry = entryOf(program);
  if (entry !== kernelOf(program)) fail(`${USER} needs the program as it was before wrap-main`, entry.span);
  const memories = wrappableMemories(program, USER);
  const refs = memories.map(({ cell }) => ({ ...withoutAttributes(cell, Attribute.external), isRef: true }));
  const kernel = { ...withoutAttributes(entry, Attribute.toplevel), cells: byName([...entry.cells.values(), ...refs]) };
  const names = new FreshNames((name) => prototypeNamed(program, name) !== undefined);
  const plan = { ...options, kernel, memories, names };
  const runnerName = options.isControlled ? names.take("axi_runner") : TOP_MODULE;
  const parts = (options.isDynamic ? dynamicRunner : burstRunner)(runnerName, plan);
  if (options.isControlled) parts.push(controller(parts[parts.length - 1], plan));
  return withComponents(
    program,
    kernel,
    ...parts.slice(0, -1),
    withAttribute(parts[parts.length - 1], Attribute.toplevel),
  );
}
