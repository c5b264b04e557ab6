/**
 * ln x by shifts and additions. The bits of x are read as a fraction p, so that ln x = y + ln p with y = int_width · ln 2.
 * Each step multiplies p by a factor, unless that would take it to 1, and subtracts the factor's logarithm from y. The
 * factors are powers of two until p is at least 1/2, and then 1 + 2^-k. Once half the bits of p are ones, ln p is p - 1.
 */
import type { Body, ComponentBuilder, Value } from "../../builder/interface.js";
import { library } from "../../builder/library.js";
import { bitsFor } from "../../ir/atoms.js";
import { times } from "../counting.js";
import { logOfOnePlus } from "./constants.js";
import { type FixedPoint, negatedIf } from "./fixed-point.js";

export interface Logarithm {
  readonly body: Body;
  /** With `int_width` more fraction bits than a working value, so that it can be multiplied by any number. */
  readonly size: Value;
  readonly isNegative: Value;
}

/** `argument` is a working value above zero. */
export function addLogarithm(owner: ComponentBuilder, format: FixedPoint, argument: Value): Logarithm {
  const bits = argument.width;
  const width = bitsFor(format.width) + 1 + bits;
  const [p, y] = [owner.register("mantissa", bits), owner.register("logarithm", width)];
  const start = owner.staticGroup("start_logarithm", 1, (group) => {
    group.write(p, argument);
    group.write(y, logOfOnePlus(0, bits, format.integer));
  });

  const shifts = times(bitsFor(format.width - 1), (power) => 2 ** power).reverse();
  const normalise = owner.staticGroup("normalise", shifts.length, (group) => {
    const term = owner.cell("shifted_out", library.std_wire(width));
    for (const [cycle, shift] of shifts.entries()) {
      const fits = group.during(cycle).and(p.out.slice(bits - 1, bits - shift).eq(0));
      group.set(term.in, logOfOnePlus(0, bits, shift), group.during(cycle));
      group.write(p, p.out.shl(shift), fits);
      group.write(y, y.out.sub(term.out), fits);
    }
  });

  const steps = Math.ceil(bits / 2) + 1;
  const converge = owner.staticGroup("converge", steps, (group) => {
    const [term, shift] = [
      owner.cell("term", library.std_wire(width)),
      owner.cell("shift", library.std_wire(bitsFor(steps))),
    ];
    for (let k = 1; k <= steps; k++) {
      group.set(shift.in, k, group.during(k - 1));
      group.set(term.in, logOfOnePlus(k, bits), group.during(k - 1));
    }
    const product = p.out.resize(bits + 1).add(p.out.shr(shift.out).resize(bits + 1));
    const fits = product.slice(bits).not();
    group.write(p, product.resize(bits), fits);
    group.write(y, y.out.sub(term.out), fits);
  });

  const finish = owner.store(y, y.out.sub(p.out.not().add(1).resize(width)), {
    name: "finish_logarithm",
    static: true,
  });
  const isNegative = y.out.slice(width - 1);
  const body = owner.seq([start, normalise, converge, finish], { static: true });
  return { body, size: negatedIf(isNegative, y.out), isNegative };
}
