import type { ComponentBuilder, Value } from "../../builder/interface.js";
import { bitsFor } from "../../ir/atoms.js";

/**
 * The user's number format. Inside, the units work on magnitudes with guard bits below the fraction and with room above
 * it, so nothing is lost until a result is rounded to the format, whatever the split of its width.
 */
export class FixedPoint {
  readonly fraction: number;
  /** Enough to hide the rounding of as many steps as there are bits. */
  readonly guard: number;
  /** The fraction bits of a working value. */
  readonly precision: number;

  constructor(
    readonly width: number,
    readonly integer: number,
    readonly isSigned: boolean,
  ) {
    this.fraction = width - integer;
    this.guard = bitsFor(width) + 3;
    this.precision = this.fraction + this.guard;
  }

  /** Undefined where no number is negative. */
  signOf(value: Value): Value | undefined {
    return this.isSigned ? value.slice(this.width - 1) : undefined;
  }

  /** The size of a number in the format, as a working value. */
  working(owner: ComponentBuilder, value: Value): Value {
    return negatedIf(this.signOf(value), value).concat(owner.constant(this.guard, 0));
  }

  /** The number in the format that is nearest to a working value, or the largest if that `overflows`. */
  nearest(working: Value, isNegative?: Value, overflows?: Value): Value {
    const wide = Math.max(working.width, this.width + this.guard) + 1;
    const units = working
      .resize(wide)
      .add(2 ** (this.guard - 1))
      .slice(wide - 1, this.guard);
    const most = (1n << BigInt(this.width - (this.isSigned ? 1 : 0))) - 1n;
    const size = (overflows?.or(units.gt(most)) ?? units.gt(most)).select(most, units.resize(this.width));
    return this.isSigned ? negatedIf(isNegative, size) : (isNegative?.select(0, size) ?? size);
  }
}

export function negatedIf(condition: Value | undefined, value: Value): Value {
  return condition?.select(value.not().add(1), value) ?? value;
}
