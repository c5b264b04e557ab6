/** Registers and memories. They do most of the work in a design, so their clock edges are generated code. */
import type { MemoryShape } from "../../../../compiler/ir/memories.js";
import type { MemoryContents, Reader, Signal, Values, Words } from "../netlist.js";
import { SimulationError } from "../simulation-error.js";
import { type Model, markStored, type PrimitiveInstance } from "./instance.js";

function register(initial: bigint, bypasses = false): Model {
  return (instance) => {
    const { netlist, port } = instance;
    const [input, enable, out, done] = ["in", "write_en", "out", "done"].map(port);
    const stored = bypasses ? netlist.state(out.width) : out;
    stored.initial = initial;
    done.initial = 0n;
    if (bypasses) {
      out.formula = (read) => `${read.value(enable)}?${read.value(input)}:${read.value(stored)}`;
      out.operands = (read) => [read(enable) ? input : stored];
    }
    markStored(instance, [stored], "write_en");
    netlist.actions.push({
      sensitivity: [enable],
      code: (write) =>
        `if(${write.value(enable)}){${write.set(stored, write.value(input))}}${write.set(done, write.value(enable))}`,
      repeats: (read) => read.value(enable),
    });
  };
}

function addressFault(
  { cell, path }: PrimitiveInstance,
  addresses: readonly Signal[],
  sizes: readonly number[],
  values: Values,
): never {
  const dimension = addresses.findIndex((address, index) => values.read(address) >= sizes[index]);
  const address = addresses[dimension];
  const driver = address.drivers.find(({ when }) => values.isHigh(when));
  const message = `address out of range in cycle ${values.cycle}: ${address.path} is ${values.read(address)}, but the size is ${sizes[dimension]}`;
  throw new SimulationError("out-of-range", message, driver?.span, {
    related: [{ message: `${path} is declared here`, span: cell.span }],
  });
}

export function buildMemory(instance: PrimitiveInstance, shape: MemoryShape, readsAtOnce: boolean): MemoryContents {
  const { netlist, port } = instance;
  const [data, writeEnable, readData, done] = ["write_data", "write_en", "read_data", "done"].map(port);
  const addresses = shape.sizes.map((_, dimension) => port(`addr${dimension}`));
  const words: Words = data.isWide ? new Array<bigint>(shape.words).fill(0n) : new Uint32Array(shape.words);
  const index = netlist.memories.push(words) - 1;
  const array = `memories[${index}]`;
  const contents: MemoryContents = {
    shape,
    addresses,
    data,
    enables: readsAtOnce ? [writeEnable] : [port("content_en"), writeEnable],
    get words(): Words {
      return netlist.memories[index];
    },
  };
  const fault = `models[${netlist.models.push((values) => addressFault(instance, addresses, shape.sizes, values)) - 1}](values);`;
  const offset = (read: Reader, dimension: number): string => {
    const address = read.value(addresses[dimension]);
    return addresses[dimension].isWide ? `Number(${address})` : address;
  };
  const isValid = (read: Reader): string =>
    shape.sizes.map((size, dimension) => `${offset(read, dimension)}<${size}`).join("&&");
  const word = (read: Reader): string =>
    `${array}[${shape.sizes.reduce((outer, size, dimension) => (dimension === 0 ? offset(read, 0) : `(${outer})*${size}+${offset(read, dimension)}`), "")}]`;
  done.initial = 0n;

  if (readsAtOnce) {
    // Changing this with each write has the read evaluated again.
    const version = netlist.state(1);
    readData.formula = (read) =>
      `(${read.value(version)},${isValid(read)}?${word(read)}:${readData.isWide ? "0n" : "0"})`;
    readData.operands = () => addresses;
    markStored(instance, [readData], "write_en", contents);
    netlist.actions.push({
      sensitivity: [writeEnable, ...addresses],
      code: (write) =>
        `if(!(${isValid(write)}))${fault}if(${write.value(writeEnable)}){${word(write)}=${write.value(data)};` +
        `${write.set(version, `${write.value(version)}^1`)}}${write.set(done, write.value(writeEnable))}`,
      repeats: (read) => read.value(writeEnable),
    });
    return contents;
  }
  const enable = port("content_en");
  readData.initial = 0n;
  markStored(instance, [readData], "content_en", contents);
  netlist.actions.push({
    sensitivity: [enable],
    code: (write) =>
      `if(${write.value(enable)}){if(!(${isValid(write)}))${fault}if(${write.value(writeEnable)})${word(write)}=${write.value(data)};` +
      `else{${write.set(readData, word(write))}}}${write.set(done, write.value(enable))}`,
    repeats: (read) => read.value(enable),
  });
  return contents;
}

export const REGISTERS = {
  register: register(0n),
  "register-from-one": register(1n),
  "bypass-register": register(0n, true),
};
