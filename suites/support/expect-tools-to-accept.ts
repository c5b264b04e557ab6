import { expect } from "vitest";
import { calyx } from "../../toolkit/commands/calyx/command.js";
import { runTool } from "../../toolkit/host/processes/run-tool.js";
import { capture } from "./capture.js";

/** Has Verilator and Yosys read a program's Verilog for synthesis, each if TEST_VERILATOR or TEST_YOSYS asks for it. */
export async function expectToolsToAccept(
  cwd: string,
  file: string,
  top: string,
  flags: readonly string[],
): Promise<void> {
  const { env } = process;
  const script = `read_verilog -sv synthesis.sv; hierarchy -check -top ${top}; proc`;
  // A false path through a shared cell slows Verilator's simulation, and is no fault.
  const commands = [
    ...(env.TEST_VERILATOR
      ? [["verilator", "--lint-only", "-Wno-UNOPTFLAT", "--top-module", top, "synthesis.sv"]]
      : []),
    ...(env.TEST_YOSYS ? [["yosys", "-q", "-p", script]] : []),
  ];
  if (commands.length === 0) return;
  const argv = [file, "-b", "verilog", "--synthesis", "-o", "synthesis.sv", ...flags];
  expect(await capture(calyx, argv, { cwd, env })).toMatchObject({ status: 0 });
  for (const command of commands) {
    const { succeeded, stderr } = await runTool(command, { cwd, env });
    expect(succeeded, `${command[0]}: ${stderr}`).toBe(true);
  }
}
