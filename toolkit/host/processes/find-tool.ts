import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import type { Environment } from "../command/io.js";
import { failRun } from "./run-failure.js";

const ICARUS = "install Icarus Verilog (apt install iverilog, brew install icarus-verilog), or use --through cider";

export const INSTALL_ADVICE: ReadonlyMap<string, string> = new Map([
  ["iverilog", ICARUS],
  ["vvp", ICARUS],
  ["verilator", "install Verilator (apt install verilator, brew install verilator), or use --through cider"],
  ["c++", "Verilator needs a C++ compiler (apt install g++, xcode-select --install)"],
  ["yosys", "install Yosys (apt install yosys, brew install yosys)"],
  ["jq", "install jq (apt install jq, brew install jq)"],
]);

export function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Where a command is: on PATH, or relative to `cwd` if its name holds a slash. */
export function findTool(name: string, env: Environment, cwd = "."): string | undefined {
  const folders = name.includes("/") ? [cwd] : (env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).find(isExecutable);
}

/** Whether all that something needs, such as a simulator, is on PATH. */
export function isInstalled({ tools }: { readonly tools: readonly string[] }, env: Environment): boolean {
  return tools.every((tool) => findTool(tool, env));
}

export function requireTool(name: string, env: Environment, cwd?: string): string {
  const cause = name.includes("/") ? "it is not an executable file" : "it is not on PATH";
  const help = INSTALL_ADVICE.get(name);
  return findTool(name, env, cwd) ?? failRun("missing-tool", `cannot run ${name}: ${cause}`, { help });
}
