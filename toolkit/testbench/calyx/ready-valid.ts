/** The two ends of a channel on which a word moves at each rising edge with `valid` and `ready` both high. */
import { checkKeys } from "../check-keys.js";
import { refuse, requireCount, TestbenchError } from "../errors.js";
import { type Signal, targetOf } from "../signals/signal.js";
import { type StallOptions, stalls } from "../stalls.js";
import { Lock } from "../triggers/lock.js";
import { Queue } from "../triggers/queue.js";
import { startSoon, type Task } from "../triggers/task.js";
import { ReadWrite, RisingEdge } from "../triggers/timing-triggers.js";
import { mustBeAwaited } from "../triggers/trigger.js";

export interface ReadyValidOptions extends StallOptions {
  readonly clk: Signal;
  readonly valid: Signal;
  readonly ready: Signal;
  readonly data: Signal;
}

const SIGNALS = ["clk", "valid", "ready", "data"] as const;

function checkChannel(owner: string, options: ReadyValidOptions): void {
  checkKeys(owner, options, [...SIGNALS, "stall", "seed"]);
  for (const key of SIGNALS) {
    const { path, width } = targetOf(options[key], `the option ${key} of ${owner}`);
    if (key !== "data" && width !== 1) refuse(`the ${key} of ${owner} must have one bit, but ${path} has ${width}`);
  }
}

/** Drives `valid` and `data`. */
export class ReadyValidDriver {
  readonly #channel: ReadyValidOptions;
  readonly #stalls: () => boolean;
  readonly #turn = new Lock();

  constructor(options: ReadyValidOptions) {
    checkChannel("ReadyValidDriver", options);
    this.#stalls = stalls("ReadyValidDriver", options, 1);
    this.#channel = options;
    options.valid.value = 0;
  }

  /** Offers each word until it is taken, and returns at the edge that takes the last. */
  send(words: bigint | number | Iterable<bigint | number>): Promise<void> {
    const { clk, valid, ready, data } = this.#channel;
    const edge = RisingEdge(clk);
    return this.#turn.hold(async () => {
      // An edge of this very time step would come before the writes, and take nothing.
      await ReadWrite();
      try {
        for (const word of typeof words === "object" ? words : [words]) {
          valid.value = 0;
          while (this.#stalls()) await edge;
          data.value = word;
          valid.value = 1;
          do await edge;
          while (ready.value === 0n);
        }
      } finally {
        if (!targetOf(valid, "send").simulation.isReadOnly) valid.value = 0;
      }
    });
  }
}

/** Drives `ready`, collects the words, and fails the test if one that was offered changes before it is taken. */
export class ReadyValidMonitor {
  readonly #received: bigint[] = [];
  readonly #unclaimed = new Queue<bigint>();
  readonly #ready: Signal;
  readonly #task: Task;

  constructor(options: ReadyValidOptions) {
    checkChannel("ReadyValidMonitor", options);
    const stall = stalls("ReadyValidMonitor", options, 2);
    this.#ready = options.ready;
    this.#ready.value = !stall();
    this.#task = startSoon(() => this.#watch(options, stall), `of the monitor on ${options.data.path}`);
  }

  /** Every word so far. */
  get received(): readonly bigint[] {
    return this.#received;
  }

  /** Waits for the next `count` words that no earlier call gave. */
  receive(count: number): Promise<bigint[]> {
    return mustBeAwaited(this.receive, () => this.#take(count));
  }

  async #take(count: number): Promise<bigint[]> {
    const words: bigint[] = [];
    for (let left = requireCount("the count of receive", count, 0); left > 0; left--)
      words.push(await this.#unclaimed.get());
    return words;
  }

  stop(): void {
    this.#task.cancel();
    this.#ready.value = 0;
  }

  async #watch({ clk, valid, ready, data }: ReadyValidOptions, stall: () => boolean): Promise<void> {
    const edge = RisingEdge(clk);
    await ReadWrite();
    for (let held: bigint | undefined; ; ) {
      await edge;
      const offered = valid.value === 1n ? data.value : undefined;
      if (held !== undefined && offered !== held) {
        const change = offered === undefined ? `${valid.path} fell` : `${data.path} became ${offered}`;
        throw new TestbenchError("fatal", `${change} while the word ${held} was waiting to be taken`);
      }
      held = ready.value === 1n ? undefined : offered;
      if (offered !== undefined && held === undefined) {
        this.#received.push(offered);
        this.#unclaimed.putNowait(offered);
      }
      ready.value = !stall();
    }
  }
}
