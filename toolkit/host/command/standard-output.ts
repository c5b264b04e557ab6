import { fstatSync } from "node:fs";
import { writeToDescriptor } from "../files/write-to-descriptor.js";
import type { Output } from "./io.js";

const DESCRIPTORS = { stdout: 1, stderr: 2 } as const;

/**
 * One of this process's outputs. Only a terminal gets Node's stream, since output must arrive whole and in order. Into a
 * pipe the stream queues what does not fit, and into a file it takes a short write, as on a full disk, for a success.
 */
export function standardOutput(name: keyof typeof DESCRIPTORS): Output {
  const descriptor = DESCRIPTORS[name];
  const failed = (error: NodeJS.ErrnoException): void => {
    // A reader that has seen enough (`| head`) is no error; what is written after that goes nowhere.
    if (error.code === "EPIPE") return;
    if (name === "stdout") process.stderr.write(`error: cannot write the output: ${error.message}\n`);
    process.exit(1);
  };
  const isTerminal = fstatSync(descriptor).isCharacterDevice() && process[name].isTTY === true;
  const terminal = isTerminal ? process[name].on("error", failed) : undefined;
  return {
    write(chunk) {
      try {
        if (terminal) terminal.write(chunk);
        else writeToDescriptor(descriptor, chunk);
      } catch (error) {
        failed(error as NodeJS.ErrnoException);
      }
    },
    isTerminal,
    get columns() {
      return terminal?.columns;
    },
  };
}
