import { afterEach, expect, test, vi } from "vitest";
import { queueDesign } from "../../../../suites/benchmarks/queue-design.js";
import { BUILT_IN, compile, planSteps, runSteps } from "../../../host/index.js";
import { generateProgram } from "../../random-programs/generate-program.js";
import { interpret } from "../interpret.js";
import { Interpreter } from "../interpreter.js";

const SEEDS = Number(process.env.ENGINE_SEEDS ?? 12);

const load = (text) => compile({ name: "t.futil", text }, [], { cwd: "/" });
/** A run's arrays are parts of one buffer only once it has moved. */
const hasMoved = ({ memory }) => memory.v.buffer === memory.nv.buffer;
const stateOf = ({ memory: { v, w, nv, nw, d, e, open, memories, suspects } }) =>
  [v, w, nv, nw, d, e, open, ...memories, suspects].join(";");

afterEach(() => vi.unstubAllGlobals());

test("both engines are in the same state after each step of random programs, whenever the run moves", () => {
  let moved = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const { text, data } = generateProgram(seed, { loops: seed % 4 === 3 });
    const program = runSteps(load(text), planSteps(BUILT_IN, { passes: [seed % 3 ? "none" : "all"] }), { cwd: "/" });
    const memories = new Map([...data].map(([name, { words }]) => [name, words]));
    const [plain, other] = [-1, seed % 5].map((translatesAt) => new Interpreter(program, { memories, translatesAt }));
    while (!plain.isDone && plain.cycle < 200) {
      const [expected, found] = [plain, other].map((each) => {
        try {
          each.step(1 + (seed % 2) * 6);
          return stateOf(each);
        } catch (fault) {
          return fault.message;
        }
      });
      expect(found, `seed ${seed}, cycle ${plain.cycle}`).toBe(expected);
      if (!expected.includes(";")) break;
    }
    moved += hasMoved(other);
  }
  expect(moved).toBeGreaterThan(SEEDS / 4);
}, 600_000);

const queue = queueDesign(200);
const requests = new Map([["requests", JSON.parse(queue.data).requests.data.map(BigInt)]]);

test("a long run moves, and can go back to a snapshot from before that", () => {
  const run = new Interpreter(load(queue.program), { memories: requests });
  run.step(100);
  const [snapshot, early] = [run.snapshot(), stateOf(run)];
  expect(hasMoved(run)).toBe(false);
  run.step(1e6);
  expect([hasMoved(run), run.dump().get("replies").words]).toEqual([true, queue.expected]);
  snapshot.restore();
  expect(stateOf(run)).toBe(early);
  run.step(1e6);
  expect(run.dump().get("replies").words).toEqual(queue.expected);
});

test.each([
  ["m.addr0 = count.out;", /out of range in cycle 5: main.m.addr0 is 5/],
  [
    "m.write_data = count.out == 3'd4 ? 8'd1; m.write_data = count.out > 3'd3 & count.out < 3'd5 ? 8'd2;",
    /conflicting drivers in cycle 4/,
  ],
  ["", /stuck in cycle 8/],
])("a fault in the middle of a batch of cycles has its own cycle (%#)", (wires, message) => {
  const program = load(`import "primitives/core.futil"; import "primitives/memories/comb.futil";
    component main() -> () {
      cells { count = std_reg(3); next = std_add(3); m = comb_mem_d1(8, 5, 3); }
      wires {
        next.left = count.out; next.right = 3'd1; count.in = next.out; count.write_en = count.out < 3'd7 ? 1'd1;
        done = m.done; ${wires}
      }
      control {}
    }`);
  for (const translatesAt of [-1, 0]) {
    const run = new Interpreter(program, { translatesAt });
    expect(() => run.step(100)).toThrow(message);
    expect(hasMoved(run)).toBe(translatesAt === 0);
  }
});

const refusesMemory = {
  Memory: class {
    constructor() {
      throw new RangeError("could not allocate memory");
    }
  },
};

test.each([undefined, refusesMemory])(
  "where WebAssembly cannot be had, the run goes on without (%#)",
  async (given) => {
    vi.stubGlobal("WebAssembly", given);
    const { memories } = await interpret(load(queue.program), { memories: requests });
    expect(memories.get("replies").words).toEqual(queue.expected);
  },
);
