/** The other end of an AXI wrapper: a RAM for each memory, and the host that starts the run. */
import {
  baseOffset,
  busBytesFor,
  CONTROL_PORT,
  CONTROLLED_REGISTERS,
  FIXED_BASE,
  namedPort,
  PAGE_BYTES,
  type RegisterMap,
  TOP_MODULE,
  wordBytes,
  XILINX_REGISTERS,
} from "../../../../compiler/backends/axi/layout.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../../compiler/diagnostics/nearest-name.js";
import type { Data } from "../../../simulation/data-format/memories.js";
import { scanModules } from "../../../simulation/simulators/scan-verilog.js";
import {
  AxiLiteManager,
  AxiRam,
  Clock,
  ClockCycles,
  type Dut,
  FallingEdge,
  RisingEdge,
} from "../../../testbench/index.js";

export interface Wrapper {
  readonly top: string;
  readonly inputs: readonly string[];
  /** The prefix of each memory's ports, in the order of their registers. */
  readonly buses: ReadonlyMap<string, string>;
  /** The host places the memories through these, or else they all lie at `base`. */
  readonly registers?: RegisterMap;
  readonly base: number;
}

export interface Stalls {
  readonly stall: number;
  readonly seed: number;
}

const RESET_CYCLES = 4;
const CYCLES_BETWEEN_POLLS = 50;
const [AP_START, AP_DONE] = [1n, 2n];

/** Tells the kinds of wrapper apart by their ports. */
export function findWrapper(verilog: string): Wrapper {
  const {
    name: top,
    ports,
    inputs,
  } = scanModules(verilog).find(({ name }) => name === TOP_MODULE) ??
  fail(`the Verilog has no module named ${TOP_MODULE}, so it has no AXI wrapper`, undefined, {
    help: "start from the Calyx program, and add --through axi-wrapped",
  });
  const legend = Array.from(
    verilog.matchAll(/^\/\/ (m\d+_axi) carries (\S+)\r?$/gm),
    ([, port, name]) => [name, port] as const,
  );
  if (legend.length > 0) return { top, inputs, buses: new Map(legend), registers: XILINX_REGISTERS, base: 0 };
  const names = ports.flatMap((port) => new RegExp(`^${namedPort("(.+)")}_ARVALID$`).exec(port)?.[1] ?? []);
  return {
    top,
    inputs,
    buses: new Map(names.map((name) => [name, namedPort(name)])),
    registers: ports.includes(`${CONTROL_PORT}_ARVALID`) ? CONTROLLED_REGISTERS : undefined,
    base: ports.some((port) => port.endsWith("_ARESETn")) ? FIXED_BASE.burst : FIXED_BASE.dynamic,
  };
}

async function runThroughRegisters(
  dut: Dut,
  host: AxiLiteManager,
  map: RegisterMap,
  bases: readonly bigint[],
): Promise<void> {
  for (const [index, base] of bases.entries()) {
    await host.write(baseOffset(map, index), BigInt.asUintN(32, base));
    await host.write(baseOffset(map, index) + 4, base >> 32n);
  }
  await host.write(0, AP_START);
  while (((await host.read(0)) & AP_DONE) === 0n) await ClockCycles(dut.ap_clk, CYCLES_BETWEEN_POLLS);
}

/** Gives the memories after one run. */
export async function actAsHost(dut: Dut, wrapper: Wrapper, data: Data, { stall, seed }: Stalls): Promise<Data> {
  const { buses, registers, inputs } = wrapper;
  for (const name of data.keys())
    if (!buses.has(name))
      fail(`the wrapper has no memory named ${name}`, undefined, { help: suggestName(name, buses.keys()) });
  for (const name of inputs) if (name !== "ap_clk") dut[name].value = Number(name === "reset");
  const placed = [...buses].map(([name, prefix], index) => {
    const memory = data.get(name) ?? fail(`there is no data for the memory ${name}`);
    const [{ width }, bus] = [memory.format, dut[`${prefix}_RDATA`]];
    if (registers !== XILINX_REGISTERS && bus.width !== 8 * busBytesFor(width))
      fail(`${name} is ${width} bits wide in the data, but its bus has ${bus.width}`);
    const bytes = wordBytes(width);
    // A real host's buffers are anywhere, so these are above 4 GiB, and have the end of a page after their first word.
    const base = registers
      ? (BigInt(index + 1) << 32n) + BigInt(Math.max(0, PAGE_BYTES - bytes))
      : BigInt(wrapper.base);
    const ram = new AxiRam(dut, prefix, { base, size: memory.words.length * bytes, stall, seed: seed + index + 1 });
    ram.writeWords(base, memory.words, bytes);
    return { name, memory, ram, base, bytes };
  });
  const host = registers && new AxiLiteManager(dut, CONTROL_PORT, { stall, seed });
  new Clock(dut.ap_clk, 2).start();
  await ClockCycles(dut.ap_clk, RESET_CYCLES);
  for (const name of inputs.filter((each) => /^(reset|ap_rst_n|.*_ARESETn)$/.test(each)))
    dut[name].value = Number(name !== "reset");
  if (host)
    await runThroughRegisters(
      dut,
      host,
      registers,
      placed.map(({ base }) => base),
    );
  else {
    dut.go.value = 1;
    // A glitch on `done` is over by the middle of the cycle.
    while (dut.done.value === 0n) {
      await RisingEdge(dut.done);
      await FallingEdge(dut.ap_clk);
    }
  }
  return new Map(
    placed.map(({ name, memory, ram, base, bytes }) => {
      const words = ram.readWords(base, memory.words.length, bytes);
      return [name, { ...memory, words: words.map((word) => BigInt.asUintN(memory.format.width, word)) }];
    }),
  );
}
