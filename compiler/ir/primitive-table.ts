/**
 * What each primitive of the library does, beyond what its signature says. No other file tests a primitive's name: a
 * program may use the name for something else, so the loader decides which definitions get an entry.
 */
import type { PrimitiveModel } from "./primitive-model.js";

/** A primitive with no entry, or an entry that leaves a trait out, is judged by its attributes. */
export interface Traits {
  /** The inputs that reach each output within a cycle, where the signature does not show them. */
  readonly paths?: Readonly<Record<string, readonly string[]>>;
  /** Outputs that keep their values while the cell is idle, though they are not marked `@stable`. */
  readonly holds?: readonly string[];
  /** The cycles from `go` to `done`, where that is not the declared interval. */
  readonly responseTime?: number;
  /** It holds nothing from one cycle to the next, though it is not declared `comb`. */
  readonly isStateless?: boolean;
  /** One cycle of `go` starts it, and it then works until `done` whatever `go` does. */
  readonly runsOn?: boolean;
  /** Holding `go` through the `done` cycle, with the same inputs, changes no result. */
  readonly isRepeatable?: boolean;
  /** It costs no more than the multiplexers that sharing it would need. */
  readonly isCheap?: boolean;
  /** Picoseconds for its longest path, and more for each bit of its first parameter. docs/primitives.md has the method. */
  readonly delay?: readonly [base: number, perBit: number];
  /** The parameters are the word's width, and then the size of each dimension. */
  readonly dimensions?: number;
  /** The place of the three parameters that give a floating-point format: its exponent, significand and whole widths. */
  readonly floatFormatAt?: number;
  /** The path of its Verilog, where that is not beside the file that declares it and named alike. */
  readonly verilogFile?: string;
}

const CHEAP = { isCheap: true };
const GATE: Traits = { ...CHEAP, delay: [240, 0] };
const CARRY: Traits = { ...CHEAP, delay: [870, 28] };
const COMPARE: Traits = { ...CHEAP, delay: [1070, 15] };
const SHIFT: Traits = { ...CHEAP, delay: [1015, 59] };
const PRODUCT: Traits = { delay: [1435, 114] };
const QUOTIENT: Traits = { delay: [0, 1600] };
const REGISTER = { isRepeatable: true };
/** They declare three cycles and answer in two. */
const MULTIPLIER = { ...PRODUCT, responseTime: 2, isRepeatable: true };
const ITERATIVE = { runsOn: true, isRepeatable: true };
const floating = (holds: readonly string[], floatFormatAt = 0): Traits => ({
  holds,
  floatFormatAt,
  isRepeatable: true,
  verilogFile: "primitives/float/units.sv",
});
const FLOAT_RESULT = floating(["out", "exceptionFlags"]);
const memory = (dimensions: number): Traits => ({ dimensions, isRepeatable: true, delay: [1200, 0] });

