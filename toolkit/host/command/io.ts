import type { Readable } from "node:stream";
import type { ImportCache } from "../../../compiler/syntax/load.js";

/** One of a command's output streams. */
export interface Output {
  write(chunk: string | Uint8Array): void;
  readonly isTerminal: boolean;
  /** The terminal's width, when there is one. */
  readonly columns?: number;
}

/** All that a command may know of the world besides the file system. */
export interface Io {
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly stdout: Output;
  readonly stderr: Output;
  /** Given by a host that runs many commands, so that each need not parse the library again. */
  readonly importCache?: ImportCache;
  /** The paths of the files that this run has read so far. `writeOutput` refuses to replace them. */
  readonly filesRead?: Set<string>;
  /** Given by a process that runs just this command, and so can tune V8 for it. */
  expectLargeCompile?(): void;
  /** It may stop early, once it has more than a file may hold. */
  readStdin(): Promise<Uint8Array>;
  /** Standard input as it arrives, for a command that answers it. Given by a process that runs just this command. */
  openStdin?(): Readable & { readonly isTTY?: boolean };
  /**
   * Takes over Ctrl-C and SIGTERM, for a command that has something to clean up: the signal then aborts, and the
   * command is expected to return. Without this call they end the process at once.
   */
  interruption(): AbortSignal;
}

/** A command is a function of its arguments and surroundings, so it runs as well in a test or a worker as in a process. */
export type Command = (argv: readonly string[], io: Io) => Promise<number>;

/** Whether to colour what goes to `output`, following no-color.org and FORCE_COLOR. */
export function wantsColor(io: Io, output: Output): boolean {
  if (io.env.NO_COLOR) return false;
  if (io.env.FORCE_COLOR) return io.env.FORCE_COLOR !== "0";
  return output.isTerminal && io.env.TERM !== "dumb";
}

export type Environment = Io["env"];
