/** Where the host finds things: a memory's words in its RAM, and the registers of each wrapper. */

export const TOP_MODULE = "Toplevel";

export const CONTROL_PORT = "s_axi_control";

/** No burst may cross a multiple of this many bytes. */
export const PAGE_BYTES = 4096;

/** The widest data bus that AXI4 has. */
const MOST_BUS_BYTES = 128;

/** The bytes from one word to the next: the least power of two that holds a word. */
export function wordBytes(width: number): number {
  let bytes = 1;
  while (bytes * 8 < width) bytes *= 2;
  return bytes;
}

/** The data bus of a wrapper written in Calyx, which is one word wide if AXI allows that. */
export function busBytesFor(width: number): number {
  return Math.min(wordBytes(width), MOST_BUS_BYTES);
}

export interface RegisterMap {
  readonly addressBits: number;
  readonly hasStrobes: boolean;
  /** The offsets of the registers that keep what is written to them, and do nothing with it. */
  readonly stored: readonly number[];
  /** The offset of the low half of the first memory's address. */
  readonly firstBase: number;
}

export const XILINX_REGISTERS: RegisterMap = {
  addressBits: 12,
  hasStrobes: false,
  stored: [0x04, 0x08, 0x0c, 0x10],
  firstBase: 0x18,
};

export const CONTROLLED_REGISTERS: RegisterMap = { addressBits: 16, hasStrobes: true, stored: [], firstBase: 0x10 };

export const baseOffset = ({ firstBase }: RegisterMap, memory: number): number => firstBase + 8 * memory;

/** The address of every memory behind a wrapper that has no registers. */
export const FIXED_BASE = { burst: 0x1000, dynamic: 0 } as const;

export const xilinxPort = (memory: number): string => `m${memory}_axi`;
export const namedPort = (memory: string): string => `m_axi_${memory}`;
