/** An AXI4 manager that has one burst under way at a time, and the words that its beats carry. */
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
import { wordBytes } from "./layout.js";

export const ADDRESS_BITS = 64;
const INCREMENTING = 1;

export interface Bus {
  /** What its ports' names start with, and what those of its registers and wires do. */
  readonly port: string;
  readonly stem: string;
  readonly bytes: number;
}

/** The bytes in each beat that carries words of this width. */
export function beatBytes(bus: Bus, width: number): number {
  return Math.min(wordBytes(width), bus.bytes);
}

export interface Request {
  /** High for one cycle. From the next, the others must hold until the burst has ended. */
  readonly begins: Value;
  readonly writes: Value;
  /** It may change once it has been taken. */
  readonly address: Value;
  /** One less than the number of beats. */
  readonly length: Value;
  readonly bytesInBeat: number;
}

export interface Transaction {
  readonly isOpen: Signal;
  readonly addressIsTaken: Signal;
  /** A beat is read or written at the end of this cycle. */
  readonly beat: Signal;
  readonly ends: Signal;
  readonly readData: Signal;
}

/** Adds the ports of all five channels, but for WDATA and those that only some wrappers have. */
export function addTransaction(circuit: Circuit, { port, stem, bytes }: Bus, request: Request): Transaction {
  const { begins, writes, address, length, bytesInBeat } = request;
  const input = (name: string, width = 1): Signal => circuit.input(`${port}_${name}`, width);
  const output = (name: string, value: Value): void => circuit.output(`${port}_${name}`, value);
  const [isOpen, addressing, moving] = ["open", "addressing", "moving"].map((each) => circuit.register(stem + each));
  const beats = circuit.register(`${stem}beats`, 8);
  const isLast = circuit.wire(`${stem}last_beat`, apply(beats, "==", length));
  const isSent = circuit.wire(`${stem}sent`, all(isOpen, not(addressing), not(moving)));
  const [readReady, writeReady] = ["AR", "AW"].map((channel) => {
    output(`${channel}VALID`, all(addressing, channel === "AW" ? writes : not(writes)));
    output(`${channel}ADDR`, address);
    output(`${channel}LEN`, length);
    output(`${channel}SIZE`, constant(3, Math.log2(bytesInBeat)));
    output(`${channel}BURST`, constant(2, INCREMENTING));
    return input(`${channel}READY`);
  });
  output("RREADY", all(moving, not(writes)));
  const [readValid, readData] = [input("RVALID"), input("RDATA", 8 * bytes), input("RLAST"), input("RRESP", 2)];
  // The data is offered along with the address, since a subordinate may wait for both.
  output("WVALID", all(moving, writes));
  output("WLAST", isLast);
  const dataReady = input("WREADY");
  output("BREADY", all(isSent, writes));
  const [responds] = [input("BVALID"), input("BRESP", 2)];
  const addressIsTaken = circuit.wire(`${stem}address_taken`, all(addressing, select(writes, writeReady, readReady)));
  const beat = circuit.wire(`${stem}beat`, all(moving, select(writes, dataReady, readValid)));
  const ends = circuit.wire(`${stem}ends`, all(isSent, any(not(writes), responds)));
  circuit.on(begins, [isOpen, 1], [addressing, 1], [moving, 1], [beats, 0]);
  circuit.on(addressIsTaken, [addressing, 0]);
  circuit.on(beat, [beats, apply(beats, "+", 1)], [moving, not(isLast)]);
  circuit.on(ends, [isOpen, 0]);
  return { isOpen, addressIsTaken, beat, ends, readData };
}

export interface Words {
  /** This cycle's beat is the last of a word. */
  readonly wordEnds: Value;
  /** The word that has been read, in the cycle in which it ends. */
  readonly gathered: Value;
  /** The part of the word to be written that this beat carries. */
  readonly outgoing: Value;
}

/** Joins the beats that are read into words, and cuts `word` into beats, the least significant first. */
export function addWords(circuit: Circuit, stem: string, beat: Value, incoming: Signal, word: Value): Words {
  const padded = widen(word, 8 * wordBytes(word.width));
  const parts = padded.width / incoming.width;
  if (parts === 1) return { wordEnds: beat, gathered: slice(incoming, 0, word.width), outgoing: padded };
  const part = circuit.register(`${stem}part`, Math.log2(parts));
  const earlier = circuit.register(`${stem}earlier_parts`, padded.width - incoming.width);
  const whole = circuit.wire(`${stem}whole`, concatenate(incoming, earlier));
  circuit.on(beat, [part, apply(part, "+", 1)], [earlier, slice(whole, incoming.width, earlier.width)]);
  const offset = concatenate(part, constant(Math.log2(incoming.width), 0));
  return {
    wordEnds: circuit.wire(`${stem}word_ends`, all(beat, apply(part, "==", parts - 1))),
    gathered: slice(whole, 0, word.width),
    outgoing: slice(circuit.wire(`${stem}rest`, apply(padded, ">>", offset)), 0, incoming.width),
  };
}

/** `address`, rounded down to a multiple of `bytes`. */
export function aligned(address: Value, bytes: number): Value {
  if (address.kind === "constant") return constant(ADDRESS_BITS, address.value & BigInt(-bytes));
  return bytes === 1 ? address : apply(address, "&", -bytes);
}

/** The place of a word among all of a memory's, times `scale`. The sizes are constants, so shifts and sums do it. */
export function rowMajor(addresses: readonly Value[], sizes: readonly number[], width: number, scale = 1): Value {
  const terms = addresses.flatMap((address, dimension) => {
    const stride = sizes.slice(dimension + 1).reduce((product, size) => product * size, scale);
    return [...stride.toString(2)].reverse().flatMap((bit, shift) => {
      if (bit === "0") return [];
      return shift === 0 ? widen(address, width) : apply(widen(address, width), "<<", shift);
    });
  });
  return terms.reduce((sum, term) => apply(sum, "+", term));
}
