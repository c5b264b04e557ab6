import type { Environment } from "../../../host/command/io.js";

/** What a command would have been started with. It prints to the worker's own descriptors, which runt reads. */
export interface Call {
  readonly name: string;
  readonly argv: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
  /** The worker's own if left out. */
  readonly umask?: number;
  /** Where standard input is to be read, and from which byte if it is a file. It is empty if left out. */
  readonly stdin?: { readonly path: string; readonly start?: number };
  /** Both streams go to one place, so their order must be kept. All is then printed as standard output. */
  readonly mergesStreams?: boolean;
}

export type Request =
  | { readonly kind: "load"; readonly name: string }
  /** `env` is left out while it stays as in the last call. */
  | ({ readonly kind: "run" } & Omit<Call, "env"> & Partial<Pick<Call, "env">>);

export interface Reply {
  /** For a load, 0 if the worker has the command. */
  readonly status: number;
  readonly hasReadInput?: boolean;
  /** The next command would not find the worker as it finds a new process. */
  readonly isSpent?: boolean;
}

/** The commands that the core suites call. They are part of the worker's own script, which is quick to build and to load. */
export function isBuiltIntoWorker(name: string): name is "calyx" | "cider" {
  return name === "calyx" || name === "cider";
}

/**
 * A plugin is foreign code that may keep state, and a path such as /dev/stdout means another thing in each process.
 * Either can sit inside a word, as in `-s calyx.args=…`. `fud2 config` may start an editor on its own streams.
 */
export function needsOwnProcess(argv: readonly string[]): boolean {
  return argv.some((word) => /--plugin|^(?:edit-)?config$|(?<![\w-])\/(?:dev\/(?!null\b)|proc\/)/.test(word));
}
