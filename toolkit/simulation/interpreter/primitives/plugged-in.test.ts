import { expect, test } from "vitest";
import { BUILT_IN, compile, withPlugin } from "../../../host/index.js";
import { interpret } from "../interpret.js";

const PROGRAM = `primitive unit[WIDTH](@clk clk: 1, @go go: 1, in: WIDTH) -> (out: WIDTH, @done done: 1) {}
component main() -> () {
  cells { u = unit(40); r = std_reg(40); }
  wires {
    static<1> group start { u.in = 40'd5; u.go = 1'd1; }
    group await { u.in = 40'd7; r.in = u.out; r.write_en = u.done; await[done] = r.done; }
  }
  control { seq { start; await; } }
}`;

/** It answers with the negative of its input, some cycles after a pulse. */
const UNIT = {
  name: "unit",
  initial: () => ({ kept: 0n, line: [0n, 0n, 0n, 0n] }),
  outputs: ({ state }) => ({ out: -state.kept, done: state.line[0] }),
  next: ({ inputs, state }) => ({
    kept: inputs.go ? inputs.in : state.kept,
    line: [...state.line.slice(1), inputs.go],
  }),
};

async function run(changes) {
  const { primitives } = withPlugin(BUILT_IN, { primitives: [{ ...UNIT, ...changes }] });
  const program = compile({ name: "t.futil", text: PROGRAM }, [], { cwd: "/", primitives });
  const { memories } = await interpret(program, { cycleLimit: 100, dumpRegisters: true });
  return memories.get("r").words[0];
}

const withInput = ({ inputs, state, parameters }) => ({ out: inputs.in + parameters.WIDTH, done: state.line[0] });

test("a model's state moves on by itself, and its outputs are cut to their ports", async () => {
  expect(await run({})).toBe(2n ** 40n - 5n);
});

test("an output follows an input along a declared path", async () => {
  expect(await run({ outputs: withInput, paths: { out: ["in"] } })).toBe(47n);
});

test.each([
  [{ outputs: withInput }, "for main.u in cycle 0: out follows an input that has no path to it"],
  [{ paths: { out: ["im"] } }, "has a path with the input im, which unit lacks"],
  [{ outputs: () => ({ out: 1, done: 0n }) }, "outputs gave the number 1 for out"],
  [{ outputs: () => ({ out: 1n }) }, "outputs gave no value for done"],
  [{ outputs: () => 1n }, "outputs returned the bigint 1"],
  [{ outputs: async () => Promise.reject(new Error("late")) }, "outputs returned a promise"],
  [{ outputs: ({ inputs }) => ({ out: 1n / inputs.in }) }, "outputs threw RangeError: Division by zero"],
  [{ initial: () => ({ kept: 0n, line: [false] }) }, "initial put the boolean false in line"],
  [{ next: () => {} }, "next returned undefined"],
  [{ next: () => ({ kept: 0n }) }, "next returned kept, but the state holds kept, line"],
  [{ next: ({ state }) => state.line.push(1n) }, "next threw TypeError"],
  [{ next: ({ state }) => ({ ...state, line: [...state.line] }) }, "the program is stuck"],
  [{ next: undefined }, "both an initial and a next function"],
  [{ outputs: undefined }, "gives unit no outputs function"],
  [{ step() {} }, "gives unit the field step"],
])("a faulty model is reported: %#", async (changes, message) => {
  await expect(run(changes)).rejects.toThrow(message);
});
