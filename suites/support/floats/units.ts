/** The floating-point units as functions of their inputs, and the inputs to try. */
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { type Format, Judge, MODES } from "./judge.js";

export type Ports = Readonly<Record<string, bigint>>;

export interface Unit {
  readonly primitive: string;
  readonly parameters: readonly number[];
  readonly latency: number;
  /** The width of each operand. */
  readonly operands: Readonly<Record<string, number>>;
  /** The values of each other input. */
  readonly settings: Readonly<Record<string, readonly bigint[]>>;
  drawOperands(random: Random): Ports;
  judge(inputs: Ports): Ports;
}

const BIT = [0n, 1n];
const ROUNDING = { roundingMode: Object.values(MODES), control: BIT };

/** Runs of ones and zeros make the carries and the ties that even bits seldom do. */
function edgyBits(random: Random, width: number): bigint {
  const run = (): bigint => (1n << BigInt(random.between(0, width))) - 1n;
  switch (random.between(0, 5)) {
    case 0:
      return BigInt.asUintN(width, BigInt(random.between(-2, 2)));
    case 1:
      return run() ^ run() ^ BigInt(random.between(0, 1));
    case 2:
      return random.bits(width) & ~run();
    case 3:
      return random.bits(width) & run();
    default:
      return random.bits(width);
  }
}

/** A word whose exponent is at an end of the range, near one of `near`, or anywhere. */
function edgyFloat(random: Random, [exponent, significand]: Format, near: readonly number[]): bigint {
  const spread = random.pick([1, 1, significand + 3]);
  const centre = random.pick([0, ...near, ...near, random.between(0, 2 ** exponent)]);
  const field = BigInt.asUintN(exponent, BigInt(centre + random.between(-spread, spread)));
  return (
    (((random.bits(1) << BigInt(exponent)) | field) << BigInt(significand - 1)) | edgyBits(random, significand - 1)
  );
}

export function unitsFor(format: Format, intWidth: number): Unit[] {
  const judge = new Judge(format);
  const width = format[0] + format[1];
  const bias = 2 ** (format[0] - 1) - 1;
  /** `partners` gives the exponents that make a left one cancel, overflow or underflow. */
  const binary = (primitive: string, partners: (exponent: number) => number[]) => ({
    primitive,
    parameters: [...format, width],
    latency: 2,
    operands: { left: width, right: width },
    drawOperands(random: Random): Ports {
      const beside = (word: bigint): bigint =>
        BigInt.asUintN(width, word + random.bits(1) * judge.sign + BigInt(random.between(-2, 2)));
      // Only such pairs round into the normal range, or out of it, by their last bit.
      const ends = [1n << BigInt(format[1] - 1), judge.infinity];
      if (random.chance(0.15)) return { left: beside(random.pick(ends)), right: beside(judge.oneWord) };
      const left = edgyFloat(random, format, [bias]);
      const exponent = Number((left % judge.sign) >> BigInt(format[1] - 1));
      return { left, right: random.chance(0.1) ? beside(left) : edgyFloat(random, format, partners(exponent)) };
    },
  });
  return [
    {
      ...binary("std_addFN", (exponent) => [exponent]),
      settings: { subOp: BIT, ...ROUNDING },
      judge: (it) => ({ ...judge.add(it.left, it.right, it.subOp, it.roundingMode, it.control) }),
    },
    {
      ...binary("std_mulFN", (exponent) => [bias - exponent, 3 * bias - exponent]),
      settings: ROUNDING,
      judge: (it) => ({ ...judge.multiply(it.left, it.right, it.roundingMode, it.control) }),
    },
    {
      ...binary("std_divSqrtFN", (exponent) => [exponent + bias, exponent - bias]),
      latency: 32,
      settings: { sqrtOp: BIT, ...ROUNDING },
      judge: ({ left, right, sqrtOp, roundingMode, control }) => ({
        ...(sqrtOp ? judge.squareRoot(left, roundingMode, control) : judge.divide(left, right, roundingMode, control)),
      }),
    },
    {
      ...binary("std_compareFN", (exponent) => [exponent]),
      settings: { signaling: BIT },
      judge: (it) => judge.compare(it.left, it.right, it.signaling),
    },
    {
      primitive: "std_fpToInt",
      parameters: [...format, width, intWidth],
      latency: 2,
      operands: { in: width },
      settings: { signedOut: BIT },
      drawOperands: (random) => ({ in: edgyFloat(random, format, [bias, bias + intWidth - 1]) }),
      judge: (it) => ({ out: judge.toInteger(it.in, intWidth, it.signedOut) }),
    },
    {
      primitive: "std_intToFp",
      parameters: [intWidth, ...format, width],
      latency: 2,
      operands: { in: intWidth },
      settings: { signedIn: BIT },
      drawOperands: (random) => ({ in: edgyBits(random, intWidth) }),
      judge: (it) => ({ out: judge.fromInteger(it.in, intWidth, it.signedIn) }),
    },
  ];
}

export function drawInputs(unit: Unit, random: Random): Ports {
  const settings = Object.entries(unit.settings).map(([name, values]) => [name, random.pick(values)]);
  return { ...unit.drawOperands(random), ...Object.fromEntries(settings) };
}

/** Every operand with every setting, or every `stride`th of those. */
export function* everyInput({ operands, settings }: Unit, stride = 1): Generator<Ports> {
  const wholeRange = (width: number): bigint[] => Array.from({ length: 2 ** width }, (_, word) => BigInt(word));
  const axes = [
    ...Object.entries(operands).map(([name, width]) => [name, wholeRange(width)] as const),
    ...Object.entries(settings),
  ];
  const count = axes.reduce((product, [, values]) => product * values.length, 1);
  for (let index = 0; index < count; index += stride) {
    const inputs: Record<string, bigint> = {};
    let rest = index;
    for (const [name, values] of axes) {
      inputs[name] = values[rest % values.length];
      rest = Math.floor(rest / values.length);
    }
    yield inputs;
  }
}
