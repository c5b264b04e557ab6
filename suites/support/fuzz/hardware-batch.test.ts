import { expect, test } from "vitest";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, emitVerilog, planSteps } from "../../../toolkit/host/index.js";
import { unsignedFormat } from "../../../toolkit/simulation/data-format/number-format.js";
import { generateProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import { icarus } from "../../../toolkit/simulation/simulators/icarus.js";
import { verilator } from "../../../toolkit/simulation/simulators/verilator.js";
import { runBatch } from "./hardware-batch.js";

function design(seed, cycleLimit = 10_000) {
  const { text, data, surroundings } = generateProgram(seed, { size: 3, callees: 2 });
  // A batch leaves an entry point's other inputs open.
  if (surroundings) return design(seed + 10, cycleLimit);
  const steps = planSteps(BUILT_IN, { passes: ["no-opt"] });
  const program = compile({ name: "random.futil", text }, steps, { cwd: packageRoot() });
  return { program, verilog: emitVerilog(program), data, cycleLimit };
}

test.each(process.env.TEST_VERILATOR ? [icarus, verilator] : [icarus])(
  "$name: designs in a batch give what they give alone, or nothing if they do not finish",
  async (simulator) => {
    const { env } = process;
    const [first, second] = [design(1), design(2)];
    const alone = async (each) => (await icarus.run(each, { env, data: each.data })).memories;
    expect(await runBatch(simulator, [first, design(3, 1), second], env)).toEqual([
      await alone(first),
      undefined,
      await alone(second),
    ]);
  },
);

test("designs in a batch keep their own versions of a primitive", async () => {
  const storing = (value) => {
    const text = `import "primitives/memories/comb.futil";
      comb primitive answer() -> (out: 8) { assign out = ${value}; }
      component main() -> () {
        cells { @external m = comb_mem_d1(8, 1, 1); a = answer(); }
        wires { group store { m.addr0 = 1'd0; m.write_data = a.out; m.write_en = 1'd1; store[done] = m.done; } }
        control { store; }
      }`;
    const program = compile({ name: "own.futil", text }, planSteps(BUILT_IN, {}), { cwd: packageRoot() });
    const data = new Map([["m", { format: unsignedFormat(8), sizes: [1], words: [0n] }]]);
    return { program, verilog: emitVerilog(program), data, cycleLimit: 10 };
  };
  const results = await runBatch(icarus, [4, 9, 4].map(storing), process.env);
  expect(results.map((memories) => memories?.get("m").words)).toEqual([[4n], [9n], [4n]]);
});

test.each(process.env.TEST_VERILATOR ? [icarus, verilator] : [icarus])(
  "$name: a signed shift of wide constants keeps its bits",
  async (simulator) => {
    const text = `import "primitives/binary_operators.futil"; import "primitives/memories/comb.futil";
      component main() -> () {
        cells { @external m = comb_mem_d1(33, 1, 1); shift = std_srsh(33); }
        wires {
          shift.left = 33'x100000010; shift.right = 33'd2;
          group store { m.addr0 = 1'd0; m.write_data = shift.out; m.write_en = 1'd1; store[done] = m.done; }
        }
        control { store; }
      }`;
    const program = compile({ name: "shift.futil", text }, planSteps(BUILT_IN, {}), { cwd: packageRoot() });
    const { memories } = await simulator.run({ program }, { env: process.env });
    expect(memories.get("m").words).toEqual([0x1c0000004n]);
  },
);
