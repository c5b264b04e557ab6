/** The Verilog that makes a Vitis kernel of a design: it copies the memories in over AXI, runs it, and copies them back. */
import { type Diagnostic, warning } from "../diagnostics/diagnostic.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import { bitsFor } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { Draft } from "../ir/draft.js";
import type { Program } from "../ir/program.js";
import { interfaceRole } from "../ir/scope.js";
import { all, any, Circuit, constant, not, type Signal, select, slice } from "./axi/circuit.js";
import { circuitToVerilog } from "./axi/circuit-to-verilog.js";
import { addControlRegisters } from "./axi/control-registers.js";
import { addCopiers, type LocalPort } from "./axi/copier.js";
import { TOP_MODULE, XILINX_REGISTERS, xilinxPort } from "./axi/layout.js";
import { rowMajor } from "./axi/transaction.js";
import type { BackendOptions } from "./backend.js";
import { addressPort, type InterfaceMemory, kernelOf, wrappableMemories } from "./interface-memories.js";
import { identifier, range, shortened, sizedLiteral } from "./verilog/identifiers.js";
import { memberName } from "./verilog/names.js";

const BUS_BYTES = 64;

/** The wires of the sequence that a run goes through. */
interface Phases {
  readonly clock: Signal;
  readonly loading: Signal;
  readonly computing: Signal;
  readonly kernelIsDone: Signal;
}

interface Ram {
  /** What each of the memory's ports is joined to. */
  readonly wires: ReadonlyMap<string, Signal>;
  readonly lines: readonly string[];
}

/** A RAM with the timing of the library's memory, which the kernel has while it computes and the copier otherwise. */
function addRam(circuit: Circuit, stem: string, memory: InterfaceMemory, copier: LocalPort, phases: Phases): Ram {
  const { clock, loading, computing, kernelIsDone } = phases;
  const isCombinational = memory.kind === "Combinational";
  const wires = new Map<string, Signal>([["read_data", copier.readData]]);
  const fromKernel = (port: string, width = 1): Signal =>
    wires.set(port, circuit.wire(`${stem}kernel_${port}`, width)).get(port) as Signal;
  const addresses = memory.addressWidths.map((width, dimension) => fromKernel(addressPort(dimension), width));
  const [data, writes] = [fromKernel("write_data", memory.width), fromKernel("write_en")];
  // The kernel's `go` is still high in the cycle of `done`, and what it starts then is no part of the run.
  const enables = [computing, not(kernelIsDone), isCombinational ? writes : fromKernel("content_en")];
  const accesses = circuit.wire(`${stem}kernel_accesses`, all(...enables));
  wires.set(Attribute.done, circuit.delayed(`${stem}kernel_done`, accesses));
  const [index] = copier.addresses;
  const place = circuit.wire(
    `${stem}kernel_index`,
    rowMajor(addresses, memory.sizes, Math.max(index.width, ...memory.addressWidths)),
  );
  const [at, word, isWritten] = [
    circuit.wire(`${stem}ram_index`, select(computing, slice(place, 0, index.width), index)),
    circuit.wire(`${stem}ram_word`, select(computing, data, copier.writeData)),
    circuit.wire(`${stem}ram_writes`, any(all(accesses, writes), copier.writes)),
  ].map(({ name }) => name);
  const [ram, latch, bits] = [`${stem}ram`, `${stem}ram_output`, range(memory.width)];
  const lines = [
    `reg ${bits}${ram} [0:${memory.words - 1}];`,
    `always @(posedge ${clock.name}) if (${isWritten}) ${ram}[${at}] <= ${word};`,
  ];
  if (isCombinational) return { wires, lines: [...lines, `assign ${copier.readData.name} = ${ram}[${at}];`] };
  const isRead = circuit.wire(`${stem}ram_reads`, any(all(accesses, not(writes)), copier.reads));
  lines.push(
    `reg ${bits}${latch};`,
    `always @(posedge ${clock.name})`,
    `  if (${loading.name}) ${latch} <= ${sizedLiteral(memory.width, 0n)};`,
    `  else if (${isRead.name}) ${latch} <= ${ram}[${at}];`,
    `assign ${copier.readData.name} = ${latch};`,
  );
  return { wires, lines };
}

