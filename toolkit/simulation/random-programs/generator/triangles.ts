/** Loops whose counters start from each other, are compared with each other, and are narrow enough to wrap. */
import type { Random } from "../random.js";
import { block } from "./builder.js";
import { call, multiplier } from "./calls.js";
import { type Context, newMemory, outputOf, plainRegister, type Register } from "./context.js";
import { driveStore, fold, type Source } from "./groups.js";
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

/** How often the nest runs its innermost body, if it ends soon. */
function bodiesOf(levels: readonly Level[]): number | undefined {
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
  return steps <= MOST_STEPS ? bodies : undefined;
}

class Nest {
  readonly counters: readonly Register[];

  constructor(
    private readonly context: Context,
    private readonly levels: readonly Level[],
  ) {
    this.counters = levels.map(() => this.register("i", BITS));
  }

  register(stem: string, width: number): Register {
    return plainRegister(this.context.builder.cell(stem, `std_reg(${width})`, ""));
  }

  get quiet(): Context {
    return { ...this.context, memories: [], units: [] };
  }

  sum(logic: Logic, { level, offset }: Sum): string {
    if (level === undefined) return `${BITS}'d${offset}`;
    const [left, right] = [`${this.counters[level].name}.out`, `${BITS}'d${Math.abs(offset)}`];
    return offset === 0 ? left : logic.apply(`std_${offset > 0 ? "add" : "sub"}(${BITS})`, { left, right });
  }

  group(awaited: string, build: (logic: Logic) => void): string {
    const logic = new Logic(this.quiet);
    build(logic);
    return `${this.context.builder.group("op", logic.lines, `${awaited}.done`)};`;
  }

  write(into: Register, source: Source): string {
    return this.group(into.name, (logic) => logic.write(into, source(logic)));
  }

  around(body: string): string {
    const nest = this.levels.reduceRight((inner, { first, comparison, operands, next, stepsEarly }, level) => {
      const test = new Logic(this.quiet);
      const [left, right] = operands.map((operand) => this.sum(test, operand));
      const condition = test.apply(`std_${comparison}(${BITS})`, { left, right });
      const [begin, step] = [first, next].map((to) => this.write(this.counters[level], (logic) => this.sum(logic, to)));
      const head = `while ${condition} with ${this.context.builder.combGroup(test.lines)}`;
      return `${begin}\n${block(head, [block("seq", stepsEarly ? [step, inner] : [inner, step])])}`;
    }, body);
    return block("seq", [nest]);
  }
}

/** One short loop whose start, limit, comparison and step have nothing to do with each other. */
export function oddlyCounted(context: Context): string {
  const { random, width } = context.builder;
  const constant = (): Sum => ({ offset: random.between(0, SIZE - 1) });
  const drawn = (): Level => ({
    first: constant(),
    comparison: random.pick(Object.keys(COMPARISONS)),
    operands: random.shuffled([{ level: 0, offset: 0 }, constant()]),
    next: { level: 0, offset: random.pick([-3, -2, -1, 1, 2, 3]) },
    stepsEarly: false,
  });
  let level = drawn();
  while (bodiesOf([level]) === undefined) level = drawn();
  const nest = new Nest(context, [level]);
  const count = `${nest.counters[0].name}.out`;
  const source: Source = (logic) =>
    logic.hash(logic.constant(), logic.apply(`std_pad(${BITS}, ${width})`, { in: count }));
  return nest.around(fold(nest.quiet, source));
}

/** Updates one word from others of the same memory, which the counters' order may or may not keep apart from it. */
export function triangularNest(context: Context): string {
  const { builder } = context;
  const { random, width } = builder;
  builder.note("triangular nest");
  const depth = random.pick([1, 2, 2, 2, 3, 3]);
  const drawn = (): Level[] => Array.from({ length: depth }, (_, level) => drawLevel(random, level));
  let levels = drawn();
  while ((bodiesOf(levels) ?? 0) < 2) levels = drawn();
  const nest = new Nest(context, levels);
  // A memory of half the size is addressed by a counter's low bits.
  const addressWidth = random.chance(0.2) ? BITS - 1 : BITS;
  const kind = random.pick(["seq", "seq", "comb"] as const);
  const memory = newMemory(builder, { kind, sizes: [2 ** addressWidth], addressWidth }, "@external ");
  const data = `${memory.name}.read_data`;
  const point = (logic: Logic, index: Sum): void =>
    logic.drive(
      `${memory.name}.addr0`,
      logic.apply(`std_slice(${BITS}, ${addressWidth})`, { in: nest.sum(logic, index) }),
    );
  const load = (into: Register, index: Sum): string[] => {
    const ask = (logic: Logic): void => {
      point(logic, index);
      if (kind === "comb") logic.write(into, data);
      else logic.drive(`${memory.name}.content_en`, "1'd1");
    };
    return kind === "comb"
      ? [nest.group(into.name, ask)]
      : [nest.group(memory.name, ask), nest.write(into, () => data)];
  };
  const near = (level: number): Sum => ({ level, offset: random.pick([0, 0, 0, 0, 1, -1]) });
  const fixed = depth > 1 && random.chance(0.9) ? near(random.between(0, depth - 2)) : { offset: random.between(0, 7) };
  const isFixed = random.chance(0.75);
  const target = isFixed ? fixed : { level: depth - 1, offset: 0 };
  const neighbour = isFixed ? near(depth - 1) : { level: depth - 1, offset: -levels[depth - 1].next.offset };
  const [word, other] = [nest.register("t", width), nest.register("t", width)];
  const product = call(
    { ...nest.quiet, values: [outputOf(other.name)] },
    { ...multiplier(builder), toleratesHeldGo: false },
  );
  const store = nest.group(memory.name, (logic) => {
    point(logic, target);
    driveStore(logic, memory, logic.hash(logic.mix(`${other.name}.out`, `${word.name}.out`), product.value.port));
  });
  const loads = [...(isFixed || random.chance(0.3) ? load(word, target) : []), ...load(other, neighbour)];
  return nest.around([...loads, product.text, store].join("\n"));
}
