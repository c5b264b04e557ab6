/** Copies whole memories between the host and local storage, in the longest bursts that AXI allows. */
import { bitsFor } from "../../ir/atoms.js";
import type { InterfaceMemory } from "../interface-memories.js";
import {
  all,
  any,
  apply,
  type Circuit,
  concatenate,
  constant,
  not,
  type Signal,
  select,
  slice,
  type Value,
  widen,
} from "./circuit.js";
import { PAGE_BYTES, wordBytes } from "./layout.js";
import { ADDRESS_BITS, addTransaction, addWords, aligned, type Bus, beatBytes } from "./transaction.js";

const MOST_BEATS = 256;
const PAGE_BITS = Math.log2(PAGE_BYTES);

export interface Copy {
  readonly memory: Pick<InterfaceMemory, "width" | "sizes" | "words" | "addressWidths" | "kind">;
  readonly bus: Bus;
  readonly base: Value;
  /** Whether the bus has WSTRB, which it needs if it is wider than a word. */
  readonly hasStrobes: boolean;
}

/** What the copier does with the local memory. */
export interface LocalPort {
  readonly addresses: readonly Signal[];
  readonly writeData: Signal;
  readonly writes: Signal;
  /** Only a memory that answers a cycle later needs this. */
  readonly reads: Signal;
  /** For the surroundings to drive. */
  readonly readData: Signal;
}

const least = (a: Value, b: Value): Value => select(apply(a, "<", b), a, b);

/** The addresses count through the memory in row-major order, and come back to zero after the last word. */
function addAddresses(circuit: Circuit, { memory, bus }: Copy, restarts: Value, advances: Value): Signal[] {
  const addresses = memory.addressWidths.map((width, at) => circuit.register(`${bus.stem}index${at}`, width));
  let carries = advances;
  for (const [dimension, address] of [...addresses.entries()].reverse()) {
    const wraps = apply(address, "==", memory.sizes[dimension] - 1);
    circuit.on(carries, [address, select(not(wraps), apply(address, "+", 1), 0)]);
    circuit.on(restarts, [address, 0]);
    carries = all(carries, wraps);
  }
  return addresses;
}

function addCopier(circuit: Circuit, copy: Copy, starts: Value, storing: Value): LocalPort & { isBusy: Value } {
  const { memory, bus, base, hasStrobes } = copy;
  const { stem, port } = bus;
  const bytesInBeat = beatBytes(bus, memory.width);
  const [shift, total] = [Math.log2(bytesInBeat), (memory.words * wordBytes(memory.width)) / bytesInBeat];
  const countBits = Math.max(PAGE_BITS + 1, bitsFor(total));
  const address = circuit.register(`${stem}address`, ADDRESS_BITS);
  const left = circuit.register(`${stem}beats_left`, countBits);
  const length = circuit.register(`${stem}length`, 8);
  const planning = circuit.register(`${stem}planning`);
  const burst = addTransaction(circuit, bus, { begins: planning, writes: storing, address, length, bytesInBeat });

  const bytesToPage = apply(constant(countBits, PAGE_BYTES), "-", widen(slice(address, 0, PAGE_BITS), countBits));
  const toPage = circuit.wire(`${stem}beats_to_page`, apply(bytesToPage, ">>", shift));
  const wanted = circuit.wire(`${stem}beats_wanted`, least(left, constant(countBits, MOST_BEATS)));
  const count = circuit.wire(`${stem}count`, least(toPage, wanted));
  const bytes = concatenate(apply(widen(length, 9), "+", 1), constant(shift, 0));
  circuit.on(starts, [address, aligned(base, bytesInBeat)], [left, total], [planning, 1]);
  circuit.on(planning, [length, apply(slice(count, 0, 8), "-", 1)], [left, apply(left, "-", count)], [planning, 0]);
  circuit.on(burst.addressIsTaken, [address, apply(address, "+", widen(bytes, ADDRESS_BITS))]);
  circuit.on(burst.ends, [planning, not(apply(left, "==", 0))]);

  // A beat that is narrower than the bus uses the lanes that its address names.
  let [incoming, strobes] = [burst.readData, constant(bus.bytes, 2n ** BigInt(bytesInBeat) - 1n)];
  if (bytesInBeat < bus.bytes) {
    const lane = circuit.register(`${stem}lane`, Math.log2(bus.bytes));
    circuit.on(planning, [lane, slice(address, 0, lane.width)]);
    circuit.on(burst.beat, [lane, apply(lane, "+", bytesInBeat)]);
    const lanes = circuit.wire(`${stem}lanes`, apply(incoming, ">>", concatenate(lane, constant(3, 0))));
    incoming = circuit.wire(`${stem}incoming`, slice(lanes, 0, 8 * bytesInBeat));
    strobes = apply(strobes, "<<", lane);
  }
  const readData = circuit.wire(`${stem}read_data`, memory.width);
  const { wordEnds, gathered, outgoing } = addWords(circuit, stem, burst.beat, incoming, readData);
  circuit.output(`${port}_WDATA`, concatenate(...Array<Value>(bus.bytes / bytesInBeat).fill(outgoing)));
  if (hasStrobes) circuit.output(`${port}_WSTRB`, strobes);

  // A memory that answers a cycle later is read one word ahead of the bus.
  const early = memory.kind === "Combinational" ? [] : [all(storing, circuit.delayed(`${stem}started`, starts))];
  const steps = any(wordEnds, ...early);
  return {
    addresses: addAddresses(circuit, copy, starts, steps),
    writeData: circuit.wire(`${stem}write_data`, gathered),
    writes: circuit.wire(`${stem}writes`, all(wordEnds, not(storing))),
    reads: circuit.wire(`${stem}reads`, all(steps, storing)),
    readData,
    isBusy: any(planning, burst.isOpen),
  };
}

/** Copies all the memories at once, in or out, when `loads` or `stores` rises. That must fall once `finished` has pulsed. */
export function addCopiers(
  circuit: Circuit,
  copies: readonly Copy[],
  loads: Value,
  stores: Value,
): { readonly ports: readonly LocalPort[]; readonly finished: Signal } {
  const [copying, storing] = [circuit.register("copying"), circuit.register("copying_out")];
  const starts = circuit.wire("copy_starts", all(any(loads, stores), not(copying)));
  const ports = copies.map((copy) => addCopier(circuit, copy, starts, storing));
  const finished = circuit.wire("copy_finished", all(copying, ...ports.map(({ isBusy }) => not(isBusy))));
  circuit.on(starts, [copying, 1], [storing, stores]);
  circuit.on(finished, [copying, 0]);
  return { ports, finished };
}
