import { compileMrxl } from "../../../toolkit/frontends/index.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { range, type Trial } from "./trial.js";

const OPERATIONS: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};

export interface MrxlTrial extends Trial {
  /** The inputs and the outputs, not cut into banks. `title` is the source. */
  readonly flat: readonly [Record<string, bigint[]>, Record<string, bigint[]>];
}

/** A random program, which is evaluated as it is written. Every statement reads an array that an earlier one used. */
export function mrxlTrial(random: Random): MrxlTrial {
  const size = random.pick([1, 2, 6, 8, 12]);
  const word = (): bigint => random.bits(random.pick([3, 32])) || 1n;
  const inputs = { a: range(size).map(word), b: range(size).map(word) };
  const arrays = new Map(Object.entries(inputs));
  const outputs: Record<string, bigint[]> = {};
  const declarations = [`input a: int[${size}]`, `input b: float[${size}]`];
  const factors: number[] = [];
  const statements = random.several(1, 4, (index) => {
    const isReduce = index > 0 && random.chance(0.5);
    const sources =
      index === 0 ? ["a", "b"] : random.several(1, isReduce ? 1 : 2, () => random.pick([...arrays.keys()]));
    const names = isReduce ? ["x", "acc"] : ["x", "y"].slice(0, sources.length);
    const operands =
      random.chance(0.6) && names.length === 2
        ? random.shuffled(names)
        : range(2).map(() => random.pick([...names, String(word())]));
    const initial = word();
    const evaluate = (operator: string): bigint[] => {
      let acc = initial;
      return range(size).map((place) => {
        const [x, y] = sources.map((name) => arrays.get(name)?.[place]);
        const [left, right] = operands.map((operand) => ({ x, y, acc })[operand] ?? BigInt(operand));
        acc = BigInt.asUintN(32, OPERATIONS[operator](left, right));
        return acc;
      });
    };
    let operator = random.pick(Object.keys(OPERATIONS));
    try {
      evaluate(operator);
    } catch {
      // It would divide by zero.
      operator = "-";
    }
    const results = evaluate(operator);
    const factor = random.pick(range(size + 1).filter((each) => size % each === 0));
    factors.push(factor);
    const target = isReduce || random.chance(0.8) ? `v${index}` : random.pick([...arrays.keys()]);
    if (!arrays.has(target) && (isReduce || random.chance(0.6))) {
      declarations.push(`output ${target}: int${isReduce ? "" : `[${size}]`}`);
      outputs[target] = [];
    }
    if (!isReduce) arrays.set(target, results);
    if (target in outputs) outputs[target] = isReduce ? results.slice(-1) : results;
    const bindings = sources.map((source, place) => `${names[place]} <- ${source}`).join(", ");
    const head = isReduce ? `reduce ${factor} (acc, ${bindings}) ${initial}` : `map ${factor} (${bindings})`;
    return `${target} := ${head} { ${operands.join(` ${operator} `)} }`;
  });
  const banks = range(size + 1).find((count) => count > 0 && factors.every((factor) => count % factor === 0)) ?? 1;
  const banked = (values: Record<string, bigint[] | undefined>): Record<string, bigint[]> =>
    Object.fromEntries(
      Object.entries(values).flatMap(([name, words = []]) =>
        arrays.has(name)
          ? range(banks).map((bank) => [
              `${name}_b${bank}`,
              words.slice((bank * size) / banks, ((bank + 1) * size) / banks),
            ])
          : [[name, words]],
      ),
    );
  const text = [...declarations, ...statements].join("\n");
  return {
    title: text,
    program: compileMrxl({ name: "random.mrxl", text }),
    inputs: banked(inputs),
    outputs: banked({ a: arrays.get("a"), b: arrays.get("b"), ...outputs }),
    flat: [inputs, outputs],
  };
}
