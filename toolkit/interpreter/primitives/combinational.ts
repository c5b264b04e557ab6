import { fitBig, fitNarrow } from "../netlist.js";
import type { Model, PrimitiveInstance } from "./instance.js";

/** Builds JavaScript from the operands' code. `big` works on bigints; `narrow` on numbers, when every port is narrow. */
type Formula = (operands: string[], width: number, instance: PrimitiveInstance) => string;

function model(inputs: readonly string[], big: Formula, narrow?: Formula): Model {
  return (instance) => {
    const out = instance.port("out");
    const operands = inputs.map((name) => instance.port(name));
    const { width } = operands[0];
    const isNarrow = !out.isWide && !operands.some((operand) => operand.isWide);
    out.operands = () => operands;
    out.formula = (read) =>
      narrow && isNarrow
        ? fitNarrow(
            out,
            narrow(
              operands.map((operand) => read.value(operand)),
              width,
              instance,
            ),
          )
        : fitBig(
            out,
            big(
              operands.map((operand) => read.big(operand)),
              width,
              instance,
            ),
          );
  };
}

const PAIR = ["left", "right"];

const signedBig = (value: string, width: number): string => `BigInt.asIntN(${width},${value})`;
const signedNarrow = (value: string, width: number): string => `(${value}<<${32 - width}>>${32 - width})`;

function operator(symbol: string): Model {
  const formula: Formula = ([left, right]) => `${left}${symbol}${right}`;
  return model(PAIR, formula, formula);
}

function comparison(symbol: string, isSigned = false): Model {
  const compare = (operands: string[], one: string, zero: string): string => `${operands.join(symbol)}?${one}:${zero}`;
  return model(
    PAIR,
    (operands, width) => compare(isSigned ? operands.map((each) => signedBig(each, width)) : operands, "1n", "0n"),
    (operands, width) => compare(isSigned ? operands.map((each) => signedNarrow(each, width)) : operands, "1", "0"),
  );
}

function shift(symbol: "<<" | ">>"): Model {
  return model(
    PAIR,
    ([left, right], width) => `${right}>=${width}n?0n:${left}${symbol}${right}`,
    ([left, right], width) => `${right}>=${width}?0:${left}${symbol === ">>" ? ">>>" : symbol}${right}`,
  );
}

/** Division by zero is undefined in hardware; here it gives zero. */
function division(symbol: "/" | "%", isSigned: boolean): Model {
  return model(
    PAIR,
    (operands, width) =>
      `${operands[1]}===0n?0n:${(isSigned ? operands.map((each) => signedBig(each, width)) : operands).join(symbol)}`,
  );
}

const resize = model(
  ["in"],
  ([value]) => value,
  ([value]) => value,
);
const multiply = model(
  PAIR,
  ([left, right]) => `${left}*${right}`,
  ([left, right]) => `Math.imul(${left},${right})`,
);

const constant: Model = ({ port, parameter }) => {
  port("out").constant = BigInt.asUintN(port("out").width, parameter("VALUE"));
};

const wire: Model = ({ port }) => {
  port("out").alias = port("in");
};

const multiplexer: Model = ({ port }) => {
  const [out, cond, whenTrue, whenFalse] = ["out", "cond", "tru", "fal"].map(port);
  out.formula = (read) => `${read.value(cond)}?${read.value(whenTrue)}:${read.value(whenFalse)}`;
  out.operands = (read) => [cond, read(cond) ? whenTrue : whenFalse];
};

const bitSlice = model(["in"], ([value], _, { parameter }) => {
  const start = parameter("START_IDX");
  const length = parameter("END_IDX") - start + 1n;
  return `BigInt.asUintN(${length > 0n ? length : 0n},${value}>>${start}n)`;
});

/** The library's combinational primitives; each key lists the names that share a model. */
export const COMBINATIONAL: Readonly<Record<string, Model>> = {
  "undef std_const std_float_const": constant,
  std_wire: wire,
  std_mux: multiplexer,
  "std_add std_sadd std_fp_add std_fp_sadd": operator("+"),
  "std_sub std_ssub std_fp_sub std_fp_ssub": operator("-"),
  std_and: operator("&"),
  std_or: operator("|"),
  std_xor: operator("^"),
  std_not: model(
    ["in"],
    ([value]) => `~${value}`,
    ([value]) => `~${value}`,
  ),
  "std_lsh std_slsh": shift("<<"),
  std_rsh: shift(">>"),
  std_srsh: model(
    PAIR,
    ([left, right], width) => `${signedBig(left, width)}>>(${right}>${width}n?${width}n:${right})`,
    ([left, right], width) => `${signedNarrow(left, width)}>>Math.min(${right},31)`,
  ),
  "std_eq std_seq": comparison("==="),
  "std_neq std_sneq": comparison("!=="),
  "std_gt std_fp_gt": comparison(">"),
  std_lt: comparison("<"),
  std_ge: comparison(">="),
  std_le: comparison("<="),
  "std_sgt std_fp_sgt": comparison(">", true),
  "std_slt std_fp_slt": comparison("<", true),
  std_sge: comparison(">=", true),
  std_sle: comparison("<=", true),
  "std_slice std_pad": resize,
  std_signext: model(
    ["in"],
    ([value], width) => signedBig(value, width),
    ([value], width) => signedNarrow(value, width),
  ),
  std_cat: model(PAIR, ([left, right], _, { port }) => `${left}<<${port("right").width}n|${right}`),
  std_bit_slice: bitSlice,
  std_const_mult: model(["in"], ([value], _, { parameter }) => `${value}*${parameter("VALUE")}n`),
  "std_unsyn_mult std_unsyn_smult": multiply,
  std_unsyn_div: division("/", false),
  std_unsyn_mod: division("%", false),
  std_unsyn_sdiv: division("/", true),
  std_unsyn_smod: division("%", true),
};
