import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import type { Readable } from "node:stream";

export interface Pipe {
  readonly path: string;
  /** For the child. The reader ends only after this process has closed its own copy. */
  readonly writer: number;
  readonly reader: Readable;
}

export interface PipeSupply {
  /** Undefined where Node's own pipes have to do. */
  open(): Pipe | undefined;
  /** Only for a pipe that was read to its end: any other may still have a writer. */
  reuse(pipe: Pipe): void;
}

const PIPES_MADE_AT_ONCE = 8;

/**
 * Node connects a child by sockets, and Linux cannot open a socket by name: `echo > /dev/stderr` would fail in a test
 * and work in a terminal. So tests get true pipes, made in `folder`.
 */
export function createPipeSupply(folder: string): PipeSupply {
  const idle: string[] = [];
  let made = 0;
  let available = process.platform === "linux";
  const makeMore = (): void => {
    const paths = Array.from({ length: PIPES_MADE_AT_ONCE }, () => join(folder, `pipe-${made++}`));
    try {
      execFileSync("mkfifo", paths, { stdio: "ignore" });
      idle.push(...paths);
    } catch {
      available = false;
    }
  };
  return {
    open() {
      if (available && idle.length === 0) makeMore();
      const path = idle.pop();
      if (path === undefined) return undefined;
      const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      try {
        const writer = openSync(path, constants.O_WRONLY);
        return { path, writer, reader: new Socket({ fd, readable: true, writable: false }) };
      } catch (error) {
        closeSync(fd);
        throw error;
      }
    },
    reuse: (pipe) => void idle.push(pipe.path),
  };
}
