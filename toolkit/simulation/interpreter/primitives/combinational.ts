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
        ? fitNarrow(out, narrow(operands.map(read.value), width, instance))
        : fitBig(out, big(operands.map(read.big), width, instance));
  };
}

const PAIR = ["left", "right"];

const signedBig = (value: string, width: number): string => `BigInt.asIntN(${width},${value})`;
const signedNarrow = (value: string, width: number): string => `(${value}<<${32 - width}>>${32 - width})`;

/** An operation that is written the same way for numbers and for bigints. */
function uniform(inputs: readonly string[], formula: Formula): Model {
  return model(inputs, formula, formula);
}

function operator(symbol: string): Model {
  return uniform(PAIR, (operands) => operands.join(symbol));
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

const resize = uniform(["in"], ([value]) => value);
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

export const COMBINATIONAL = {
  undefined: constant,
  "float-constant": constant,
  constant,
  wire,
  select: multiplexer,
  add: operator("+"),
  subtract: operator("-"),
  and: operator("&"),
  or: operator("|"),
  xor: operator("^"),
  not: uniform(["in"], ([value]) => `~${value}`),
  "shift-left": shift("<<"),
  "shift-right": shift(">>"),
  "signed-shift-right": model(
    PAIR,
    ([left, right], width) => `${signedBig(left, width)}>>(${right}>${width}n?${width}n:${right})`,
    ([left, right], width) => `${signedNarrow(left, width)}>>(${right}>31?31:${right})`,
  ),
  eq: comparison("==="),
  neq: comparison("!=="),
  gt: comparison(">"),
  lt: comparison("<"),
  ge: comparison(">="),
  le: comparison("<="),
  "signed-gt": comparison(">", true),
  "signed-lt": comparison("<", true),
  "signed-ge": comparison(">=", true),
  "signed-le": comparison("<=", true),
  pad: resize,
  slice: resize,
  "sign-extend": model(
    ["in"],
    ([value], width) => signedBig(value, width),
    ([value], width) => signedNarrow(value, width),
  ),
  concatenate: model(PAIR, ([left, right], _, { port }) => `${left}<<${port("right").width}n|${right}`),
  "bit-slice": bitSlice,
  scale: model(["in"], ([value], _, { parameter }) => `${value}*${parameter("VALUE")}n`),
  multiply,
  divide: division("/", false),
  remainder: division("%", false),
  "signed-divide": division("/", true),
  "signed-remainder": division("%", true),
};
