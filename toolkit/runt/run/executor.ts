import type { Test } from "../pick/pick-tests.js";

/** What a test's command left behind. */
export interface Execution {
  readonly stdout: Buffer;
  readonly stderr: Buffer;
  /** -1 if a signal ended it. */
  readonly status: number;
}

/** A way to carry out tests' commands. */
export interface Executor {
  /** Once `stop` aborts, ends the command and all it started, and then settles. Rejects if it cannot start. */
  execute(test: Test, stop: AbortSignal): Promise<Execution>;
  close(): void;
}
