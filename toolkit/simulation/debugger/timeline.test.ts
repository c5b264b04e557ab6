import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LIBRARY } from "../../../compiler/ir/primitive-table.js";
import { packageRoot } from "../../host/files/package-root.js";
import { BUILT_IN, compile, planSteps } from "../../host/index.js";
import { interpret } from "../interpreter/interpret.js";
import { Interpreter } from "../interpreter/interpreter.js";
import { generateProgram } from "../random-programs/generate-program.js";
import { Random } from "../random-programs/random.js";
import { Debugger } from "./debugger.js";

const load = (text, passes = ["none"], options = {}) =>
  compile({ name: "t.futil", text }, planSteps(BUILT_IN, { passes }), { cwd: "/", ...options });

const SEEDS = Number(process.env.TEST_DEBUGGER_SEEDS ?? 4);

/** Every signal and every word of every memory. */
const stateOf = ({ design: { netlist }, values, cycle }) =>
  [cycle, netlist.signals.map(values.read), netlist.storages.map(({ memory }) => memory?.words.join())].join(";");

/** So few that they are dropped all the time. */
const SCARCE = { bytes: 0, stride: 4 };

describe("N steps forward and K back give the state of N - K steps", () => {
  const STAGES = [["none"], ["none"], ["validate", "pre-opt"], ["all"]];

  test.each(Array.from({ length: SEEDS }, (_, seed) => seed))("on the random program %i", async (seed) => {
    const { text, data } = generateProgram(seed, { size: 3, callees: 1 });
    const program = load(text, STAGES[seed % 4]);
    const memories = new Map(Array.from(data, ([name, { words }]) => [name, words]));
    const options = { memories, schedule: { description: "", restsOn: seed % 4 === 0 ? "tests" : undefined } };
    const plain = new Interpreter(program, options);
    const states = [stateOf(plain)];
    for (; !plain.isDone && plain.cycle < 150; states.push(stateOf(plain))) plain.step();
    expect(new Set(states).size).toBeGreaterThan(5);
    const engine = new Debugger(program, { ...options, snapshots: seed % 2 ? SCARCE : undefined });
    const moves = fc.asyncProperty(fc.nat(), fc.nat(), async (forward, back) => {
      await engine.forward({ cycles: forward % (states.length - engine.cycle) });
      const expected = engine.cycle - (back % (engine.cycle + 1));
      await engine.goto(expected);
      expect(stateOf(engine.run.interpreter)).toBe(states[expected]);
    });
    await fc.assert(moves, { seed, numRuns: 25 });
  });
});

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
  "stepwise timing keeps the results of the random program %i",
  async (seed) => {
    const { text, data } = generateProgram(seed, { size: 3, callees: 1 });
    const [program, memories] = [load(text), new Map(Array.from(data, ([name, { words }]) => [name, words]))];
    const resultsWith = async (restsOn) =>
      (await interpret(program, { memories, cycleLimit: 1e6, schedule: { description: "", restsOn } })).memories;
    expect(await resultsWith("tests")).toEqual(await resultsWith(undefined));
  },
);