/** For each file under primitives/, the operation and the traits of each primitive in it. */
const FILES = {
  compile: {
    undef: ["undefined", { isStateless: true, holds: ["out"] }],
    std_const: ["constant", CHEAP],
    std_wire: ["wire", CHEAP],
    std_add: ["add", CARRY],
    std_lsh: ["shift-left", SHIFT],
    std_reg: ["register", REGISTER],
    init_one_reg: ["register-from-one", REGISTER],
  },
  core: {
    std_slice: ["slice", CHEAP],
    std_pad: ["pad", CHEAP],
    std_cat: ["concatenate", CHEAP],
    std_bit_slice: ["bit-slice", CHEAP],
    std_not: ["not", GATE],
    std_and: ["and", GATE],
    std_or: ["or", GATE],
    std_xor: ["xor", GATE],
    std_sub: ["subtract", CARRY],
    std_rsh: ["shift-right", SHIFT],
    std_gt: ["gt", COMPARE],
    std_lt: ["lt", COMPARE],
    std_eq: ["eq", COMPARE],
    std_neq: ["neq", COMPARE],
    std_ge: ["ge", COMPARE],
    std_le: ["le", COMPARE],
    std_mux: ["select", GATE],
    std_skid_buffer: ["skid-buffer", { paths: { out: ["in"], o_valid: ["i_valid"] } }],
    std_bypass_reg: ["bypass-register", { ...REGISTER, paths: { out: ["in", "write_en"] } }],
  },
  binary_operators: {
    std_sadd: ["add", CARRY],
    std_fp_add: ["add", CARRY],
    std_fp_sadd: ["add", CARRY],
    std_ssub: ["subtract", CARRY],
    std_fp_sub: ["subtract", CARRY],
    std_fp_ssub: ["subtract", CARRY],
    std_slsh: ["shift-left", SHIFT],
    std_srsh: ["signed-shift-right", SHIFT],
    std_seq: ["eq", COMPARE],
    std_sneq: ["neq", COMPARE],
    std_fp_gt: ["gt", COMPARE],
    std_sgt: ["signed-gt", COMPARE],
    std_fp_sgt: ["signed-gt", COMPARE],
    std_slt: ["signed-lt", COMPARE],
    std_fp_slt: ["signed-lt", COMPARE],
    std_sge: ["signed-ge", COMPARE],
    std_sle: ["signed-le", COMPARE],
    std_signext: ["sign-extend", CHEAP],
    std_const_mult: ["scale", { ...CHEAP, ...PRODUCT }],
    std_mult_pipe: ["multiplier", MULTIPLIER],
    std_fp_mult_pipe: ["multiplier", MULTIPLIER],
    std_smult_pipe: ["signed-multiplier", MULTIPLIER],
    std_fp_smult_pipe: ["signed-multiplier", MULTIPLIER],
    std_div_pipe: ["divider", ITERATIVE],
    std_fp_div_pipe: ["divider", ITERATIVE],
    std_sdiv_pipe: ["signed-divider", { ...ITERATIVE, holds: ["out_quotient", "out_remainder"] }],
    std_fp_sdiv_pipe: ["signed-divider", ITERATIVE],
  },
  math: {
    sqrt: ["square-root", ITERATIVE],
    fp_sqrt: ["square-root", ITERATIVE],
  },
  pipelined: {
    pipelined_mult: ["pipelined-multiplier", PRODUCT],
    pipelined_fp_smult: ["signed-pipelined-multiplier", PRODUCT],
  },
  stallable: { stallable_mult: ["stallable-multiplier", PRODUCT] },
  sync: { std_sync_reg: ["channel", {}] },
  float: { std_float_const: ["float-constant", CHEAP] },
  "float/addFN": { std_addFN: ["float-adder", FLOAT_RESULT] },
  "float/mulFN": { std_mulFN: ["float-multiplier", FLOAT_RESULT] },
  "float/divSqrtFN": { std_divSqrtFN: ["float-divider", { ...FLOAT_RESULT, runsOn: true }] },
  "float/compareFN": {
    std_compareFN: ["float-comparator", floating(["lt", "eq", "gt", "unordered", "exceptionFlags"])],
  },
  "float/fpToInt": { std_fpToInt: ["float-to-integer", floating(["out"])] },
  "float/intToFp": {
    std_intToFp: ["integer-to-float", { ...floating(["out"], 1), paths: { out: ["in", "signedIn"] } }],
  },
  unsynthesizable: {
    std_unsyn_mult: ["multiply", PRODUCT],
    std_unsyn_smult: ["multiply", PRODUCT],
    std_unsyn_div: ["divide", QUOTIENT],
    std_unsyn_sdiv: ["signed-divide", QUOTIENT],
    std_unsyn_mod: ["remainder", QUOTIENT],
    std_unsyn_smod: ["signed-remainder", QUOTIENT],
  },
  "memories/comb": {
    comb_mem_d1: ["combinational-memory", memory(1)],
    comb_mem_d2: ["combinational-memory", memory(2)],
    comb_mem_d3: ["combinational-memory", memory(3)],
    comb_mem_d4: ["combinational-memory", memory(4)],
  },
  "memories/seq": {
    seq_mem_d1: ["sequential-memory", memory(1)],
    seq_mem_d2: ["sequential-memory", memory(2)],
    seq_mem_d3: ["sequential-memory", memory(3)],
    seq_mem_d4: ["sequential-memory", memory(4)],
  },
  "memories/dyn": {
    dyn_mem_d1: ["sequential-memory", memory(1)],
    dyn_mem_d2: ["sequential-memory", memory(2)],
    dyn_mem_d3: ["sequential-memory", memory(3)],
    dyn_mem_d4: ["sequential-memory", memory(4)],
  },
} as const satisfies Record<string, Record<string, readonly [string, Traits]>>;

type RowsOf<File> = File extends unknown ? File[keyof File] : never;

/** What a primitive computes. Primitives that differ only in name or in parameters have the same one. */
export type Operation = RowsOf<(typeof FILES)[keyof typeof FILES]>[0];

export interface PrimitiveEntry extends Traits {
  readonly name: string;
  /** Only the library's entries have an operation, and only a plugin's have a model. */
  readonly operation?: Operation;
  readonly model?: PrimitiveModel;
}

export interface LibraryEntry extends PrimitiveEntry {
  readonly operation: Operation;
  /** The path that imports it. */
  readonly file: string;
}

export const LIBRARY: ReadonlyMap<string, LibraryEntry> = new Map(
  Object.entries<Record<string, readonly [Operation, Traits]>>(FILES).flatMap(([stem, rows]) =>
    Object.entries(rows).map(([name, [operation, traits]]): [string, LibraryEntry] => [
      name,
      { name, operation, file: `primitives/${stem}.futil`, ...traits },
    ]),
  ),
);

const PLAINEST = new Map([...LIBRARY.values()].reverse().map((entry) => [entry.operation, entry]));

/** The primitive that passes build with for an operation: the first in the table. */
export function libraryEntryFor(operation: Operation): LibraryEntry {
  return PLAINEST.get(operation) as LibraryEntry;
}

/**
 * Calyx's own library writes these primitives inline, so in a printed program only the Verilog shows whose they are.
 * Each is the statement without its spaces or, for a longer text, the digest of that.
 */
export const INLINE_BODIES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    undef: "assignout='x;",
    std_const: "assignout=VALUE;",
    std_wire: "assignout=in;",
    std_add: "assignout=left+right;",
    std_lsh: "assignout=left<<right;",
    std_reg: "40d6086ae15ab7ed",
    init_one_reg: "37af32e2920fed88",
    std_const_mult: "assignout=in*VALUE;",
    std_unsyn_mult: "assignout=left*right;",
    std_unsyn_div: "assignout=left/right;",
    std_unsyn_mod: "assignout=left%right;",
    std_unsyn_smult: "assignout=$signed(left)*$signed(right);",
    std_unsyn_sdiv: "assignout=$signed(left)/$signed(right);",
    std_unsyn_smod: "assignout=$signed(left)%$signed(right);",
  }),
);
