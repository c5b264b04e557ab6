import type { Test } from "../pick/pick-tests.js";
import type { TestOutput } from "./test-output.js";

/** One running of a test's command. */
export interface Job {
  readonly output: TestOutput;
  /** Once it aborts, the command and all that it started are ended. */
  readonly stop: AbortSignal;
  /** Hears that the shell has ended. The job goes on until no process holds its output open. */
  onShellEnd?(status: number): void;
}

/** The status of a command that a signal ended. */
export const SIGNALLED = -1;

/** A way to carry out tests' commands. */
export interface Executor {
  /** Runs the command exactly once, and resolves with its status. Rejects if it cannot start. */
  execute(test: Test, job: Job): Promise<number>;
  /** Whether the command seems to need a warm worker. */
  isWarm(test: Test): boolean;
  /** Ends every process, and removes every file, that it made. */
  close(): Promise<void>;
}
