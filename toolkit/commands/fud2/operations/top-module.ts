import { TOP_MODULE } from "../../../../compiler/backends/axi/layout.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { entryOf } from "../../../../compiler/ir/program.js";
import { scanModules } from "../../../simulation/simulators/scan-verilog.js";
import type { Artifact } from "../operation.js";

/** The entry point of the program that the Verilog was made from; or else an AXI wrapper, `main` or the last module. */
export function topModuleName({ program, text, name }: Artifact): string {
  if (program) return entryOf(program).name;
  const modules = scanModules(text).map((module) => module.name);
  return (
    [TOP_MODULE, "main"].find((each) => modules.includes(each)) ?? modules.at(-1) ?? fail(`${name} holds no module`)
  );
}
