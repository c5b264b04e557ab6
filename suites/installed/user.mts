/** A user's script. It is type-checked and run against the installed package, not against the checkout. */
import { BUILT_IN, compile, emitVerilog, type Program, planSteps, readSource } from "calyx-toolkit";
import { Clock, call, dumpMemories, loadMemories, reset, simulate, writeDutTypes } from "calyx-toolkit/testbench";

const program: Program = compile(readSource("scale.futil"), planSteps(BUILT_IN, { passes: ["all"] }), { cwd: "." });
console.log(emitVerilog(program).includes("module main"));

// @ts-expect-error: this would pass if the types had decayed to any.
program.components satisfies number;

await writeDutTypes({ sources: ["scale.futil"], cache: false }, "scale-dut.ts");
await simulate({ sources: ["scale.futil"], cache: false }, async (dut) => {
  // @ts-expect-error: likewise.
  dut.clk.width satisfies string;
  new Clock(dut.clk, 2, "ns").start();
  await reset(dut);
  loadMemories(dut, "scale.json");
  await call(dut);
  console.log(String(dumpMemories(dut).samples));
});
