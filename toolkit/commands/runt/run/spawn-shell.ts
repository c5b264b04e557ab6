import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import type { Io } from "../../../host/command/io.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { type Job, SIGNALLED } from "./executor.js";
import { superviseGroup } from "./process-group.js";
import { STREAMS } from "./test-output.js";

/** Starts `sh` in a process group of its own. */
export function spawnShell(
  argv: readonly string[],
  cwd: string,
  env: Io["env"],
  stdio: StdioOptions,
  argv0 = "sh",
): ChildProcess {
  return spawn("/bin/sh", argv, { argv0, cwd, env, detached: true, stdio });
}

/** Only a simple command is given any input. */
export function withInput(command: string, input = "/dev/null"): string {
  return input === "/dev/null" ? command : `${command} <${shellLine([input])}`;
}

/** Runs a command the slow way, for a system where a launcher can have no named pipes. */
export async function runInNewShell(command: string, cwd: string, env: Io["env"], job: Job): Promise<number> {
  const child = spawnShell(["-c", command], cwd, env, ["ignore", "pipe", "pipe"]);
  child.on("exit", (status) => job.onShellEnd?.(status ?? SIGNALLED));
  for (const stream of STREAMS) child[stream]?.on("data", (chunk: Buffer) => job.output.add(stream, chunk));
  const [status] = await superviseGroup(child.pid, job.stop, once(child, "close"), () => {
    // A process that left the group could hold these open for ever.
    for (const stream of STREAMS) child[stream]?.destroy();
  });
  return status ?? SIGNALLED;
}
