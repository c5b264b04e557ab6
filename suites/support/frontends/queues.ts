import { generateQueue, type QueueParameters } from "../../../toolkit/frontends/index.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { range, type Trial } from "./trial.js";

interface Model {
  push(value: number, rank: number): void;
  /** Undefined when it is empty. */
  pop(): number | undefined;
}

function sorted(isRanked: boolean): Model {
  const held: [number, number][] = [];
  return {
    push: (value, rank) => held.push([value, isRanked ? rank : 0]),
    pop: () => held.sort((a, b) => a[1] - b[1]).shift()?.[0],
  };
}

function flows(isFair: boolean, bounds: number[], inner: Model[] = [], order = range(bounds.length)): Model {
  const children = bounds.map((_, index) => inner[index] ?? sorted(false));
  let turn = 0;
  return {
    push: (value, rank) => children.at(bounds.findIndex((bound) => value <= bound))?.push(value, rank),
    pop() {
      for (const index of isFair ? order.map((step) => (turn + step) % order.length) : order) {
        const value = children[index].pop();
        if (value === undefined) continue;
        turn = index + 1;
        return value;
      }
      return undefined;
    },
  };
}

const rr = (bounds: number[], ...inner: Model[]): Model => flows(true, bounds, inner);
const strict = (bounds: number[], ...inner: Model[]): Model => flows(false, bounds, inner);

const BOUNDS = [
  [200, 400],
  [133, 266, 400],
  [100, 200, 300, 400],
  [80, 160, 240, 320, 400],
  [66, 100, 200, 220, 300, 400],
  [50, 100, 150, 200, 250, 300, 400],
];

export const QUEUE_MODELS: Readonly<Record<string, () => Model>> = {
  fifo: () => sorted(false),
  stable_binheap: () => sorted(true),
  ...Object.fromEntries(BOUNDS.map((bounds) => [`rr_${bounds.length}flow`, () => rr(bounds)])),
  ...Object.fromEntries(BOUNDS.map((bounds) => [`strict_${bounds.length}flow`, () => strict(bounds)])),
  strict_order: () => flows(false, BOUNDS[1], [], [2, 0, 1]),
  "binheap/pifo": () => rr([200, 400]),
  pifo_tree: () => rr([200, 400], rr([100, 200])),
  sdn: () => rr([200, 400], rr([100, 200])),
  complex_tree: () => rr([133, 266, 400], strict([44, 88, 133]), rr([177, 221, 266]), strict([333, 400])),
};

function randomTree(random: Random, low: number, high: number, depth: number): [QueueParameters["policy"], Model] {
  if (depth === 0 || random.chance(0.2)) return [{ FIFO: ["A"] }, sorted(false)];
  const [count, isFair] = [random.between(1, 4), random.chance(0.6)];
  const bounds = range(count).map((index) =>
    index === count - 1 ? high : low + (index + 1) * Math.floor((high - low) / count),
  );
  const children = bounds.map((bound, index) => randomTree(random, bounds[index - 1] ?? low, bound, depth - 1));
  const tree = { [isFair ? "RR" : "Strict"]: children.map(([each]) => each) } as unknown as QueueParameters["policy"];
  return [
    tree,
    flows(
      isFair,
      bounds,
      children.map(([, model]) => model),
    ),
  ];
}

/** Without a named policy, it is the heap or a random tree. */
export function queueTrial(random: Random, given: Partial<QueueParameters> & { readonly policy?: string } = {}): Trial {
  const name = given.policy ?? (random.chance(0.4) ? "stable_binheap" : undefined);
  const [policy, model] = name ? [name, QUEUE_MODELS[name]()] : randomTree(random, 0, 400, 3);
  const parameters = {
    policy,
    commands: random.between(1, 200),
    keepgoing: random.chance(0.8),
    capacity: random.pick([2, 4, undefined, undefined]),
    ...given,
  };
  // Spells of filling and of draining reach both limits.
  const commands = range(parameters.commands).map((index) => Number(random.chance(index % 100 < 50 ? 0.8 : 0.2)));
  // Many values lie at a bound, or just past one.
  const values = commands.map(() =>
    random.chance(0.5)
      ? random.between(0, 400)
      : random.pick([...BOUNDS.flat(), 44, 88, 177, 221, 333]) + random.between(0, 1),
  );
  const ranks = commands.map(() => random.pick([random.between(0, 5), 2 ** 32 - random.between(1, 2)]));
  const answers = commands.map(() => 7);
  let size = 0;
  for (const [index, isPush] of commands.entries()) {
    const fails = size === (isPush ? (parameters.capacity ?? 16) : 0);
    if (!fails && isPush) model.push(values[index], ranks[index]);
    answers[index] = fails ? 4294967295 : isPush ? 4294967294 : (model.pop() ?? -1);
    if (!fails) size += isPush ? 1 : -1;
    else if (!parameters.keepgoing) break;
  }
  const inputs = { commands, values, ans_mem: commands.map(() => 7), ...(name === "stable_binheap" && { ranks }) };
  return {
    title: JSON.stringify(parameters),
    program: generateQueue(parameters),
    inputs: Object.fromEntries(Object.entries(inputs).map(([memory, words]) => [memory, words.map(BigInt)])),
    outputs: { ans_mem: answers.map(BigInt) },
  };
}
