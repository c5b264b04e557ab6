import { Thread } from "../../../host/processes/thread.js";
import type { Settings } from "../settings.js";
import type { Tasks } from "./tasks.js";

/** Threads that each take the next item. On Ctrl-C they are asked to stop, since only they can end their simulators. */
export class Pool {
  private readonly threads: Thread<Tasks>[] = [];
  private readonly interrupt = (): void => {
    // A thread that has stopped has nothing left to interrupt.
    for (const thread of this.threads) thread.call("interrupt").catch(() => {});
  };

  constructor(
    private readonly size: number,
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener("abort", this.interrupt);
  }

  async run<Item>(items: Iterator<Item>, work: (item: Item, thread: Thread<Tasks>) => Promise<void>): Promise<void> {
    const idle = [...this.threads];
    const takeTurns = async (): Promise<void> => {
      let thread = idle.pop();
      for (let next = items.next(); !next.done && !this.signal.aborted; next = items.next()) {
        if (!thread?.isRunning) thread = this.start();
        await work(next.value, thread);
      }
    };
    await Promise.all(Array.from({ length: this.size }, takeTurns));
  }

  async close(): Promise<void> {
    this.signal.removeEventListener("abort", this.interrupt);
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private start(): Thread<Tasks> {
    const thread = new Thread<Tasks>({
      script: "flag-compare.js",
      settings: this.settings,
      silenced: ["stdout"],
      stopped: (cause) => `the compiler's thread stopped: ${cause}`,
    });
    this.threads.push(thread);
    return thread;
  }
}
