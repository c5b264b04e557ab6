/**
 * Nests whose counters start from each other, are compared with each other, and are narrow enough to wrap. The body
 * updates one word from others of the same memory, which the counters' order may or may not keep apart from it.
 */
import type { Random } from "../random.js";
import { block } from "./builder.js";
import { call, multiplier } from "./calls.js";
import { type Context, newMemory, plainRegister, type Register } from "./context.js";
import { driveStore, type Source } from "./groups.js";
import { Logic } from "./logic.js";

const BITS = 3;
const SIZE = 2 ** BITS;

/** A nest that takes more steps than this may never end, and is drawn again. */
const MOST_STEPS = 60;

const COMPARISONS: Record<string, (left: number, right: number) => boolean> = {
  lt: (left, right) => left < right,
  le: (left, right) => left <= right,
  gt: (left, right) => left > right,
  ge: (left, right) => left >= right,
  neq: (left, right) => left !== right,
};

/** The counter of a level, or else 0, plus a constant. */
interface Sum {
  readonly level?: number;
  readonly offset: number;
}

interface Level {
  readonly first: Sum;
  readonly comparison: string;
  readonly operands: readonly Sum[];
  readonly next: Sum;
  /** Whether the counter is stepped before the rest of the body. */
  readonly stepsEarly: boolean;
}

function drawLevel(random: Random, level: number): Level {
  const isDown = random.chance(0.25);
  const sign = isDown ? -1 : 1;
  const near = (end: number, direction: number): Sum =>
    level > 0 && random.chance(0.5)
      ? { level: random.between(0, level - 1), offset: direction * random.pick([0, 0, 1, 1, -1]) }
      : { offset: end + direction * random.between(0, 3) };
  const [first, limit] = [near(isDown ? SIZE - 1 : 0, sign), near(isDown ? 0 : SIZE - 1, -sign)];
  const isSwapped = random.chance(0.3);
  const likely = isDown === isSwapped ? ["lt", "lt", "le"] : ["gt", "gt", "ge"];
  const operands = [{ level, offset: 0 }, limit];
  return {
    first,
    comparison: random.pick(random.chance(0.85) ? likely : Object.keys(COMPARISONS)),
    operands: isSwapped ? operands.toReversed() : operands,
    next: { level, offset: sign * random.pick([1, 1, 1, 2, 3]) },
    stepsEarly: random.chance(0.15),
  };
}

/** Whether the nest ends soon, and runs its innermost body. */
function isUsable(levels: readonly Level[]): boolean {
  const counters = levels.map(() => 0);
  const evaluate = ({ level, offset }: Sum): number =>
    ((level === undefined ? 0 : counters[level]) + offset + SIZE) % SIZE;
  let [steps, bodies] = [0, 0];
  const run = (level: number): void => {
    if (level === levels.length) return void bodies++;
    const { first, comparison, operands, next, stepsEarly } = levels[level];
    counters[level] = evaluate(first);
    while (++steps <= MOST_STEPS && COMPARISONS[comparison](evaluate(operands[0]), evaluate(operands[1]))) {
      if (!stepsEarly) run(level + 1);
      counters[level] = evaluate(next);
      if (stepsEarly) run(level + 1);
    }
  };
  run(0);
  return steps <= MOST_STEPS && (bodies > 1 || steps === 1);
}

export function triangularNest(context: Context): string {
  const { builder } = context;
  const { random, width } = builder;
  builder.note("triangular nest");
  const depth = random.pick([1, 2, 2, 2, 3, 3]);
  const drawn = (): Level[] => Array.from({ length: depth }, (_, level) => drawLevel(random, level));
  let levels = drawn();
  while (!isUsable(levels)) levels = drawn();
  const register = (stem: string, bits: number): Register => plainRegister(builder.cell(stem, `std_reg(${bits})`, ""));
  const counters = levels.map(() => register("i", BITS));
  const quiet = (): Context => ({ ...context, memories: [], units: [] });
  const sum = (logic: Logic, { level, offset }: Sum): string => {
    if (level === undefined) return `${BITS}'d${offset}`;
    const [left, right] = [`${counters[level].name}.out`, `${BITS}'d${Math.abs(offset)}`];
    return offset === 0 ? left : logic.apply(`std_${offset > 0 ? "add" : "sub"}(${BITS})`, { left, right });
  };
  const group = (done: string, build: (logic: Logic) => void): string => {
    const logic = new Logic(quiet());
    build(logic);
    return `${builder.group("op", logic.lines, `${done}.done`)};`;
  };
  const write = (into: Register, source: Source): string =>
    group(into.name, (logic) => logic.write(into, source(logic)));

  // A memory of half the size is addressed by a counter's low bits.
  const addressWidth = random.chance(0.2) ? BITS - 1 : BITS;
  const kind = random.pick(["seq", "seq", "comb"] as const);
  const memory = newMemory(builder, { kind, sizes: [2 ** addressWidth], addressWidth }, "@external ");
  const point = (logic: Logic, index: Sum): void => {
    const address = logic.apply(`std_slice(${BITS}, ${addressWidth})`, { in: sum(logic, index) });
    logic.drive(`${memory.name}.addr0`, address);
  };
  const load = (into: Register, index: Sum): string[] => {
    const data = `${memory.name}.read_data`;
    const ask = (logic: Logic): void => {
      point(logic, index);
      if (kind === "comb") logic.write(into, data);
      else logic.drive(`${memory.name}.content_en`, "1'd1");
    };
    return kind === "comb" ? [group(into.name, ask)] : [group(memory.name, ask), write(into, () => data)];
  };
  const near = (level: number): Sum => ({ level, offset: random.pick([0, 0, 0, 0, 1, -1]) });
  const fixed = depth > 1 && random.chance(0.9) ? near(random.between(0, depth - 2)) : { offset: random.between(0, 7) };
  const moving = { level: depth - 1, offset: random.pick([-2, -1, 1, 2]) };
  const target = random.chance(0.8) ? fixed : moving;
  const [word, other] = [register("t", width), register("t", width)];
  const values = [other, word].map(({ name }) => ({ port: `${name}.out`, cells: [name] }));
  const product = call({ ...quiet(), values: values.slice(0, 1) }, { ...multiplier(builder), toleratesHeldGo: false });
  const body = [
    ...load(word, target === fixed ? fixed : { ...moving, offset: -moving.offset }),
    ...load(other, near(depth - 1)),
    product.text,
    group(memory.name, (logic) => {
      point(logic, target);
      driveStore(logic, memory, logic.hash(logic.mix(values[0].port, values[1].port), product.value.port));
    }),
  ];
  const nest = levels.reduceRight((inner, { first, comparison, operands, next, stepsEarly }, level) => {
    const test = new Logic(quiet());
    const [left, right] = operands.map((operand) => sum(test, operand));
    const condition = test.apply(`std_${comparison}(${BITS})`, { left, right });
    const [begin, step] = [first, next].map((value) => write(counters[level], (logic) => sum(logic, value)));
    const statements = stepsEarly ? [step, inner] : [inner, step];
    const head = `while ${condition} with ${builder.combGroup(test.lines)}`;
    return `${begin}\n${block(head, [block("seq", statements)])}`;
  }, body.join("\n"));
  return block("seq", [nest]);
}
