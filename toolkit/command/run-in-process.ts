import { constants } from "node:os";
import { LIMITS } from "../../compiler/limits.js";
import type { Command, Output } from "./io.js";
import { lastResortMessage } from "./last-resort.js";

/** Opens the stream on first use: creating one costs start-up time. */
function lazyOutput(open: () => NodeJS.WriteStream): Output {
  let opened: NodeJS.WriteStream | undefined;
  const stream = (): NodeJS.WriteStream => {
    // A reader that has seen enough (`| head`) is no error; what is written after that goes nowhere.
    opened ??= open().on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE") return;
      if (opened !== process.stderr) process.stderr.write(`error: cannot write the output: ${error.message}\n`);
      process.exit(1);
    });
    return opened;
  };
  return {
    write: (chunk) => void stream().write(chunk),
    get isTerminal() {
      return stream().isTTY === true;
    },
    get columns() {
      return stream().columns;
    },
  };
}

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
  const status = await command(process.argv.slice(2), {
    cwd: process.cwd(),
    env: process.env,
    stdout: lazyOutput(() => process.stdout),
    stderr: lazyOutput(() => process.stderr),
    readStdin,
    interruption: () => {
      if (!interrupter) {
        interrupter = new AbortController();
        for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
          process.on(signal, () => {
            signalStatus = 128 + constants.signals[signal];
            interrupter?.abort();
          });
        }
      }
      return interrupter.signal;
    },
  });
  process.exitCode = signalStatus ?? status;
}
