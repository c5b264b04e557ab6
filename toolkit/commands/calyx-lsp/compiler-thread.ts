import type { Environment } from "../../host/command/io.js";
import { Thread } from "../../host/processes/thread.js";
import type { CompilerTasks, Job } from "./compiler-tasks.js";
import type { Source } from "./source.js";
import type { Workspace } from "./workspace.js";

/** A new thread is slow at first, so work on old text is allowed this long to end by itself. */
const PATIENCE_MILLISECONDS = 2000;

type Result<Task extends keyof CompilerTasks> = Awaited<ReturnType<CompilerTasks[Task]>>;

/** Runs one of the compiler's tasks, on one file at a time, in a thread that starts when it is first needed. */
export class CompilerThread<Task extends keyof CompilerTasks> {
  private thread: Thread<CompilerTasks> | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly task: Task,
    private readonly workspace: Workspace,
    private readonly env: Environment,
  ) {}

  /** Gives undefined if the file has been changed or closed meanwhile. */
  run(source: Source): Promise<{ result: Result<Task> } | undefined> {
    const turn = this.queue.then(() => this.runNow(source));
    this.queue = turn.catch(() => {});
    return turn;
  }

  private async runNow(source: Source): Promise<{ result: Result<Task> } | undefined> {
    const { workspace, env } = this;
    const isStale = (): boolean => this.isClosed || workspace.open.get(source.uri) !== source;
    if (isStale()) return undefined;
    const stopped = (cause: string): string => `the compiler stopped: ${cause}`;
    const thread = this.thread?.isRunning
      ? this.thread
      : new Thread<CompilerTasks>({ script: "calyx-lsp.js", settings: { env }, silenced: ["stdout"], stopped });
    this.thread = thread;
    const watch = setInterval(() => {
      if (!isStale()) return;
      this.thread = undefined;
      void thread.close();
    }, PATIENCE_MILLISECONDS);
    const { path, text } = source;
    const job: Job = { path, text, unsaved: workspace.unsavedTexts(), libraries: workspace.libraries };
    try {
      const result = (await thread.call<keyof CompilerTasks>(this.task, job)) as Result<Task>;
      return isStale() ? undefined : { result };
    } catch (problem) {
      if (isStale()) return undefined;
      throw problem;
    } finally {
      clearInterval(watch);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.thread?.close();
  }
}
