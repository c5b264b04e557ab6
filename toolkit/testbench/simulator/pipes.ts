import { execFile } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

export interface Pipe {
  readonly reader: number;
  readonly writer: number;
}

function openBothEnds(path: string): Pipe {
  // Opening one end waits for the other, unless a reader that does not wait stands in.
  const standIn = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(path, constants.O_WRONLY);
  const reader = openSync(path, constants.O_RDONLY);
  closeSync(standIn);
  return { reader, writer };
}

/** Pipes that block. Node's own do not, and `signal.value` must have its answer before it returns. */
export async function openPipes(folder: string): Promise<{ commands: Pipe; answers: Pipe }> {
  const [commands, answers] = [join(folder, "commands"), join(folder, "answers")];
  await promisify(execFile)("mkfifo", [commands, answers]);
  return { commands: openBothEnds(commands), answers: openBothEnds(answers) };
}
