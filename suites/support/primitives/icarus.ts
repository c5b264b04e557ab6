import { spawnSync } from "node:child_process";
import { scratchFolder } from "../scratch-folder.js";

export interface Simulation {
  readonly status: number | null;
  readonly log: string;
}

/** Runs the module `bench` of the file bench.sv among `files`, with the run-time checks on. */
export function runBench(files: Readonly<Record<string, string>>, sources: readonly string[]): Simulation {
  const folder = scratchFolder(files);
  const run = (command: string, ...args: string[]): Simulation => {
    // A zero-delay loop would block the test runner's own time-out.
    const result = spawnSync(command, args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28, timeout: 100_000 });
    if (result.error) throw new Error(`could not run ${command}: ${result.error.message}`);
    return { status: result.status, log: result.stdout + result.stderr };
  };
  const build = run("iverilog", "-g2012", "-DCALYX_VERIFY", "-s", "bench", "-o", "bench.vvp", "bench.sv", ...sources);
  if (build.status !== 0 || build.log !== "") throw new Error(`iverilog objects:\n${build.log}`);
  return run("vvp", "-n", "bench.vvp");
}
