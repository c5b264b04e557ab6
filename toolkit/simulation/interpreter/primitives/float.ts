/** The ports and timing of the floating-point units. */
import { FloatFormat, type Rounding } from "./float-arithmetic.js";
import { computeOutput, type Model, markStored, onEdge, type PrimitiveInstance } from "./instance.js";
import { iterative, registered } from "./sequential.js";

const RESULT = ["out", "exceptionFlags"];

function formatOf({ parameter }: PrimitiveInstance): FloatFormat {
  return new FloatFormat(parameter("expWidth"), parameter("sigWidth"));
}

function rounding(mode: bigint, control: bigint): Rounding {
  return { mode, isTinyAfterRounding: control === 1n };
}

/** The outputs take the result at each edge with `go`, and `done` follows two such edges. */
function twoCycles(
  inputs: readonly string[],
  names: readonly string[],
  compute: (format: FloatFormat, operands: bigint[], instance: PrimitiveInstance) => readonly bigint[],
): Model {
  return (instance) => {
    const format = formatOf(instance);
    const [done, ...outputs] = registered(instance, "done", ...names);
    const [go, ...operands] = ["go", ...inputs].map(instance.port);
    const wasOn = instance.netlist.state(1);
    markStored(instance, outputs, "go");
    onEdge(instance, ["go"], (values) => {
      const isOn = values.isHigh(go);
      const results = isOn ? compute(format, operands.map(values.read), instance) : [];
      for (const [index, result] of results.entries()) values.write(outputs[index], result);
      values.write(done, isOn && values.isHigh(wasOn) ? 1n : 0n);
      values.write(wasOn, isOn ? 1n : 0n);
      return isOn;
    });
  };
}

const divider: Model = (instance) => {
  const format = formatOf(instance);
  const operands = ["left", "right", "sqrtOp", "roundingMode", "control"].map(instance.port);
  iterative(instance, RESULT, (values) => {
    const [left, right, isRoot, mode, control] = operands.map(values.read);
    const how = rounding(mode, control);
    return { edges: 32, lead: 1, results: isRoot ? format.squareRoot(left, how) : format.divide(left, right, how) };
  });
};

const fromInteger: Model = (instance) => {
  twoCycles([], [], () => [])(instance);
  const format = formatOf(instance);
  const [input, isSigned, out] = ["in", "signedIn", "out"].map(instance.port);
  computeOutput(instance, out, [input, isSigned], (values) => {
    const word = values.read(input);
    return format.fromInteger(values.isHigh(isSigned) ? BigInt.asIntN(input.width, word) : word);
  });
};

export const FLOATING_POINT = {
  "float-adder": twoCycles(
    ["left", "right", "subOp", "roundingMode", "control"],
    RESULT,
    (format, [left, right, subtracts, mode, control]) =>
      format.add(left, right, subtracts === 1n, rounding(mode, control)),
  ),
  "float-multiplier": twoCycles(
    ["left", "right", "roundingMode", "control"],
    RESULT,
    (format, [left, right, mode, control]) => format.multiply(left, right, rounding(mode, control)),
  ),
  "float-divider": divider,
  "float-comparator": twoCycles(
    ["left", "right", "signaling"],
    ["lt", "eq", "gt", "unordered", "exceptionFlags"],
    (format, [left, right, isSignaling]) => format.compare(left, right, isSignaling === 1n),
  ),
  "float-to-integer": twoCycles(["in", "signedOut"], ["out"], (format, [word, isSigned], { parameter }) => [
    format.toInteger(word, parameter("intWidth"), isSigned === 1n),
  ]),
  "integer-to-float": fromInteger,
};
