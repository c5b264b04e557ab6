import { fstatSync } from "node:fs";
import { writeToDescriptor } from "../files/write-to-descriptor.js";
import type { Output } from "./io.js";

const DESCRIPTORS = { stdout: 1, stderr: 2 } as const;

/** One of this process's outputs. Only a terminal gets Node's stream, which takes milliseconds to load. */
export function standardOutput(name: keyof typeof DESCRIPTORS): Output {
  const descriptor = DESCRIPTORS[name];
  const failed = (error: NodeJS.ErrnoException): void => {
    // A reader that has seen enough (`| head`) is no error; what is written after that goes nowhere.
    if (error.code === "EPIPE") return;
    if (name === "stdout") process.stderr.write(`error: cannot write the output: ${error.message}\n`);
    process.exit(1);
  };
  let known: { readonly terminal?: NodeJS.WriteStream } | undefined;
  const terminal = (): NodeJS.WriteStream | undefined => {
    known ??=
      fstatSync(descriptor).isCharacterDevice() && process[name].isTTY
        ? { terminal: process[name].on("error", failed) }
        : {};
    return known.terminal;
  };
  return {
    write(chunk) {
      const stream = terminal();
      try {
        if (stream) stream.write(chunk);
        else writeToDescriptor(descriptor, chunk);
      } catch (error) {
        failed(error as NodeJS.ErrnoException);
      }
    },
    get isTerminal() {
      return terminal() !== undefined;
    },
    get columns() {
      return terminal()?.columns;
    },
  };
}
