/** A program to one that has it inside an AXI wrapper. */
import { wrapInAxi } from "../../../../compiler/backends/axi/wrap-in-calyx.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { definePass } from "../../../../compiler/passes/pass.js";
import { runSteps } from "../../../host/compiling/on-disk.js";
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import type { Artifact, Product, Step } from "../operation.js";
import { isOn } from "../settings.js";
import { librariesOf, loadProgram } from "./run-compiler.js";

/** A wrapped design in the plain test bench would wait for its bus until the cycle limit. */
export function check({ later, operation }: Step): void {
  const bench = later.find((edge) => edge.operation.simulates)?.operation.name;
  if (bench)
    fail(`${bench} would leave the AXI ports from ${operation.name} unanswered`, undefined, {
      help: "use --to cocotb-axi",
    });
}

export async function run(input: Artifact, step: Step): Promise<Product> {
  const { settings, io } = step;
  const options = { isDynamic: isOn(settings, "dynamic"), isControlled: isOn(settings, "xilinx.controlled") };
  const given = loadProgram(input, step, ["well-formed"]);
  const pass = definePass({
    name: step.operation.name,
    role: "lower",
    summary: step.operation.summary,
    program: (program) => wrapInAxi(program, options),
  });
  const program = runSteps(given, [{ pass, options: {} }], { cwd: io.cwd, libraries: librariesOf(step) });
  return { program, shapes: externalMemories(given) };
}
