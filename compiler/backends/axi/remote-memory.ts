/** A memory with no storage of its own: each access is one transaction with the host. */
import { Attribute } from "../../ir/attribute-table.js";
import { addressPort, type InterfaceMemory } from "../interface-memories.js";
import { all, apply, type Circuit, constant, not, type Value } from "./circuit.js";
import { wordBytes } from "./layout.js";
import { ADDRESS_BITS, addTransaction, addWords, aligned, type Bus, beatBytes, rowMajor } from "./transaction.js";

/** Adds the ports of a dynamic memory, and those of the bus. A word is aligned to its size, so it lies within one page. */
export function addRemoteMemory(circuit: Circuit, memory: InterfaceMemory, bus: Bus, base: Value): void {
  const [bytes, bytesInBeat] = [wordBytes(memory.width), beatBytes(bus, memory.width)];
  const indices = memory.addressWidths.map((width, dimension) => circuit.input(addressPort(dimension), width));
  const [enabled, wantsWrite] = [circuit.input("content_en"), circuit.input("write_en")];
  const given = circuit.input("write_data", memory.width);
  const [address, writes] = [circuit.register("address", ADDRESS_BITS), circuit.register("writes")];
  const [toWrite, lastRead] = [circuit.register("to_write", memory.width), circuit.register("last_read", memory.width)];
  // A caller may hold its enable through the cycle of `done`, so that cycle starts no access.
  const [isBusy, answers] = [circuit.register("busy"), circuit.register("answers")];
  const begins = circuit.wire("begins", all(enabled, not(isBusy)));
  const length = constant(8, bytes / bytesInBeat - 1);
  const { beat, ends, readData } = addTransaction(circuit, bus, { begins, writes, address, length, bytesInBeat });
  const { wordEnds, gathered, outgoing } = addWords(circuit, bus.stem, beat, readData, toWrite);
  const place = apply(aligned(base, bytes), "+", rowMajor(indices, memory.sizes, ADDRESS_BITS, bytes));
  circuit.on(begins, [isBusy, 1], [address, place], [writes, wantsWrite]);
  circuit.on(all(begins, wantsWrite), [toWrite, given]);
  circuit.on(all(wordEnds, not(writes)), [lastRead, gathered]);
  circuit.on(ends, [answers, 1]);
  circuit.on(answers, [answers, 0], [isBusy, 0]);
  circuit.output(`${bus.port}_WDATA`, outgoing);
  circuit.output("read_data", lastRead);
  circuit.output(Attribute.done, answers);
}
