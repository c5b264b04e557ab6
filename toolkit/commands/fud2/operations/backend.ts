/** Calyx to the output of a back end other than plain Verilog. */
import { controlledKernelXml } from "../../../../compiler/backends/xilinx-xml.js";
import { emitYxi } from "../../../../compiler/backends/yxi.js";
import { shellLine } from "../../../host/command/shell-words.js";
import type { Artifact, Product, Step } from "../operation.js";
import { isOn, wordsOf } from "../settings.js";
import { compilerLine, compileToArtifact, loadProgram } from "./run-compiler.js";

interface Recipe {
  readonly flags: readonly string[];
  /** The passes to run unless `calyx.args` names some, and those that the back end needs before and after. */
  readonly passes?: string;
  readonly first?: string;
  readonly last?: string;
}

/** By the state that it leads to. */
const RECIPES: Readonly<Record<string, Recipe>> = {
  mlir: { flags: ["-b", "mlir"], passes: "well-formed", last: "lower-guards" },
  firrtl: { flags: ["-b", "firrtl", "--emit-primitive-extmodules"], first: "external-to-ref", passes: "all" },
  "primitive-uses-json": { flags: ["-b", "primitive-uses"], first: "external-to-ref", passes: "all" },
  resources: { flags: ["-b", "resources"] },
  "axi-wrapper": { flags: ["-b", "xilinx"] },
  "xilinx-xml": { flags: ["-b", "xilinx-xml"] },
  "synth-verilog": {
    flags: ["-b", "verilog", "--synthesis", "--disable-verify"],
    passes: "external",
    last: "externalize",
  },
};

/** The step to hand to the compiler, with the passes in its `calyx.args`, and the flags that go before those. */
function prepare(step: Step, state: string): [Step, readonly string[]] {
  const { flags, passes, first, last } = RECIPES[state];
  const given = wordsOf(step.settings, "calyx.args");
  const pass = (name: string | undefined): string[] => (name === undefined ? [] : ["-p", name]);
  const hasPasses = given.some((word) => /^(-p|--pass\b)/.test(word));
  const words = [...pass(first), ...(hasPasses ? [] : pass(passes)), ...given, ...pass(last)];
  return [{ ...step, settings: new Map(step.settings).set("calyx.args", shellLine(words)) }, flags];
}

export function compileTo(state: string, input: Artifact, step: Step): ReturnType<typeof compileToArtifact> {
  return compileToArtifact(input, ...prepare(step, state));
}

const isControlledXml = (step: Step): boolean => step.to === "xilinx-xml" && isOn(step.settings, "xilinx.controlled");

export async function run(input: Artifact, step: Step): Promise<Product> {
  if (step.to === "yxi") return emitYxi(loadProgram(input, step));
  return isControlledXml(step) ? controlledKernelXml(loadProgram(input, step)) : compileTo(step.to, input, step);
}

export function commands(step: Step): string[] {
  if (step.to === "yxi") return [compilerLine(step, ["-b", "yxi", "-d", "all"])];
  return isControlledXml(step) ? ["# the driver writes this XML itself"] : [compilerLine(...prepare(step, step.to))];
}
