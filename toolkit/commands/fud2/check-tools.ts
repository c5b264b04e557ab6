import type { Io } from "../../host/command/io.js";
import { findTool, INSTALL_ADVICE } from "../../host/processes/find-tool.js";
import { runTool } from "../../host/processes/run-tool.js";

const ICARUS_TESTED = "tested with 11, 12 and 13";

const TOOLS = [
  { name: "iverilog", versionFlag: "-V", use: "--through icarus", tested: ICARUS_TESTED },
  { name: "vvp", versionFlag: "-V", use: "--through icarus", tested: ICARUS_TESTED },
  { name: "verilator", versionFlag: "--version", use: "--through verilator", tested: "tested with 5.006" },
  { name: "c++", versionFlag: "--version", use: "--through verilator" },
  { name: "yosys", versionFlag: "-V", use: "--to json-report" },
  { name: "jq", versionFlag: "--version", use: "--to jq", isBuiltIn: true },
];

/** What `fud2 check` prints. */
export async function checkTools(io: Io): Promise<string> {
  const rows = TOOLS.map(async ({ name, versionFlag, use, tested, isBuiltIn }) => {
    const path = findTool(name, io.env);
    if (path === undefined && isBuiltIn) return `✓ ${name}: built in`;
    if (path === undefined) return `✗ ${name}: not found, and needed for ${use}; ${INSTALL_ADVICE.get(name)}`;
    const options = { cwd: io.cwd, env: io.env, signal: io.interruption() };
    const { succeeded, ending, stdout, stderr } = await runTool([name, versionFlag], options);
    if (!succeeded) return `✗ ${name}: ${path} fails with ${ending}, and is needed for ${use}`;
    return `✓ ${name}: ${path} (${(stdout || stderr).trim().split("\n")[0]})${tested ? `; ${tested}` : ""}`;
  });
  return `${[...(await Promise.all(rows)), "✓ cider: built in"].join("\n")}\n`;
}
