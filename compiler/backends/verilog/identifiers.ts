import { digest, RESERVED_CELL_NAMES } from "../../ir/names.js";

/** The keywords that later standards added, and the words that Icarus and Verilator reserve besides. */
const LATER_KEYWORDS =
  `cell config design endconfig incdir include instance liblist library use uwire accept_on alias always_comb always_ff
  always_latch assert assume before bind bins binsof bit break byte chandle checker class clocking const constraint context
  continue cover covergroup coverpoint cross dist do endchecker endclass endclocking endgroup endinterface endpackage
  endprogram endproperty endsequence enum eventually expect export extends final first_match foreach forkjoin global iff
  ignore_bins illegal_bins implements implies inside int interconnect interface intersect join_any join_none let local
  logic longint matches modport nettype new nexttime null package packed priority program property protected pure rand
  randc randcase randsequence reject_on restrict return s_always s_eventually s_nexttime s_until s_until_with sequence
  shortint shortreal soft solve string strong struct super sync_accept_on sync_reject_on tagged this throughout
  timeprecision timeunit type typedef union unique unique0 until until_with untyped var virtual void wait_order weak
  wildcard within bool wone wreal mailbox process semaphore`.split(/\s+/);

export const KEYWORDS: ReadonlySet<string> = new Set([...LATER_KEYWORDS, ...RESERVED_CELL_NAMES]);

/** Whether a name has one of the characters that Calyx allows and Verilog does not. */
function hasForeignCharacter(name: string): boolean {
  return name.includes("-") || name.includes("'");
}

export function withoutForeignCharacters(name: string): string {
  return hasForeignCharacter(name) ? name.replace(/['-]/g, "_") : name;
}

/** Icarus's scanner takes no word of 16 KiB. */
const LONGEST_NAME = 16_000;

/** A file's name has at most 255 bytes, of which the extension takes four. */
const LONGEST_FILE_STEM = 251;

/** The start of a name, and its FNV-1a hash. No Calyx name has a `$`, so this is never one of them. */
function abbreviated(name: string): string {
  return `${name.slice(0, 64)}$${digest(name)}`;
}

export function shortened(name: string): string {
  return name.length > LONGEST_NAME ? abbreviated(name) : name;
}

/** What stands in the Verilog for a name that cannot. */
export function substitute(name: string): string {
  return name.length > LONGEST_NAME ? abbreviated(name) : `${name}$`;
}

/** The name, less its extension, of the files that a memory is loaded from and saved to. */
export function memoryFileStem(name: string): string {
  return name.length > LONGEST_FILE_STEM ? abbreviated(name) : name;
}

/** A name that the outside world sees, unchanged: escaped if Verilog would read it as something else. */
export function identifier(name: string): string {
  return KEYWORDS.has(name) || hasForeignCharacter(name) ? `\\${name} ` : name;
}

/** `width` is a number of bits, or a parameter as it is written. */
export function range(width: number | string): string {
  if (typeof width === "string") return `[${width}-1:0] `;
  return width === 1 ? "" : `[${width - 1}:0] `;
}

/** Longer digit strings than this overflow Icarus's scanner. */
const WIDEST_LITERAL = 4096;

const LEAST_IN_HEX = 2n ** 64n;

export function sizedLiteral(width: number, value: bigint): string {
  if (value < LEAST_IN_HEX) return `${width}'d${value}`;
  if (width <= WIDEST_LITERAL) return `${width}'h${value.toString(16)}`;
  return `{${sizedLiteral(width - WIDEST_LITERAL, value >> BigInt(WIDEST_LITERAL))},\n${sizedLiteral(WIDEST_LITERAL, BigInt.asUintN(WIDEST_LITERAL, value))}}`;
}
