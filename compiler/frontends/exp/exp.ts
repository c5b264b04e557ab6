/** The components `exp`, `ln`, `fp_pow` and `fp_pow_full`, and a `main` that calls one of them. */
import type { Body, Builder, Component, Value, Word } from "../../builder/interface.js";
import { library } from "../../builder/library.js";
import { mapValues } from "../../ir/collections.js";
import type { Generator } from "../generator.js";
import { addExponential } from "./exponential.js";
import { FixedPoint, negatedIf } from "./fixed-point.js";
import { addLogarithm } from "./logarithm.js";

export interface ExpParameters {
  readonly degree: number;
  readonly width: number;
  readonly int_width: number;
  readonly is_signed: boolean;
  readonly base_is_e: boolean;
  /** Leaves `main` out, so that another program can import the rest. */
  readonly library?: boolean;
}

const [MOST_WIDTH, MOST_DEGREE] = [256, 128];

/** A component whose output `out` holds the result. `compute` gives its control, and the result that this leaves. */
function unit<Input extends string>(
  builder: Builder,
  { width }: FixedPoint,
  name: string,
  inputs: readonly Input[],
  compute: (owner: Component<Input, "out">) => readonly [Body, Value],
): Component<Input, "out"> {
  const widths = Object.fromEntries(inputs.map((input) => [input, width])) as Record<Input, number>;
  const owner = builder.component(name, { inputs: widths, outputs: { out: width } });
  const [body, value] = compute(owner);
  const result = owner.register("result", width);
  owner.control(body, owner.store(result, value, { static: true }));
  owner.set(owner.ports.out, result.out);
  return owner;
}

function exponential(builder: Builder, format: FixedPoint, degree: number): Component<"x", "out"> {
  return unit(builder, format, "exp", ["x"], (owner) => {
    const { x } = owner.ports;
    const size = owner.register("size", format.width + format.guard);
    const { body, result, overflows } = addExponential(owner, format, degree, size.out, format.signOf(x));
    return [
      [owner.store(size, format.working(owner, x), { static: true }), body],
      format.nearest(result, undefined, overflows),
    ];
  });
}

function logarithm(builder: Builder, format: FixedPoint): void {
  unit(builder, format, "ln", ["x"], (owner) => {
    const { body, size, isNegative } = addLogarithm(owner, format, format.working(owner, owner.ports.x));
    return [body, format.nearest(size.slice(size.width - 1, format.integer), isNegative)];
  });
}

/** By repeated squaring. A value that outgrows the format sticks at the largest that its register can hold. */
function wholePower(builder: Builder, format: FixedPoint): void {
  unit(builder, format, "fp_pow", ["base", "integer_exp"], (owner) => {
    const { base, integer_exp: count } = owner.ports;
    const { integer, precision } = format;
    const [width, wide] = [integer + 1 + precision, 2 * (integer + 1) + precision];
    const [product, square] = [owner.register("product", width), owner.register("square", width)];
    const rest = owner.register("rest", format.width);
    const start = owner.staticGroup("start", 1, (group) => {
      group.write(product, 1n << BigInt(precision));
      group.write(square, format.working(owner, base).resize(width));
      group.write(rest, count);
    });
    const step = owner.staticGroup("step", 3, (group) => {
      const isOver = group.during(2);
      for (const [register, when] of [
        [product, isOver.and(rest.out.slice(0))],
        [square, isOver],
      ] as const) {
        const multiplier = owner.cell("multiplier", library.std_fp_mult_pipe(wide, wide - precision, precision));
        group.set(multiplier, { left: register.out.resize(wide), right: square.out.resize(wide), go: 1 });
        group.write(
          register,
          multiplier.out
            .slice(wide - 1, width)
            .eq(0)
            .select(multiplier.out.resize(width), -1),
          when,
        );
      }
      group.write(rest, rest.out.shr(1), isOver);
    });
    return [
      [start, owner.while(rest.out.ne(0), step)],
      format.nearest(product.out, format.signOf(base)?.and(count.slice(0))),
    ];
  });
}

/** e^(x ln |b|), negated if b is negative. */
function anyPower(builder: Builder, format: FixedPoint, degree: number): Component<"base" | "exp_value", "out"> {
  return unit(builder, format, "fp_pow_full", ["base", "exp_value"], (owner) => {
    const { base, exp_value: x } = owner.ports;
    const ln = addLogarithm(owner, format, format.working(owner, base));
    const width = format.width + ln.size.width;
    const scale = owner.cell("scale", library.std_mult_pipe(width));
    const operands = { left: negatedIf(format.signOf(x), x).resize(width), right: ln.size.resize(width) };
    const isNegative = owner.wire("negative", format.signOf(x)?.xor(ln.isNegative) ?? ln.isNegative);
    // The product has `format.width` more fraction bits than a working value.
    const { body, result, overflows } = addExponential(
      owner,
      format,
      degree,
      scale.out.slice(width - 1, format.width),
      isNegative,
    );
    return [
      [ln.body, owner.invoke(scale, operands, { static: true }), body],
      format.nearest(result, format.signOf(base), overflows),
    ];
  });
}

export const exp: Generator<ExpParameters> = {
  name: "exp",
  summary: "exp, ln and pow in fixed point",
  parameters: {
    degree: { flags: ["-d", "--degree"], kind: "number", meaning: "the degree of the series, a power of two" },
    width: { flags: ["-w", "--width"], kind: "number", meaning: "the bits of a number" },
    int_width: { flags: ["-i", "--int_width"], kind: "number", meaning: "those above the point, the sign included" },
    is_signed: { flags: ["-s", "--is_signed"], kind: "truth", meaning: "whether numbers are signed" },
    base_is_e: { flags: ["-e", "--base_is_e"], kind: "truth", meaning: "whether main computes e^x, and not b^x" },
    library: {
      flags: ["--library"],
      kind: "switch",
      meaning: "leave main out, for another program to import",
      isOptional: true,
    },
  },
  build(builder, parameters) {
    const degree = parameters.powerOfTwo("degree", 1, MOST_DEGREE);
    const width = parameters.integer("width", 2, MOST_WIDTH);
    const format = new FixedPoint(width, parameters.integer("int_width", 0, width), parameters.truth("is_signed"));
    const [baseIsE, isLibrary] = [parameters.truth("base_is_e"), parameters.truth("library", false)];

    const ofE = exponential(builder, format, degree);
    logarithm(builder, format);
    wholePower(builder, format);
    const ofAnyBase = anyPower(builder, format, degree);
    const main = builder.component("main");
    const word = (name: string): Word => main.memory(name, width, [1], { external: true }).at(0);
    const [x, ret] = [word("x"), word("ret")];
    if (baseIsE) {
      const power = main.cell("power", ofE);
      main.control(main.invoke(power, { x }), main.store(ret, power.out, { static: true }));
    } else {
      const power = main.cell("power", ofAnyBase);
      main.control(main.invoke(power, { base: word("b"), exp_value: x }), main.store(ret, power.out, { static: true }));
    }
    const program = builder.build();
    if (!isLibrary) return program;
    return {
      ...program,
      components: mapValues(program.components, (each) => (each.name === main.name ? undefined : each)),
    };
  },
};
