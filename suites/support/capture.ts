import type { Command, Io, Output } from "../../toolkit/host/command/io.js";

export interface Captured {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface CaptureOptions {
  readonly cwd?: string;
  readonly env?: Io["env"];
  readonly stdin?: string | Uint8Array;
  readonly signal?: AbortSignal;
}

/** Runs a command in this process and collects what it prints. */
export async function capture(
  command: Command,
  argv: readonly string[],
  options: CaptureOptions = {},
): Promise<Captured> {
  const stdout: Buffer[] = [];
  const stderr: Buffer[] = [];
  const into = (chunks: Buffer[]): Output => ({ isTerminal: false, write: (chunk) => chunks.push(Buffer.from(chunk)) });
  const status = await command(argv, {
    cwd: options.cwd ?? process.cwd(),
    env: options.env ?? process.env,
    stdout: into(stdout),
    stderr: into(stderr),
    filesRead: new Set(),
    readStdin: async () => Buffer.from(options.stdin ?? ""),
    interruption: () => options.signal ?? new AbortController().signal,
  });
  return { status, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() };
}
