/** Calyx's calling convention: reset, then go until done. */
import { substitute } from "../../../compiler/backends/verilog/identifiers.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import type { InterfaceRole } from "../../../compiler/ir/scope.js";
import { checkKeys } from "../check-keys.js";
import { refuse, requireCount } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { type Dut, simulationOf, untyped } from "../signals/handles.js";
import { type Signal, targetOf } from "../signals/signal.js";
import { Vector } from "../signals/targets.js";
import { EDGE } from "../simulator/protocol.js";
import { ClockCycles, FallingEdge, ReadWrite, RisingEdge } from "../triggers/timing-triggers.js";
import { mustBeAwaited } from "../triggers/trigger.js";

const RESET_CYCLES = 5;

/** A wait for this many edges serves only to count them. */
const NEVER = 2 ** 52;

type Inputs = Readonly<Record<string, bigint | number | boolean>>;

export interface CallResult {
  /** Each output but `done` and a memory's ports, in the cycle of `done`. Reading one that was X or Z throws. */
  readonly outputs: Readonly<Record<string, bigint>>;
  /** The rising edges with the component running. */
  readonly cycles: number;
}

/** Verilog keeps no attributes, so there the ports go by their usual names. */
function portName({ design }: Simulation, role: InterfaceRole): string {
  return design.calyx?.ports[role] ?? role;
}

export function interfaceSignal(dut: Dut, role: InterfaceRole, user: string): Signal {
  const name = portName(simulationOf(dut, user), role);
  return name in dut ? dut[name] : refuse(`${user} needs a ${role} port, but ${dut} has none`);
}

function portsFacing({ design }: Simulation, direction: "input" | "output"): string[] {
  const sourceNames = new Map(design.calyx?.allPorts.map((name) => [substitute(name), name]));
  return [...(design.top.ports ?? design.top.members)]
    .filter(([, member]) => member.kind === "signal" && member.declaration.direction === direction)
    .map(([name]) => sourceNames.get(name) ?? name);
}

/** Holds reset for some cycles, with `go` and every input that nothing has driven at 0. The clock must be running. */
export function reset(dut: object, options: { readonly cycles?: number } = {}): Promise<void> {
  return mustBeAwaited(reset, () => holdReset(untyped(dut), options));
}

async function holdReset(dut: Dut, options: { readonly cycles?: number }): Promise<void> {
  const simulation = simulationOf(dut, "reset");
  checkKeys("reset", options, ["cycles"]);
  const cycles = requireCount("the cycles of reset", options.cycles ?? RESET_CYCLES, 1);
  const [clock, line] = [interfaceSignal(dut, "clk", "reset"), interfaceSignal(dut, "reset", "reset")];
  const go = portName(simulation, "go");
  line.value = 1;
  if (go in dut) dut[go].value = 0;
  // Writes that are on their way must land before an input can be called undriven.
  await ReadWrite();
  for (const name of portsFacing(simulation, "input"))
    if (name in dut && dut[name] !== clock && /^z+$/.test(dut[name].bits)) dut[name].value = 0;
  await ClockCycles(clock, cycles);
  line.value = 0;
}

function readOutputs(dut: Dut, simulation: Simulation): CallResult["outputs"] {
  const memories = [...(simulation.design.calyx?.memories.keys() ?? [])];
  const isMemoryPort = (name: string): boolean =>
    memories.includes(/^(.*)_(?:addr\d|write_data|write_en|content_en|clk|reset)$/.exec(name)?.[1] ?? "");
  const outputs = {};
  for (const name of portsFacing(simulation, "output")) {
    if (name === portName(simulation, "done") || isMemoryPort(name) || !(name in dut)) continue;
    try {
      Object.defineProperty(outputs, name, { value: dut[name].value, enumerable: true });
    } catch (problem) {
      // An output that the caller does not care for may well be undefined.
      const get = (): never => {
        throw problem;
      };
      Object.defineProperty(outputs, name, { get, enumerable: true });
    }
  }
  return outputs;
}

/** Runs the top component once. It returns at a rising edge, with the component ready for another call. */
export function call(dut: object, inputs: Inputs = {}): Promise<CallResult> {
  return mustBeAwaited(call, () => runOnce(untyped(dut), inputs));
}

async function runOnce(dut: Dut, inputs: Inputs): Promise<CallResult> {
  const simulation = simulationOf(dut, "call");
  const [clock, go] = [interfaceSignal(dut, "clk", "call"), interfaceSignal(dut, "go", "call")];
  const line = targetOf(clock, "call");
  if (!(line instanceof Vector)) refuse(`call needs a clock, but ${line.path} is a parameter`);
  const latency = simulation.design.calyx?.latency;
  const done = latency === undefined ? interfaceSignal(dut, "done", "call") : undefined;
  const controls = (["clk", "reset", "go"] as const).map((role) => portName(simulation, role));
  const names = portsFacing(simulation, "input").filter((name) => !controls.includes(name));
  for (const name of Object.keys(inputs))
    if (!names.includes(name)) refuse(`${dut} has no data input named ${name}`, suggestName(name, names));

  // An edge of this very time step would come before the writes, and must not be counted.
  await ReadWrite();
  for (const [name, value] of Object.entries(inputs)) dut[name].value = value;
  go.value = 1;
  const edges = simulation.edges.wait(line.id("watch"), EDGE.rising, NEVER, () => {});
  let result: CallResult;
  try {
    await RisingEdge(clock);
    if (latency !== undefined) {
      go.value = 0;
      await ClockCycles(clock, latency - 1);
    }
    // Half-way through a cycle all has settled, and there is still time to lower go before it starts another run.
    await FallingEdge(clock);
    while (done?.value === 0n) {
      await RisingEdge(done);
      await FallingEdge(clock);
    }
    result = { outputs: readOutputs(dut, simulation), cycles: edges.passed() };
  } finally {
    edges.cancel();
  }
  go.value = 0;
  await RisingEdge(clock);
  return result;
}
