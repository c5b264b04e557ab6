/** The AXI4-Lite subordinate through which a host places the memories, starts a run and sees it end. */
import { fail } from "../../diagnostics/diagnostic.js";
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
import { baseOffset, CONTROL_PORT, type RegisterMap } from "./layout.js";

const WORD_BITS = 32;

export interface ControlRegisters {
  /** High from the host's start to the end of the cycle of `finishes`. */
  readonly runs: Signal;
  readonly bases: readonly Signal[];
}

export function addControlRegisters(
  circuit: Circuit,
  map: RegisterMap,
  memories: readonly InterfaceMemory[],
  finishes: Value,
): ControlRegisters {
  const beyond = memories.find((_, index) => baseOffset(map, index + 1) > 2 ** map.addressBits);
  if (beyond) fail(`the control registers have no room for the address of ${beyond.name}`, beyond.cell.span);
  const input = (name: string, width = 1): Signal => circuit.input(`${CONTROL_PORT}_${name}`, width);
  const [accepting, responding, answering] = ["accepting", "responding", "answering"].map((name) =>
    circuit.register(name),
  );
  const answer = circuit.register("answer", WORD_BITS);
  const [asks, readAddress] = [input("ARVALID"), input("ARADDR", map.addressBits)];
  const [hasAddress, writeAddress] = [input("AWVALID"), input("AWADDR", map.addressBits)];
  const [hasData, data] = [input("WVALID"), input("WDATA", WORD_BITS)];
  const strobes = map.hasStrobes ? input("WSTRB", WORD_BITS / 8) : undefined;
  const [takesAnswer, takesResponse] = [input("RREADY"), input("BREADY")];
  const readOutputs = { ARREADY: not(answering), RVALID: answering, RDATA: answer, RRESP: constant(2, 0) };
  const writeOutputs = { AWREADY: accepting, WREADY: accepting, BVALID: responding, BRESP: constant(2, 0) };
  for (const [name, value] of Object.entries({ ...readOutputs, ...writeOutputs }))
    circuit.output(`${CONTROL_PORT}_${name}`, value);

  // The address and the data of a write are taken together, a cycle after both are offered.
  circuit.on(all(hasAddress, hasData, not(responding)), [accepting, 1]);
  circuit.on(takesResponse, [responding, 0]);
  circuit.on(accepting, [accepting, 0], [responding, 1]);
  const reads = circuit.wire("reads_register", all(asks, not(answering)));
  const names = (address: Signal, offset: number): Value =>
    apply(slice(address, 2, address.width - 2), "==", offset / 4);
  const writes = (offset: number, byte: number): Value =>
    all(accepting, names(writeAddress, offset), ...(strobes ? [slice(strobes, byte, 1)] : []));

  const [runs, hasFinished] = [circuit.register("ap_start"), circuit.register("ap_done")];
  circuit.on(all(writes(0, 0), slice(data, 0, 1)), [runs, 1]);
  circuit.on(all(reads, names(readAddress, 0)), [hasFinished, 0]);
  circuit.on(finishes, [runs, 0], [hasFinished, 1]);
  const contents = new Map([[0, widen(concatenate(not(runs), hasFinished, runs), WORD_BITS)]]);
  const addWord = (offset: number): Value => {
    // With strobes, each byte is written by itself.
    const width = strobes ? 8 : WORD_BITS;
    const parts = Array.from({ length: WORD_BITS / width }, (_, byte) => {
      const part = circuit.register(`at_${(offset + byte).toString(16)}`, width);
      circuit.on(writes(offset, byte), [part, slice(data, byte * width, width)]);
      return part;
    });
    const word = concatenate(...parts.reverse());
    contents.set(offset, word);
    return word;
  };
  for (const offset of map.stored) addWord(offset);
  const bases = memories.map((_, index) => {
    const [low, high] = [addWord(baseOffset(map, index)), addWord(baseOffset(map, index) + 4)];
    return circuit.wire(`base_address${index}`, concatenate(high, low));
  });
  const chosen = any(...Array.from(contents, ([offset, word]) => select(names(readAddress, offset), word, 0)));
  circuit.on(takesAnswer, [answering, 0]);
  circuit.on(reads, [answering, 1], [answer, chosen]);
  return { runs, bases };
}
