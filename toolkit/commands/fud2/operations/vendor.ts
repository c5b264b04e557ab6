/** The states that only Xilinx's own tools reach. Each is refused, with the commands that make those tools' input. */
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import type { Step } from "../operation.js";
import { isOn } from "../settings.js";

const TOOLS: Readonly<Record<string, string>> = {
  xclbin: "Vitis",
  dat: "Vitis and XRT",
  fpga: "Vitis and XRT",
  "hls-estimate": "Vivado HLS",
  "hls-files": "Vivado HLS",
};

/** Each file, and the flags that make it; then the nearest thing that needs no vendor. */
function offers({ route, settings, to }: Step): { files: Record<string, string>; instead: string } {
  if (to.startsWith("hls-")) return { files: {}, instead: "--to json-report" };
  if (route.edges.some((edge) => edge.from === "synth-verilog"))
    return { files: { "main.sv": "--to synth-verilog" }, instead: "--to json-report" };
  if (isOn(settings, "xilinx.controlled") || route.edges.some((edge) => edge.operation.name === "verilog-to-xo")) {
    const wrapped = `--through axi-wrapped -s xilinx.controlled=true -s dynamic=${isOn(settings, "dynamic")}`;
    return {
      files: {
        "toplevel.sv": `--to synth-verilog ${wrapped}`,
        "kernel.xml": "--to xilinx-xml -s xilinx.controlled=true",
      },
      instead: `--to cocotb-axi ${wrapped}`,
    };
  }
  return {
    files: { "main.sv": "--to synth-verilog", "toplevel.v": "--to axi-wrapper", "kernel.xml": "--to xilinx-xml" },
    instead: "--to cocotb-axi --through xilinx-wrapped",
  };
}

export function run(_: unknown, step: Step): never {
  const { route, request } = step;
  const { to } = route.edges.findLast((edge) => edge.operation.load === step.operation.load) ?? step;
  const start = shellLine(["fud2", (route.edges[0].from === "calyx" && request.input) || "PROGRAM.futil"]);
  const { files, instead } = offers(step);
  const lines = Object.entries(files).map(([file, flags]) => `\n           ${start} ${flags} -o ${file}`);
  const help = `${start} ${instead} needs no such tool${lines.length > 0 ? `; these make its input:${lines.join("")}` : ""}`;
  const subject = to === "dat" ? "the operation xrt" : `the state ${to}`;
  return fail(`${subject} needs ${TOOLS[to] ?? "Vivado"}, which this driver does not run`, undefined, { help });
}

export const check = (step: Step): void => run(undefined, step);
