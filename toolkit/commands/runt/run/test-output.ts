export const STREAMS = ["stdout", "stderr"] as const;
export type Stream = (typeof STREAMS)[number];

/** What a test has printed, up to a limit for both streams together. */
export class TestOutput {
  hasOverflowed = false;
  private chunks: Record<Stream, Buffer[]> = { stdout: [], stderr: [] };
  private size = 0;

  constructor(
    readonly mostBytes: number,
    private readonly onOverflow: () => void,
  ) {}

  add(stream: Stream, chunk: Buffer): void {
    this.size += chunk.length;
    if (this.size > this.mostBytes) this.overflow();
    else this.chunks[stream].push(chunk);
  }

  overflow(): void {
    this.hasOverflowed = true;
    this.chunks = { stdout: [], stderr: [] };
    this.onOverflow();
  }

  /** Forgets the complaint about a program that never started. */
  clear(): void {
    this.chunks = { stdout: [], stderr: [] };
    this.size = 0;
  }

  bytes(stream: Stream): Buffer {
    return Buffer.concat(this.chunks[stream]);
  }
}
