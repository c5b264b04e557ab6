/** Verilator and Yosys accept the Verilog of random programs. It needs TEST_VERILATOR=1 or TEST_YOSYS=1. */
import { test } from "vitest";
import { generateProgram } from "../toolkit/simulation/random-programs/generate-program.js";
import { expectToolsToAccept } from "./support/expect-tools-to-accept.js";
import { scratchFolder } from "./support/scratch-folder.js";

test.runIf(process.env.TEST_VERILATOR || process.env.TEST_YOSYS).each([0, 1, 2, 3, 4, 5])("seed %i", async (seed) => {
  const cwd = scratchFolder({ "random.futil": generateProgram(seed).text });
  for (const passes of ["all", "no-opt"]) await expectToolsToAccept(cwd, "random.futil", "main", ["-p", passes]);
});
