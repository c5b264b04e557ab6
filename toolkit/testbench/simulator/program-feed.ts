import { closeSync, constants, openSync, writeFile } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { openBothEnds } from "./pipes.js";

/** A descriptor that blocks, once the pipe has a reader. Undefined if it never gets one. */
async function openOnceRead(path: string, isGone: () => boolean): Promise<number | undefined> {
  for (; !isGone(); await setTimeout(1)) {
    try {
      const probe = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
      try {
        const { reader, writer } = openBothEnds(path);
        closeSync(reader);
        return writer;
      } finally {
        closeSync(probe);
      }
    } catch (problem) {
      if ((problem as NodeJS.ErrnoException).code !== "ENXIO") break;
    }
  }
  return undefined;
}

/** Writes a program to the named pipe that a simulator reads. A write that has begun goes on while JavaScript is busy. */
export class ProgramFeed {
  /** Gives the descriptor, once all that came before is written. */
  private idle: Promise<number | undefined>;

  private readonly parts: Uint8Array[] = [];
  /** The bytes given so far. */
  length = 0;

  constructor(path: string, isGone: () => boolean) {
    this.idle = openOnceRead(path, isGone);
  }

  /** A write fails only if the simulator has ended, which its process reports. */
  async write(part: Uint8Array): Promise<void> {
    this.parts.push(part);
    this.length += part.length;
    this.idle = this.idle.then((pipe) =>
      pipe === undefined ? pipe : new Promise((resolve) => writeFile(pipe, part, () => resolve(pipe))),
    );
    await this.idle;
  }

  /** Writes what `program` has beyond the parts so far. False if it does not start with them. */
  complete(program: string): boolean {
    const whole = Buffer.from(program, "latin1");
    let position = 0;
    for (const part of this.parts) {
      if (!whole.subarray(position, position + part.length).equals(part)) return false;
      position += part.length;
    }
    void this.write(whole.subarray(position));
    return true;
  }

  /** Later writes are dropped. */
  async end(): Promise<void> {
    this.idle = this.idle.then((pipe) => {
      if (pipe !== undefined) closeSync(pipe);
      return undefined;
    });
    await this.idle;
  }
}
