import type { Readable } from "node:stream";
import { LIMITS } from "../../../compiler/limits.js";
import { calmJit } from "./calm-jit.js";
import type { Command, Io } from "./io.js";
import { lastResortMessage } from "./last-resort.js";
import { standardOutput } from "./standard-output.js";

/** What differs between a command's own process and one that runs many commands in turn. */
interface Hosting extends Pick<Io, "importCache" | "filesRead" | "expectLargeCompile"> {
  /** A name for the file behind standard input. */
  readonly stdinPath: string;
  openStdin(): Readable;
  /** Sends standard error to standard output. */
  readonly mergesStreams?: boolean;
}

/** The numbers that POSIX gives them. */
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

async function readAll(input: Readable): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of input) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.fileBytes) break;
  }
  return Buffer.concat(chunks);
}

/** The status is not 1, which some commands give as a verdict. */
function giveUp(problem: unknown): never {
  // Last of all, so that a full-screen command has given the terminal back.
  process.on("exit", () => process.stderr.write(lastResortMessage(problem, process.env)));
  process.exit(2);
}

/** Makes `command` the whole of this process. */
export async function runInProcess(command: Command): Promise<void> {
  process.on("uncaughtException", giveUp);
  const hosting = { stdinPath: "/dev/stdin", openStdin: () => process.stdin, expectLargeCompile: calmJit };
  process.exitCode = await runCommand(command, process.argv.slice(2), hosting);
}

/** Runs `command` on this process's folder, environment, outputs and signals. A failure that it leaves ends the process. */
export async function runCommand(command: Command, argv: readonly string[], hosting: Hosting): Promise<number> {
  const { stdinPath, mergesStreams, filesRead = new Set<string>(), ...given } = hosting;
  let interrupter: AbortController | undefined;
  let signalStatus: number | undefined;
  const interrupt = (signal: keyof typeof SIGNALS): void => {
    signalStatus = 128 + SIGNALS[signal];
    interrupter?.abort();
  };
  process.on("uncaughtException", giveUp);
  try {
    const status = await command(argv, {
      ...given,
      cwd: process.cwd(),
      env: process.env,
      stdout: standardOutput("stdout"),
      stderr: standardOutput(mergesStreams ? "stdout" : "stderr"),
      filesRead,
      readStdin: () => {
        filesRead.add(stdinPath);
        return readAll(given.openStdin());
      },
      interruption: () => {
        if (!interrupter) {
          interrupter = new AbortController();
          for (const signal of Object.keys(SIGNALS)) process.on(signal, interrupt);
        }
        return interrupter.signal;
      },
    });
    return signalStatus ?? status;
  } catch (problem) {
    return giveUp(problem);
  } finally {
    process.off("uncaughtException", giveUp);
    for (const signal of Object.keys(SIGNALS)) process.off(signal, interrupt);
  }
}