/** The kernel as `-p external` leaves it. Its inputs that are no memory's are zero. */
function kernelInstance(
  program: Program,
  memories: readonly InterfaceMemory[],
  wires: readonly ReadonlyMap<string, Signal>[],
  { clock, computing, kernelIsDone }: Phases,
): string[] {
  const kernel = kernelOf(program);
  const byRole = { go: computing.name, clk: clock.name, reset: `!${computing.name}`, done: kernelIsDone.name };
  const own = Array.from(kernel.ports.values(), (port): [string, string] => {
    const role = interfaceRole(port);
    const otherwise = port.direction === "input" ? sizedLiteral(Number(port.width), 0n) : "";
    return [port.name, role ? byRole[role] : otherwise];
  });
  // These are the names that externalize chooses.
  const names = new Draft(kernel);
  const exposed = memories.flatMap(({ name, primitive }, index) =>
    Array.from(primitive.ports.keys(), (port) => [
      names.freshName(`${name}_${port}`),
      wires[index].get(port)?.name ?? "",
    ]),
  );
  const connections = [...own, ...exposed].map(([port, signal], index, list) => {
    return `  .${identifier(memberName(kernel, port, true))}(${signal})${index === list.length - 1 ? "" : ","}`;
  });
  return [`${identifier(shortened(kernel.name))} kernel (`, ...connections, ");"];
}

/** Such as the ports of a `ref` memory, for which the design would wait for ever. */
function unansweredInputs(program: Program): Diagnostic[] {
  const kernel = kernelOf(program);
  const names = [...kernel.ports.values()].flatMap((port) =>
    port.direction === "input" && !interfaceRole(port) ? port.name : [],
  );
  const help = "only @external memories reach the host";
  return names.length === 0 ? [] : [warning(`the wrapper holds ${names.join(", ")} at zero`, kernel.span, { help })];
}

export function emitXilinxWrapper(program: Program, { onRemark }: BackendOptions): string {
  const memories = wrappableMemories(program, "the Xilinx wrapper");
  const warnings = unansweredInputs(program);
  if (warnings.length > 0) onRemark?.(renderDiagnostics(warnings));
  const circuit = new Circuit();
  const [clock, resetIsOver] = [circuit.input("ap_clk"), circuit.input("ap_rst_n")];
  const [loading, computing, storing] = ["loading", "computing", "storing"].map((name) => circuit.register(name));
  const [kernelIsDone, finishes] = [circuit.wire("kernel_done", 1), circuit.wire("finishes", 1)];
  const { runs, bases } = addControlRegisters(circuit, XILINX_REGISTERS, memories, finishes);
  const copies = memories.map((memory, index) => ({
    memory: { ...memory, sizes: [memory.words], addressWidths: [bitsFor(memory.words - 1)] },
    bus: { port: xilinxPort(index), stem: `m${index}_`, bytes: BUS_BYTES },
    base: bases[index],
    hasStrobes: true,
  }));
  const { ports, finished } = addCopiers(circuit, copies, loading, storing);
  for (const { bus } of copies)
    for (const channel of ["AR", "R", "AW", "W", "B"]) circuit.output(`${bus.port}_${channel}ID`, constant(8, 0));
  circuit.on(all(runs, not(any(loading, computing, storing))), [loading, 1]);
  circuit.on(finished, [loading, 0], [computing, loading], [storing, 0]);
  circuit.on(all(computing, kernelIsDone), [computing, 0], [storing, 1]);
  const phases = { clock, loading, computing, kernelIsDone };
  const rams = memories.map((memory, index) => addRam(circuit, copies[index].bus.stem, memory, ports[index], phases));
  const wires = rams.map((ram) => ram.wires);
  const surroundings = [
    `assign ${finishes.name} = ${storing.name} & ${finished.name};`,
    ...rams.flatMap(({ lines }) => lines),
    ...kernelInstance(program, memories, wires, phases),
  ];
  const legend = memories.map(({ name }, index) => `// ${xilinxPort(index)} carries ${name}\n`).join("");
  return legend + circuitToVerilog(TOP_MODULE, circuit, { clock, reset: not(resetIsOver) }, surroundings);
}
