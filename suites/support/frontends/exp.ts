import { ok } from "node:assert/strict";
import { printProgram } from "../../../compiler/ir/print.js";
import { generateExp } from "../../../toolkit/frontends/index.js";
import { compile } from "../../../toolkit/host/compiling/on-disk.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { range, type Trial } from "./trial.js";

const CALLS = 6;

/** e^x as the documentation defines it. `slack` moves the place at which the series starts again. */
function seriesExp(x: number, degree: number, slack = 0): number {
  if (x < 0) return 1 / seriesExp(-x, degree, slack);
  const whole = Math.max(0, Math.floor(x + slack));
  let [sum, term] = [1, 1];
  for (let k = 1; k <= degree; k++) {
    term *= (x - whole) / k;
    sum += term;
  }
  return Math.exp(whole) * sum;
}

/** A `main` of its own, as a user would write it, that calls each of the four components several times. */
function callerOf(width: number): string {
  const units = {
    exp: "x = x.read_data",
    ln: "x = b.read_data",
    fp_pow: "base = b.read_data, integer_exp = n.read_data",
    fp_pow_full: "base = b.read_data, exp_value = x.read_data",
  };
  const each = (line: (name: string, inputs: string) => string): string =>
    Object.entries(units)
      .map(([name, inputs]) => line(name, inputs))
      .join("\n");
  const memories = ["x", "b", "n", ...Object.keys(units).map((name) => `of_${name}`)];
  return `component main() -> () {
    cells {
      ${memories.map((name) => `@external ${name} = comb_mem_d1(${width}, ${CALLS}, 3);`).join("\n")}
      ${each((name) => `the_${name} = ${name}();`)}
      i = std_reg(3); next = std_add(3);
    }
    wires {
      comb group reading { x.addr0 = i.out; b.addr0 = i.out; n.addr0 = i.out; }
      static<1> group save {
        ${each((name) => `of_${name}.addr0 = i.out; of_${name}.write_data = the_${name}.out; of_${name}.write_en = 1'd1;`)}
        next.left = i.out; next.right = 3'd1; i.in = next.out; i.write_en = 1'd1;
      }
    }
    control { repeat ${CALLS} { ${each((name, inputs) => `invoke the_${name}(${inputs})() with reading;`)} save; } }
  }`;
}

/** Any split of any width that a double can judge. */
export function expTrial(random: Random): Trial {
  const width = random.pick([2, 5, 8, 16, 23, 32, 40]);
  const [int_width, is_signed, degree] = [random.between(0, width), random.chance(0.5), random.pick([1, 2, 4, 8, 16])];
  const parameters = { width, int_width, is_signed, degree, base_is_e: true, library: true };
  const unit = 2 ** (int_width - width);
  const most = (2 ** (width - Number(is_signed)) - 1) * unit;
  const numberOf = (word: bigint): number => Number(is_signed ? BigInt.asIntN(width, word) : word) * unit;
  // Mostly of a size near 1, where the results are neither 0 nor too large.
  const word = (): bigint => {
    const size = random.bits(
      Math.max(1, Math.min(width, random.chance(0.2) ? width : width - int_width + random.between(-2, 4))),
    );
    return BigInt.asUintN(width, is_signed && random.chance(0.5) ? -size : size);
  };
  const x = range(CALLS).map(word);
  const b = range(CALLS).map(() => word() || 1n);
  const n = range(CALLS).map(() => random.bits(Math.min(width, 4)));
  const title = JSON.stringify(parameters);
  /** The result must be near one of the values that `model` allows. */
  const near = (name: string, model: (x: number, b: number, n: number) => number[]) => (words: readonly bigint[]) => {
    for (const [call, result] of words.map(numberOf).entries()) {
      const given = [numberOf(x[call]), numberOf(b[call]), Number(n[call])] as const;
      const allowed = model(...given).map((value) => Math.max(is_signed ? -most : 0, Math.min(most, value)));
      const isNear = allowed.some((value) => Math.abs(result - value) <= unit * Math.max(1, Math.abs(value)));
      ok(isNear, `${title}: ${name} with x, b, n = ${given.join(", ")} gave ${result}, not ${allowed[0]}`);
    }
  };
  const anyPower = (x: number, b: number): number[] =>
    [0, unit / 4, -unit / 4].map((slack) => Math.sign(b) * seriesExp(x * Math.log(Math.abs(b)), degree, slack));
  const text = printProgram(generateExp(parameters), "file") + callerOf(width);
  return {
    title,
    program: compile({ name: "caller.futil", text }, [], { cwd: "/" }),
    inputs: { x, b, n },
    outputs: {
      of_exp: near("exp", (x) => [seriesExp(x, degree)]),
      of_ln: near("ln", (_, b) => [Math.log(Math.abs(b))]),
      of_fp_pow: near("fp_pow", (_, b, n) => [b ** n]),
      of_fp_pow_full: near("fp_pow_full", anyPower),
    },
  };
}
