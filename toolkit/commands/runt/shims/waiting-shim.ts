import { closeSync, constants, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Stream } from "../run/test-output.js";
import type { Ending, WarmWorker } from "../run/warm-worker.js";
import type { WarmWorkers } from "../run/warm-workers.js";
import type { Outlet, ShimCall } from "./read-call.js";
import { ORDERS, SHIM_DESCRIPTORS } from "./shim-script.js";

/** How soon a command is stopped once its shim has been killed. */
const POLL_MILLISECONDS = 20;
const WITHOUT_WAITING = constants.O_WRONLY | constants.O_NONBLOCK;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** A shim that has asked for a command to be run. To the test's shell, it is that command's process. */
export class WaitingShim {
  private readonly orders: number;
  private unsent = Buffer.alloc(0);
  private readonly gone = new AbortController();
  private worker: WarmWorker | undefined;
  /** The output that the shim was left to print. */
  private readonly files: string[] = [];
  private readonly isBehind = new Set<Stream>();

  /** Its files' names start with `stem`. Throws if the shim has gone. */
  constructor(
    private readonly pid: number,
    private readonly stem: string,
  ) {
    this.orders = openSync(`/proc/${pid}/fd/${SHIM_DESCRIPTORS.orders}`, WITHOUT_WAITING);
  }

  /** Runs the call in a worker, or else has the shim start the real command. */
  async serve(found: ShimCall | undefined, workers: WarmWorkers): Promise<void> {
    // An empty order does nothing, but cannot be sent to a shim that has died.
    const poll = setInterval(() => this.order(""), POLL_MILLISECONDS);
    try {
      this.order(ORDERS.accept);
      const ending = found && (await workers.lend(found.call, this.gone.signal, (worker) => this.run(worker, found)));
      if (ending && "status" in ending && ending.hasReadInput && found.call.stdin?.start !== undefined)
        this.order(ORDERS.skipInput);
      this.order(
        !ending ? ORDERS.decline : "signal" in ending ? ORDERS.die(ending.signal) : ORDERS.exit(ending.status),
      );
      while (this.files.length > 0 && !this.gone.signal.aborted) await sleep(POLL_MILLISECONDS);
    } finally {
      clearInterval(poll);
      this.abandon();
      closeSync(this.orders);
      for (const file of this.files) rmSync(file, { force: true });
    }
  }

  /** Passes on a signal that the shim was sent. A command that has not begun has no way to handle it. */
  signal(name: NodeJS.Signals): void {
    if (this.worker) this.worker.signal(name);
    else {
      this.order(ORDERS.die(name));
      this.abandon();
    }
  }

  /** Stops the command, and orders nothing more. */
  abandon(): void {
    this.gone.abort(null);
  }

  private run(worker: WarmWorker, { call, outlets }: ShimCall): Promise<Ending> {
    this.worker = worker;
    const running = worker.run(call, (stream, chunk) => this.print(stream, outlets[stream], chunk), this.gone.signal);
    return running.finally(() => {
      this.worker = undefined;
    });
  }

  /** What a pipe takes at once goes straight in. The rest is left to the shim, which can wait, and shares a file's position. */
  private print(stream: Stream, outlet: Outlet, chunk: Buffer): void {
    if (outlet === "null" || this.gone.signal.aborted) return;
    const descriptor = SHIM_DESCRIPTORS[stream];
    const written = outlet === "pipe" && !this.isBehind.has(stream) ? this.writeToPipe(descriptor, chunk) : 0;
    if (written === chunk.length) return;
    this.isBehind.add(stream);
    const file = `${this.stem}-${this.files.length}`;
    writeFileSync(file, chunk.subarray(written));
    this.files.push(file);
    this.order(ORDERS.print(file, descriptor));
  }

  private writeToPipe(descriptor: number, chunk: Buffer): number {
    let pipe: number | undefined;
    try {
      pipe = openSync(`/proc/${this.pid}/fd/${descriptor}`, WITHOUT_WAITING);
      return writeSync(pipe, chunk);
    } catch (error) {
      // With no reader left, the output goes nowhere.
      return ["EPIPE", "ENXIO"].includes(codeOf(error) ?? "") ? chunk.length : 0;
    } finally {
      if (pipe !== undefined) closeSync(pipe);
    }
  }

  /** A shim that is printing into a full pipe takes no orders meanwhile, so some may have to wait here. */
  private order(line: string): void {
    if (this.gone.signal.aborted) return;
    if (line !== "" || this.unsent.length === 0) this.unsent = Buffer.concat([this.unsent, Buffer.from(`${line}\n`)]);
    try {
      this.unsent = this.unsent.subarray(writeSync(this.orders, this.unsent));
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") this.abandon();
    }
  }
}
