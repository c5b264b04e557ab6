/**
 * e^x for |x| = n + f: the series on f by Horner's rule, its reciprocal if x is negative, and then a product with e^n or
 * e^-n. Only a few such powers lie within any format, so they come from a table. One multiplier does all the work.
 */
import type { Body, ComponentBuilder, Value } from "../../builder/interface.js";
import { library } from "../../builder/library.js";
import { bitsFor } from "../../ir/atoms.js";
import { powerOfE, seriesCoefficients } from "./constants.js";
import type { FixedPoint } from "./fixed-point.js";

/** With `go` held, a multiplier is a pipeline of this many stages. */
const PRODUCT_CYCLES = 2;

export interface Exponential {
  readonly body: Body;
  /** A working value, which is there once `body` has run. */
  readonly result: Value;
  readonly overflows: Value;
}

/** `size` is |x| as a working value. It and `isNegative` must hold until the result has been used. */
export function addExponential(
  owner: ComponentBuilder,
  format: FixedPoint,
  degree: number,
  size: Value,
  isNegative?: Value,
): Exponential {
  const { precision, integer } = format;
  const width = integer + 2 + precision;
  const rising = Math.floor(integer * Math.LN2) + 1;
  const falling = Math.ceil((format.fraction + 2) * Math.LN2);
  const top = Math.max(size.width, precision + bitsFor(Math.max(rising, falling)));
  const whole = owner.wire("whole", size.resize(top).slice(top - 1, precision));
  const isPositive = isNegative?.not() ?? owner.constant(1, 1);

  const multiplier = owner.cell("multiplier", library.std_fp_mult_pipe(width, integer + 2, precision));
  const coefficient = owner.cell("coefficient", library.std_wire(precision + 2));
  const [series, power] = [owner.register("series", precision + 2), owner.register("power", width)];
  const coefficients = seriesCoefficients(degree, precision).reverse();
  const last = PRODUCT_CYCLES * (coefficients.length - 1);
  const sum = owner.staticGroup("sum_series", last + 1, (group) => {
    for (const [index, value] of coefficients.entries())
      group.set(
        coefficient.in,
        value,
        group.during(PRODUCT_CYCLES * index, Math.min(PRODUCT_CYCLES * (index + 1), last + 1)),
      );
    const partial = coefficient.out.add(
      group.during(0, PRODUCT_CYCLES).select(0, multiplier.out.resize(precision + 2)),
    );
    group.set(multiplier, { left: partial.resize(width), right: size.resize(precision).resize(width), go: 1 });
    group.write(series, partial, group.during(last));
  });
  const lookUp = owner.staticGroup("look_up_power", 1, (group) => {
    const side = (count: number, sign: number, when: Value): void => {
      for (let n = 0; n < count; n++) group.set(power.in, powerOfE(sign * n, precision), when.and(whole.eq(n)));
      group.set(power.in, 0, when.and(whole.ge(count)));
    };
    side(rising, 1, isPositive);
    if (isNegative) side(falling, -1, isNegative);
    group.set(power.write_en, 1);
  });

  const body: Body[] = [owner.par([sum, lookUp], { static: true })];
  let factor = series.out;
  if (isNegative) {
    const divider = owner.cell("divider", library.std_fp_div_pipe(precision + 2, 2, precision));
    body.push(owner.if(isNegative, owner.invoke(divider, { left: 1n << BigInt(precision), right: series.out })));
    factor = isNegative.select(divider.out_quotient, series.out);
  }
  body.push(owner.invoke(multiplier, { left: factor.resize(width), right: power.out }, { static: true }));
  return { body, result: multiplier.out, overflows: isPositive.and(whole.ge(rising)) };
}
