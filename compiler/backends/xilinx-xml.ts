/** kernel.xml, which tells Vitis a wrapper's ports and the offsets of its arguments. */
import type { Program } from "../ir/program.js";
import {
  baseOffset,
  busBytesFor,
  CONTROL_PORT,
  CONTROLLED_REGISTERS,
  namedPort,
  type RegisterMap,
  TOP_MODULE,
  wordBytes,
  XILINX_REGISTERS,
  xilinxPort,
} from "./axi/layout.js";
import { type InterfaceMemory, interfaceMemories } from "./interface-memories.js";

const USER = "the Xilinx back end";

/** No Calyx name has a character that would need escaping between double quotes. */
function element(name: string, attributes: Readonly<Record<string, string | number>>, children?: string[]): string {
  const fields = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`);
  return `<${name}${fields.join("")}${children ? `>${children.join("")}</${name}>` : "/>"}`;
}

const hex = (value: number): string => `0x${value.toString(16)}`;

function port(name: string, mode: "slave" | "master", range: string, dataWidth: number): string {
  return element("port", { name, mode, range, dataWidth, portType: "addressable", base: "0x0" });
}

function argument(name: string, id: number, port: string, offset: string, isAddress: boolean): string {
  const [addressQualifier, size, type] = isAddress ? [1, "0x8", "int*"] : [0, "0x4", "uint"];
  return element("arg", { name, addressQualifier, id, port, size, offset, type, hostOffset: "0x0", hostSize: size });
}

function addressArguments(
  memories: readonly InterfaceMemory[],
  ports: readonly string[],
  map: RegisterMap,
  firstId: number,
): string[] {
  return memories.map(({ name }, at) => argument(name, firstId + at, ports[at], hex(baseOffset(map, at)), true));
}

function kernelXml(ports: string[], args: string[]): string {
  const description = {
    name: TOP_MODULE,
    language: "ip_c",
    vlnv: `capra.cs.cornell.edu:kernel:${TOP_MODULE}:1.0`,
    preferredWorkGroupSizeMultiple: 0,
    workGroupSize: 1,
    interrupt: "false",
    hwControlProtocol: "ap_ctrl_hs",
  };
  const kernel = element("kernel", description, [element("ports", {}, ports), element("args", {}, args)]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("root", { versionMajor: 1, versionMinor: 6 }, [kernel])}`;
}

/** For the wrapper of `-b xilinx`. */
export function emitKernelXml(program: Program): string {
  const memories = interfaceMemories(program, USER);
  const names = memories.map((_, index) => xilinxPort(index));
  return kernelXml(
    [
      port(CONTROL_PORT, "slave", "0x1000", 32),
      ...names.map((name) => port(name, "master", "0xFFFFFFFFFFFFFFFF", 512)),
    ],
    [argument("timeout", 0, CONTROL_PORT, "0x010", false), ...addressArguments(memories, names, XILINX_REGISTERS, 1)],
  );
}

/** For the controlled wrapper that is written in Calyx. */
export function controlledKernelXml(program: Program): string {
  const memories = interfaceMemories(program, USER);
  const ports = memories.map(({ name, width, words }) =>
    port(namedPort(name), "master", hex(words * wordBytes(width)), 8 * busBytesFor(width)),
  );
  const names = memories.map(({ name }) => namedPort(name));
  return kernelXml(
    [port(CONTROL_PORT.toUpperCase(), "slave", "0x1000", 32), ...ports],
    addressArguments(memories, names, CONTROLLED_REGISTERS, 0),
  );
}
