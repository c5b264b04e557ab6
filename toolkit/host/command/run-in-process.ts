import { LIMITS } from "../../../compiler/limits.js";
import { calmJit } from "./calm-jit.js";
import type { Command } from "./io.js";
import { lastResortMessage } from "./last-resort.js";
import { standardOutput } from "./standard-output.js";

/** The numbers that POSIX gives them. */
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

async function readStdin(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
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
  await run(command).catch(giveUp);
}

async function run(command: Command): Promise<void> {
  let interrupter: AbortController | undefined;
  let signalStatus: number | undefined;
  const filesRead = new Set<string>();
  const status = await command(process.argv.slice(2), {
    cwd: process.cwd(),
    env: process.env,
    stdout: standardOutput("stdout"),
    stderr: standardOutput("stderr"),
    filesRead,
    readStdin: () => {
      filesRead.add("/dev/stdin");
      return readStdin();
    },
    openStdin: () => process.stdin,
    expectLargeCompile: calmJit,
    interruption: () => {
      if (!interrupter) {
        interrupter = new AbortController();
        for (const [signal, number] of Object.entries(SIGNALS)) {
          process.on(signal, () => {
            signalStatus = 128 + number;
            interrupter?.abort();
          });
        }
      }
      return interrupter.signal;
    },
  });
  process.exitCode = signalStatus ?? status;
}
