import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";

const PIPES_MADE_AT_ONCE = 8;
const READ_WITHOUT_WAITING = constants.O_RDONLY | constants.O_NONBLOCK;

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

/**
 * The reading end of a named pipe, for one command after another. A stream costs more than a quick command does, so
 * output waits in the pipe until the command ends, unless `follow` is called.
 */
export class PipeReader {
  private readonly descriptor: number;
  private readonly buffer = Buffer.allocUnsafe(65536);
  private following: { socket: Socket; writer: number | undefined; closed: Promise<void> } | undefined;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, READ_WITHOUT_WAITING);
  }

  /** Reads as output comes, so that a full pipe does not hold the command up. */
  follow(take: (chunk: Buffer) => void): void {
    if (this.following) return;
    // A writer of our own, or the stream could end before the command has opened the pipe.
    const writer = openSync(this.path, constants.O_WRONLY);
    const socket = new Socket({ fd: openSync(this.path, READ_WITHOUT_WAITING), readable: true, writable: false });
    const closed = new Promise<void>((resolve) => socket.on("data", take).on("close", resolve));
    this.following = { socket, writer, closed };
  }

  /** Reads on until no process has the pipe open, which may be later than the command's end. */
  async finish(take: (chunk: Buffer) => void): Promise<void> {
    if (!this.following && this.readWaiting(take)) return;
    this.follow(take);
    this.releaseWriter();
    await this.following?.closed;
    this.following = undefined;
  }

  /** Stops waiting for a process that left its group, and could hold the pipe open for ever. */
  abandon(): void {
    this.releaseWriter();
    this.following?.socket.destroy();
  }

  close(): void {
    this.abandon();
    closeSync(this.descriptor);
  }

  private releaseWriter(): void {
    if (this.following?.writer === undefined) return;
    closeSync(this.following.writer);
    this.following.writer = undefined;
  }

  /** Returns whether that was all. Two reads empty a pipe and find its end; more would chase a live writer. */
  private readWaiting(take: (chunk: Buffer) => void): boolean {
    try {
      for (let reads = 0; reads < 2; reads++) {
        const count = readSync(this.descriptor, this.buffer, 0, this.buffer.length, null);
        if (count === 0) return true;
        take(Buffer.from(this.buffer.subarray(0, count)));
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
    }
    return false;
  }
}
