/** All that went into a run so far, so that another process can be brought to the same state. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isLoading, type MemoryTask } from "../../simulation/simulators/memory-tasks.js";
import { TestbenchError } from "../errors.js";

/** One turn of the conversation. */
export interface Exchange {
  readonly commands: string;
  readonly isQuery: boolean;
  readonly reply: string;
}

function digestOf(path: string): string | undefined {
  try {
    return createHash("sha256").update(readFileSync(path)).digest("hex");
  } catch {
    return undefined;
  }
}

export class History {
  readonly exchanges: Exchange[] = [];
  /** A change in one of these need not show in any reply. */
  private readonly loaded: { readonly file: string; readonly path: string; readonly digest?: string }[] = [];

  addQuery(commands: string, reply: string): void {
    this.exchanges.push({ commands, isQuery: true, reply });
  }

  addPause(commands: string, reply: string): void {
    this.exchanges.push({ commands, isQuery: false, reply });
  }

  addMemoryTask(task: MemoryTask, cwd: string): void {
    const path = resolve(cwd, task.file);
    if (isLoading(task) && !this.loaded.some((each) => each.path === path))
      this.loaded.push({ file: task.file, path, digest: digestOf(path) });
  }

  /** A file that is no longer as the design found it. */
  changedFile(): string | undefined {
    return this.loaded.find(({ path, digest }) => digestOf(path) !== digest)?.file;
  }
}

/** Which of the counters that ran out together goes with the pause depends on the harness, and is left out. */
export function isSamePause(first: string, second: string): boolean {
  const withoutCounter = (pause: string): string => pause.replace(/^(\S+ \S+) \S+/, "$1");
  return withoutCounter(first) === withoutCounter(second);
}

export function replayFailure(cause: string): TestbenchError {
  const help = "a large design is built and run again for that, so leave its sources and files alone during the test";
  return new TestbenchError("crash", `cannot reach an inner signal: ${cause}\n  help: ${help}`);
}
