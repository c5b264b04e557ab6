import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Random, WIDTHS } from "../../suites/support/primitives/operands.js";
import { failuresOf, simulate } from "../../suites/support/primitives/run-trials.js";
import { type Cycle, RESET, type Trial } from "../../suites/support/primitives/trial.js";

interface Shape {
  readonly sizes: readonly number[];
  readonly addressWidths: readonly number[];
}

const SHAPES: readonly Shape[] = [
  { sizes: [1], addressWidths: [1] },
  { sizes: [8], addressWidths: [3] },
  { sizes: [5], addressWidths: [97] },
  { sizes: [20], addressWidths: [2] },
  { sizes: [1, 1], addressWidths: [1, 1] },
  { sizes: [1, 8], addressWidths: [1, 3] },
  { sizes: [3, 5], addressWidths: [2, 3] },
  { sizes: [9, 6], addressWidths: [2, 64] },
  { sizes: [2, 3, 5], addressWidths: [1, 2, 3] },
  { sizes: [4, 1, 7], addressWidths: [32, 7, 1] },
  { sizes: [3, 2, 5, 4], addressWidths: [2, 1, 3, 2] },
  { sizes: [2, 5, 1, 3], addressWidths: [33, 1, 4, 8] },
];

function memory(kind: string, width: number, { sizes, addressWidths }: Shape): Omit<Trial, "cycles"> {
  return { primitive: `${kind}_mem_d${sizes.length}`, parameters: [width, ...sizes, ...addressWidths] };
}

function rowMajorAddresses(sizes: readonly number[]): number[][] {
  if (sizes.length === 0) return [[]];
  const inner = rowMajorAddresses(sizes.slice(1));
  return Array.from({ length: sizes[0] }, (_, outer) => inner.map((rest) => [outer, ...rest])).flat();
}

function addressInputs(address: readonly number[]): Record<string, bigint> {
  return Object.fromEntries(address.map((value, dimension) => [`addr${dimension}`, BigInt(value)]));
}

function trafficTrial(kind: string, width: number, shape: Shape): Trial {
  const random = new Random();
  const addresses = rowMajorAddresses(shape.sizes);
  const reachable = addresses.filter((address) => address.every((value, at) => value < 2 ** shape.addressWidths[at]));
  const contents = addresses.map(() => random.bits(width));
  const words = new Map(addresses.map((address, position) => [address, contents[position]]));
  const cycles = [RESET];
  let [latched, done]: (bigint | undefined)[] = [0n, 0n];
  const drive = (address: number[], content_en: bigint, write_en: bigint, reset: bigint) => {
    const inputs = { ...addressInputs(address), content_en, write_en, reset, write_data: random.bits(width) };
    cycles.push({ inputs, outputs: { read_data: kind === "comb" ? words.get(address) : latched, done } });
    const enabled = kind === "comb" ? write_en : content_en;
    done = reset ? 0n : enabled;
    if (reset) latched = 0n;
    else if (enabled && write_en) words.set(address, inputs.write_data);
    else if (enabled) latched = words.get(address);
  };
  for (let count = 0; count < 80; count++) {
    drive(reachable[random.below(reachable.length)], random.flag(0.7), random.flag(0.5), random.flag(0.08));
  }
  for (const address of reachable) drive(address, 1n, 0n, 0n);
  drive(reachable[0], 0n, 0n, 0n);
  return { ...memory(kind, width, shape), contents, cycles };
}

describe.each(["comb", "seq", "dyn"])("%s_mem", (kind) => {
  const checked = (dimensions: number, ...inputs: Cycle["inputs"][]): Trial => ({
    ...memory(kind, 8, { sizes: [3, 4, 5, 6].slice(0, dimensions), addressWidths: Array(dimensions).fill(40) }),
    cycles: [RESET, ...inputs.map((values) => ({ inputs: values, outputs: {} }))],
  });

  test("reads and writes a loaded row-major array, which outlives reset", () => {
    const trials = SHAPES.flatMap((shape) => WIDTHS.map((width) => trafficTrial(kind, width, shape)));
    expect(failuresOf(trials)).toEqual([]);
  });

  test("stops on the first address past the end of any dimension", () => {
    for (const dimensions of [1, 2, 3, 4]) {
      for (let dimension = 0; dimension < dimensions; dimension++) {
        const size = 3 + dimension;
        const { status, log } = simulate([checked(dimensions, { content_en: 1n, [`addr${dimension}`]: BigInt(size) })]);
        expect(log).toContain(`bench.trial0.unit: addr${dimension} is ${size}, out of range for size ${size}`);
        expect(status).toBe(1);
      }
    }
  });

  test("checks the address bits above the 32nd", () => {
    expect(simulate([checked(1, { content_en: 1n, addr0: 2n ** 32n })]).log).toContain("addr0 is 4294967296");
  });

  test("lets an address pass when it is unknown, in reset or not in use", () => {
    const harmless: Cycle["inputs"][] = [
      { content_en: 1n, addr0: "x" },
      { content_en: 1n, addr0: 9n, reset: 1n },
      ...(kind === "comb" ? [] : [{ addr0: 9n, write_en: 1n }]),
    ];
    expect(simulate([1, 2, 3, 4].map((dimensions) => checked(dimensions, ...harmless))).status).toBe(0);
  });
});

test("dyn.sv is seq.sv under other names", () => {
  const afterTitle = (name: string) => readFileSync(new URL(name, import.meta.url), "utf8").replace(/.*/, "");
  expect(afterTitle("dyn.sv")).toBe(afterTitle("seq.sv").replaceAll("seq_", "dyn_").replaceAll("SEQ_", "DYN_"));
});
