/** A program to the Verilog that Vitis would be given: the design, and the wrapper of `-b xilinx`, in one file. */
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import type { Artifact, Product, Step } from "../operation.js";
import { compileTo } from "./backend.js";
import { loadProgram } from "./run-compiler.js";

export { check } from "./axi-wrapped.js";

export async function run(input: Artifact, step: Step): Promise<Product> {
  const wrapper = await compileTo("axi-wrapper", input, step);
  // The warnings would be the same again.
  const design = await compileTo("synth-verilog", input, { ...step, request: { ...step.request, quiet: true } });
  return { text: `${design.text}\n${wrapper.text}`, shapes: externalMemories(loadProgram(input, step)) };
}
