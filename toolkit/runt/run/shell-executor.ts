import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import type { Readable } from "node:stream";
import { describeFileError } from "../../../compiler/diagnostics/describe-file-error.js";
import { packageRoot } from "../../../compiler/package-root.js";
import type { Io } from "../../command/io.js";
import { packageManifest } from "../../command/package-info.js";
import { RuntError } from "../runt-error.js";
import type { Execution, Executor } from "./executor.js";
import { createPipeSupply, type Pipe, type PipeSupply } from "./named-pipes.js";
import { shellCommand } from "./shell-command.js";

/** How long a stopped test has to end what it started outside its group, as a nested runt must. */
const GRACE_MILLISECONDS = 1000;

/** Runs each command with `sh -c` in `folder`, in a process group of its own, with this package's commands on PATH. */
export function openShellExecutor(folder: string, inherited: Io["env"]): Executor {
  const scratch = makeScratchFolder();
  const pipes = createPipeSupply(scratch);
  // Last, so that a suite written for another `calyx` on PATH goes on testing that one.
  const env = { ...inherited, PATH: [inherited.PATH || "/usr/bin:/bin", join(scratch, "bin")].join(delimiter) };
  return {
    execute: (test, stop) => runInShell(shellCommand(test.suite.command, test.path), folder, env, pipes, stop),
    close: () => rmSync(scratch, { recursive: true, force: true }),
  };
}

/** Its bin/ has a link for each command, and for the Node that they run on. */
function makeScratchFolder(): string {
  try {
    const scratch = mkdtempSync(join(tmpdir(), "runt-"));
    mkdirSync(join(scratch, "bin"));
    symlinkSync(process.execPath, join(scratch, "bin", "node"));
    for (const [name, file] of Object.entries(packageManifest().bin)) {
      symlinkSync(join(packageRoot(), file), join(scratch, "bin", name));
    }
    return scratch;
  } catch (error) {
    throw new RuntError(
      `cannot make a folder in ${tmpdir()}: ${describeFileError(error)}; set TMPDIR to another place`,
    );
  }
}

async function runInShell(
  command: string,
  cwd: string,
  env: Io["env"],
  supply: PipeSupply,
  stop: AbortSignal,
): Promise<Execution> {
  const pipes: (Pipe | undefined)[] = [];
  try {
    let child: ChildProcess;
    try {
      while (pipes.length < 2) pipes.push(supply.open());
      const outputs = pipes.map((pipe) => pipe?.writer ?? "pipe");
      child = spawn("/bin/sh", ["-c", command], {
        argv0: "sh",
        cwd,
        env,
        detached: true,
        stdio: ["ignore", ...outputs],
      });
    } finally {
      for (const pipe of pipes) if (pipe) closeSync(pipe.writer);
    }
    const execution = await supervise(
      child,
      [pipes[0]?.reader ?? child.stdout, pipes[1]?.reader ?? child.stderr],
      stop,
    );
    for (const pipe of pipes) if (pipe?.reader.readableEnded) supply.reuse(pipe);
    return execution;
  } finally {
    for (const pipe of pipes) pipe?.reader.destroy();
  }
}

async function supervise(child: ChildProcess, outputs: (Readable | null)[], stop: AbortSignal): Promise<Execution> {
  let grace: NodeJS.Timeout | undefined;
  const askToEnd = (): void => {
    signalGroup(child, "SIGTERM");
    grace = setTimeout(() => {
      signalGroup(child, "SIGKILL");
      // A process that left the group could hold these open for ever.
      for (const output of outputs) output?.destroy();
    }, GRACE_MILLISECONDS);
  };
  stop.addEventListener("abort", askToEnd);
  try {
    const [[status], stdout, stderr] = await Promise.all([once(child, "exit"), read(outputs[0]), read(outputs[1])]);
    return { stdout, stderr, status: status ?? -1 };
  } finally {
    stop.removeEventListener("abort", askToEnd);
    clearTimeout(grace);
    if (stop.aborted) signalGroup(child, "SIGKILL");
  }
}

async function read(output: Readable | null): Promise<Buffer> {
  const chunks: Buffer[] = [];
  if (output)
    await once(
      output.on("data", (chunk: Buffer) => chunks.push(chunk)),
      "close",
    );
  return Buffer.concat(chunks);
}

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(-pid, signal);
  } catch {
    // The group has already ended.
  }
}
