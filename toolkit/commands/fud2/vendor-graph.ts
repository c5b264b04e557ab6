/** The part of the original drivers' graph that needs Xilinx's tools. It is here so that it can be refused by name. */
import type { Operation, State } from "./operation.js";

const REPORTS = ["utilization-report", "timing-report", "area-report", "resource-estimate", "synth-files"];
const HLS = ["hls-estimate", "hls-files"];

const SUMMARY = "refused, since it needs Xilinx's tools";

export const VENDOR_STATES: readonly State[] = [
  ...["xo", "xclbin"].map((name) => ({ name, extensions: [`.${name}`], summary: SUMMARY })),
  ...REPORTS.map((name) => ({ name, extensions: name.endsWith("-report") ? [".rpt"] : [], summary: SUMMARY })),
  ...["fpga", ...HLS].map((name) => ({ name, summary: SUMMARY })),
];

const KEYS = "xilinx.vivado xilinx.vitis xilinx.xrt xilinx.mode xilinx.device yxi.file fpga.data".split(" ");

const REFUSED = {
  summary: SUMMARY,
  keys: Object.fromEntries(KEYS.map((key) => [key, "only for Xilinx's tools"])),
  load: () => import("./operations/vendor.js"),
};

export const VENDOR_OPERATIONS: readonly Operation[] = [
  { name: "calyx-to-xo", from: ["calyx"], to: ["xo"], ...REFUSED },
  { name: "verilog-to-xo", from: ["verilog", "verilog-noverify"], to: ["xo"], ...REFUSED },
  { name: "xo-to-xclbin", from: ["xo"], to: ["xclbin"], ...REFUSED },
  { name: "xrt", from: ["xclbin"], to: ["dat", "fpga"], ...REFUSED },
  { name: "vivado", from: ["synth-verilog"], to: REPORTS, ...REFUSED },
  { name: "vivado-hls", from: ["dahlia"], to: HLS, ...REFUSED },
];
