import { execFile, execFileSync } from "node:child_process";
import { closeSync, constants, existsSync, openSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import { setImmediate } from "node:timers/promises";

export interface Pipe {
  readonly reader: number;
  readonly writer: number;
}

export function openBothEnds(path: string): Pipe {
  // Opening one end waits for the other, unless a reader that does not wait stands in.
  const standIn = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(path, constants.O_WRONLY);
  const reader = openSync(path, constants.O_RDONLY);
  closeSync(standIn);
  return { reader, writer };
}

const pathsIn = (folder: string): string[] => ["commands", "answers", "reports"].map((name) => join(folder, name));

/** The one through which a simulator can be given its program. */
export const programPipe = (folder: string): string => join(folder, "program-pipe");

/** Gets ahead with what `openPipes` would do, while the design builds. If it fails, that reports why. */
export async function preparePipes(folder: string): Promise<void> {
  // To start a process takes milliseconds, so the compiler goes first.
  await setImmediate();
  await new Promise((resolve) => execFile("mkfifo", [...pathsIn(folder), programPipe(folder)], resolve));
}

/** Pipes that block. Node's own do not, and `signal.value` must have its answer before it returns. */
export function openPipes(folder: string): { commands: Pipe; answers: Pipe; reports: Pipe } {
  const paths = pathsIn(folder);
  if (!paths.every(existsSync)) execFileSync("mkfifo", paths);
  const [commands, answers, reports] = paths.map(openBothEnds);
  return { commands, answers, reports };
}

/** Hands over text as it comes, and resolves at the end. A stream would allocate a buffer for every report. */
export function listen({ reader }: Pipe, onText: (text: string) => void): Promise<void> {
  const [buffer, decoder] = [Buffer.allocUnsafe(1 << 16), new StringDecoder()];
  const callback = (length: number): boolean => {
    onText(decoder.write(buffer.subarray(0, length)));
    return true;
  };
  const options = { fd: reader, readable: true, writable: false, onread: { buffer, callback } };
  // An error closes the socket too, and the process's own end tells the cause.
  return new Promise((resolve) =>
    new Socket(options)
      .on("error", () => {})
      .on("close", () => resolve())
      .resume(),
  );
}
