import type { Operation } from "../../../compiler/ir/primitive-table.js";

const compares = (relation: string, as = "unsigned"): string =>
  `\`out\` is 1 if \`left\` is ${relation} \`right\`, as ${as} numbers.`;
const REGISTER = "A clock edge with `write_en` stores `in`. `done` is high in the next cycle.";
const multiplier = (sign: string): string =>
  `Multiplies ${sign} numbers. Hold \`go\` until \`done\`, when \`out\` has the product of \`left\` and \`right\`.`;
const divider = (sign: string): string =>
  `Divides \`left\` by \`right\`, as ${sign} numbers. \`go\` starts it, and \`out_quotient\` and \`out_remainder\` hold from \`done\` until the next start.`;
const PIPELINE = "Takes `left` and `right` at every clock edge, and has their product on `out` four edges later.";
const float = (result: string): string => `An IEEE-754 unit that gives ${result}. Hold \`go\` until \`done\`.`;

/** Each operation of the library's table in words. docs/primitives.md has the details. */
export const BEHAVIOURS: Readonly<Record<Operation, string>> = {
  undefined: "Every bit of `out` is unknown.",
  constant: "`out` is `VALUE`.",
  "float-constant": "`out` is the IEEE-754 bit pattern of the number given. Give 0 for `REP`.",
  wire: "`out` is `in`, within the cycle.",
  add: "`out` is `left + right`, wrapped to the width.",
  subtract: "`out` is `left - right`, wrapped to the width.",
  scale: "`out` is `in * VALUE`, wrapped to the width.",
  multiply: "`out` is `left * right`, within the cycle and wrapped to the width.",
  divide: "`out` is `left / right`, within the cycle.",
  "signed-divide": "`out` is the signed quotient `left / right`, rounded toward zero, within the cycle.",
  remainder: "`out` is the remainder of `left / right`, within the cycle.",
  "signed-remainder": "`out` is the remainder of `left / right`, with the sign of `left`, within the cycle.",
  "shift-left": "`out` is `left` shifted left by `right` bits.",
  "shift-right": "`out` is `left` shifted right by `right` bits, with zeros shifted in.",
  "signed-shift-right": "`out` is `left` shifted right by `right` bits, with its sign shifted in.",
  slice: "`out` is the low bits of `in`.",
  "bit-slice": "`out` is bits `END_IDX` down to `START_IDX` of `in`, both included.",
  pad: "`out` is `in`, extended with zeros.",
  "sign-extend": "`out` is `in`, extended with copies of its sign bit.",
  concatenate: "`out` has `left` in its high bits and `right` in its low bits.",
  not: "`out` is `in` with each bit inverted.",
  and: "`out` is the bitwise and of `left` and `right`.",
  or: "`out` is the bitwise or of `left` and `right`.",
  xor: "`out` is the bitwise exclusive or of `left` and `right`.",
  eq: "`out` is 1 if `left` equals `right`.",
  neq: "`out` is 1 if `left` differs from `right`.",
  gt: compares("greater than"),
  lt: compares("less than"),
  ge: compares("at least"),
  le: compares("at most"),
  "signed-gt": compares("greater than", "signed"),
  "signed-lt": compares("less than", "signed"),
  "signed-ge": compares("at least", "signed"),
  "signed-le": compares("at most", "signed"),
  select: "`out` is `tru` if `cond` is 1, and `fal` otherwise.",
  register: `A register. ${REGISTER}`,
  "register-from-one": `A register that resets to 1. ${REGISTER}`,
  "bypass-register": `A register whose \`out\` is \`in\` while \`write_en\` is high. ${REGISTER}`,
  "skid-buffer": "Passes `in` to `out`, and stores one word if `i_valid` is high while `i_ready` is low.",
  channel:
    "Holds one word between two writers and two readers. A write waits until it is empty, and a read until it is full.",
  multiplier: multiplier("unsigned"),
  "signed-multiplier": multiplier("signed"),
  "pipelined-multiplier": PIPELINE,
  "signed-pipelined-multiplier": `${PIPELINE} The numbers are signed.`,
  "stallable-multiplier": `${PIPELINE} An edge with \`stall\` changes nothing.`,
  divider: divider("unsigned"),
  "signed-divider": divider("signed"),
  "square-root": "`go` starts it, and from `done` on, `out` is the square root of `in`, rounded down.",
  "float-adder": float("`left + right`, or `left - right` if `subOp` is 1"),
  "float-multiplier": float("`left * right`"),
  "float-divider": float("`left / right`, or the root of `left` if `sqrtOp` is 1"),
  "float-comparator": float("exactly one of `lt`, `eq`, `gt` and `unordered`"),
  "float-to-integer": float("`in` as an integer, rounded toward zero"),
  "integer-to-float": float("the number nearest to the integer `in`"),
  "combinational-memory":
    "A memory whose `read_data` is the addressed word within the cycle. A clock edge with `write_en` stores `write_data`, and `done` is high in the next cycle.",
  "sequential-memory":
    "A memory that acts at a clock edge with `content_en`: it stores `write_data` if `write_en` is high, and otherwise loads `read_data`. `done` follows.",
};