describe("a snapshot holds all that a primitive remembers", () => {
  const CYCLES = 128;
  const PARAMETERS = {
    INT_WIDTH: 4,
    FRAC_WIDTH: 4,
    SAFE: 1,
    expWidth: 8,
    sigWidth: 24,
    numWidth: 32,
    intWidth: 32,
    floatWidth: 32,
  };
  const parameter = (name) => PARAMETERS[name] ?? (/IDX_SIZE/.test(name) ? 1 : /SIZE/.test(name) ? 2 : 8);

  /** Drives each input of each primitive from a memory of random words, and goes to random cycles. */
  async function expectRepeatable(header, isWanted, options = {}) {
    const random = new Random(1);
    const units = [...load(`${header} component main() -> () { cells {} wires {} control {} }`).primitives.values()];
    const [cells, wires, memories] = [[], [], new Map()];
    for (const { name, parameters, ports } of units.filter(isWanted)) {
      cells.push(`of_${name} = ${name}(${parameters.map(parameter)});`);
      for (const port of ports.values()) {
        if (port.direction === "output" || ["clk", "reset"].includes(port.name)) continue;
        const [width, feed] = [Number(port.width) || parameter(port.width), `${name}_${port.name}`];
        cells.push(`${feed} = comb_mem_d1(${width}, ${CYCLES}, 7);`);
        wires.push(`${feed}.addr0 = time.out; of_${name}.${port.name} = ${feed}.read_data;`);
        const word = () => (width === 1 ? BigInt(random.chance(0.7)) : random.bits(width));
        memories.set(feed, Array.from({ length: CYCLES }, word));
      }
    }
    const text = `${header} component main() -> () { cells { time = std_reg(7); next = std_add(7); ${cells.join("")} }
      wires { next.left = time.out; next.right = 7'd1; time.in = next.out; time.write_en = 1'd1; done = 1'd0; ${wires.join("")} }
      control {} }`;
    const engine = new Debugger(load(text, ["none"], options), { memories, snapshots: { bytes: 2 ** 30, stride: 8 } });
    const { design, values } = engine.run.interpreter;
    const ports = () =>
      design.netlist.signals.filter(({ path }) => path).map((each) => `${each.path} ${values.read(each)}`);
    const seen = [ports()];
    for (; seen.length < CYCLES; seen.push(ports())) await engine.forward({ cycles: 1 });
    for (let trial = 0; trial < 60; trial++) {
      await engine.goto(random.between(0, CYCLES - 1));
      expect(ports().filter((port, index) => port !== seen[engine.cycle][index])).toEqual([]);
    }
    return cells.length;
  }

  test("for each one in the library", async () => {
    const files = new Set(Array.from(LIBRARY.values(), ({ file }) => `import "${file}";`));
    expect(await expectRepeatable([...files].join(""), ({ isComb }) => !isComb)).toBeGreaterThan(100);
  });

  test("for a plugin's", async () => {
    const [header] = readFileSync(join(packageRoot(), "docs/examples/running-sum.futil"), "utf8").split("component");
    const model = {
      name: "running_sum",
      initial: () => ({ line: [0n, 0n, 0n] }),
      outputs: ({ state }) => ({ out: state.line[0], done: 0n }),
      next: ({ inputs, state }) => ({ line: [...state.line.slice(1), state.line[0] + inputs.in] }),
    };
    expect(await expectRepeatable(header, ({ name }) => name === model.name, { primitives: [model] })).toBe(3);
  });
});

test("a model that does not repeat itself fails the replay, and does not hang it", async () => {
  let calls = 0;
  const next = ({ state }) => {
    if (++calls > 40) throw new Error("worn out");
    return { total: state.total + 1n };
  };
  const model = { name: "unit", initial: () => ({ total: 0n }), outputs: ({ state }) => ({ out: state.total }), next };
  const text = `primitive unit(@clk clk: 1) -> (out: 8) {} component main() -> () { cells { u = unit(); } wires { done = 1'd0; } control {} }`;
  const engine = new Debugger(load(text, ["none"], { primitives: [model] }), { snapshots: SCARCE });
  await engine.goto(30);
  for (const cycle of [100, 3, 29]) expect((await engine.goto(cycle)).failure?.message).toContain("worn out");
});

test("a long run keeps its snapshots within their limit", async () => {
  const program = load(`import "primitives/core.futil"; import "primitives/memories/comb.futil";
    component main() -> () { cells { m = comb_mem_d1(32, 1000, 10); r = std_reg(32); add = std_add(32); }
      wires { group count { add.left = r.out; add.right = 32'd1; r.in = add.out; r.write_en = 1'd1; count[done] = r.done; } }
      control { repeat 50000 { count; } } }`);
  const bytes = 100_000;
  const engine = new Debugger(program, { snapshots: { bytes, stride: 50 } });
  for (const cycle of [100_000, 99_999, 10, 61_234, 61_232]) {
    await engine.goto(cycle);
    expect(engine.run.interpreter.peek("r.out")).toBe(BigInt(Math.ceil(cycle / 2)));
    expect(engine.run.timeline.snapshotBytes).toBeLessThanOrEqual(bytes);
  }
  expect(engine.run.timeline.snapshotBytes).toBeGreaterThan(bytes / 2);
});
