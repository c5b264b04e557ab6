import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";

const PIPES_MADE_AT_ONCE = 12;

/**
 * Node connects a child by sockets, and Linux cannot open a socket by name: `echo > /dev/stderr` would fail in a test
 * and work in a terminal. So tests get true pipes, made in `folder`. The supply gives undefined where there are none.
 */
export function createPipeSupply(folder: string): () => string | undefined {
  const unused: string[] = [];
  let made = 0;
  let available = process.platform === "linux";
  return () => {
    if (available && unused.length === 0) {
      const paths = Array.from({ length: PIPES_MADE_AT_ONCE }, () => join(folder, `pipe-${made++}`));
      try {
        execFileSync("mkfifo", paths, { stdio: "ignore" });
        unused.push(...paths);
      } catch {
        available = false;
      }
    }
    return unused.pop();
  };
}

/** The reading end of a named pipe, for one command. */
export class PipeReader {
  /** A writer of our own, or the stream could end before the command has opened the pipe. */
  writer: number | undefined;
  private readonly socket: Socket;
  private readonly closed: Promise<void>;

  constructor(path: string, take: (chunk: Buffer) => void) {
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.writer = openSync(path, constants.O_WRONLY);
    this.socket = new Socket({ fd, readable: true, writable: false });
    this.closed = new Promise((resolve) => this.socket.on("data", take).on("close", resolve));
  }

  /** Reads on until no process has the pipe open, which may be later than the command's end. */
  finish(): Promise<void> {
    if (this.writer !== undefined) closeSync(this.writer);
    this.writer = undefined;
    return this.closed;
  }

  /** Stops waiting for a process that left its group, and could hold the pipe open for ever. */
  abandon(): void {
    void this.finish();
    this.socket.destroy();
  }
}
