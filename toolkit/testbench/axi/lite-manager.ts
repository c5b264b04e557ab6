import { checkKeys } from "../check-keys.js";
import { refuse, requireCount, show, TestbenchError } from "../errors.js";
import { untyped } from "../signals/handles.js";
import { Lock } from "../triggers/lock.js";
import { Queue } from "../triggers/queue.js";
import { mustBeAwaited } from "../triggers/trigger.js";
import { type AxiOptions, Bus, requireUnsigned } from "./bus.js";
import { hex, type Receiver, type Sender, type Transfer, violate } from "./channels.js";

export interface AxiLiteManagerOptions extends AxiOptions {
  /** The most cycles that one access may take. By default 10,000. */
  readonly timeoutCycles?: number;
}

const RESPONSES = ["OKAY", "EXOKAY", "SLVERR", "DECERR"] as const;
export type AxiResponse = "OKAY" | "SLVERR" | "DECERR";

const DEFAULT_TIMEOUT_CYCLES = 10_000;

type Fields = Parameters<Sender["add"]>[0];

/** Reads, or writes: one access at a time, on channels of their own. */
class Accesses {
  private readonly turn = new Lock();
  private current?: {
    readonly subject: string;
    readonly fields: readonly Fields[];
    readonly outcome: Queue<Transfer | TestbenchError>;
    cycles: number;
  };

  constructor(
    private readonly bus: Bus,
    private readonly requests: readonly Sender[],
    private readonly responses: Receiver,
    private readonly timeoutCycles: number,
  ) {}

  get isBusy(): boolean {
    return this.current !== undefined;
  }

  /** `fields` has an entry for each channel of the request. */
  async perform(subject: string, fields: readonly Fields[], expected: AxiResponse = "OKAY"): Promise<Transfer> {
    if (!["OKAY", "SLVERR", "DECERR"].includes(expected))
      refuse(`the response to expect must be "OKAY", "SLVERR" or "DECERR", but is ${show(expected)}`);
    const outcome = new Queue<Transfer | TestbenchError>();
    // The lock is released when the access ends, which it must do even if the task that asked for it is cancelled.
    await this.turn.acquire();
    this.current = { subject, fields, outcome, cycles: 0 };
    this.bus.wake();
    const answer = await outcome.get();
    if (answer instanceof TestbenchError) throw answer;
    const response = RESPONSES[Number(answer.field("RESP") ?? 0n)];
    if (response === "EXOKAY") violate(`${subject} got the response EXOKAY, which AXI4-Lite does not have`);
    if (response !== expected)
      throw new TestbenchError("fatal", `${subject} got the response ${response}, not ${expected}`);
    return answer;
  }

  step(): void {
    const { current, requests, responses } = this;
    const unsent = requests.find((each) => !each.isIdle);
    const answer = responses.step();
    const { valid } = responses.ports;
    if (responses.isOffered && !current?.cycles) violate(`${valid.path} is high, but there is no request to answer`);
    if (responses.isOffered && unsent) violate(`${valid.path} rose before ${unsent.ports.ready.path} took the request`);
    if (!current) return;
    for (const request of requests) request.finish();
    if (current.cycles++ === 0) for (const [index, request] of requests.entries()) request.add(current.fields[index]);
    if (answer) this.end(answer);
    else if (current.cycles > this.timeoutCycles) {
      const message = `${current.subject} has waited ${this.timeoutCycles} cycles for ${(unsent?.ports.ready ?? valid).path}`;
      throw new TestbenchError("timeout", `${message}\n  help: if the design is only slow, raise timeoutCycles`);
    }
  }

  /** An access that has not begun waits for the reset to end. */
  reset(): void {
    if (this.current?.cycles) this.abandon("a reset");
  }

  abandon(cause: string): void {
    if (this.current) this.end(new TestbenchError("cancelled", `${this.current.subject} was cut short by ${cause}`));
  }

  private end(outcome: Transfer | TestbenchError): void {
    this.current?.outcome.putNowait(outcome);
    this.current = undefined;
    this.turn.release();
  }
}

/** Reads and writes the registers of an AXI4-Lite subordinate, and fails the test if that breaks a rule. */
export class AxiLiteManager {
  readonly #bus: Bus;
  readonly #lanes: number;
  readonly #reads: Accesses;
  readonly #writes: Accesses;
  readonly #addressBits: { readonly read: number; readonly write: number };
  readonly #hasStrobes: boolean;
  #isStopped = false;

  constructor(dut: object, prefix: string, options: AxiLiteManagerOptions = {}) {
    const bus = new Bus("AxiLiteManager", untyped(dut), prefix, options, ["timeoutCycles"]);
    const timeout = requireCount("the option timeoutCycles", options.timeoutCycles ?? DEFAULT_TIMEOUT_CYCLES, 1);
    const [ar, aw, w] = [bus.sender("AR"), bus.sender("AW"), bus.sender("W")];
    const widthOf = ({ ports }: Sender): number => ports.payload.get("ADDR")?.width ?? 0;
    this.#bus = bus;
    this.#lanes = bus.lanes;
    this.#addressBits = { read: widthOf(ar), write: widthOf(aw) };
    this.#hasStrobes = w.ports.payload.has("STRB");
    this.#reads = new Accesses(bus, [ar], bus.receiver("R"), timeout);
    this.#writes = new Accesses(bus, [aw, w], bus.receiver("B"), timeout);
    const both = [this.#reads, this.#writes];
    const forBoth = (action: "step" | "reset") => (): void => {
      for (const accesses of both) accesses[action]();
    };
    bus.start({ step: forBoth("step"), reset: forBoth("reset") }, () => both.some(({ isBusy }) => isBusy));
  }

  /** Returns at the edge that takes the response. */
  read(address: number | bigint, options: { readonly response?: AxiResponse } = {}): Promise<bigint> {
    return mustBeAwaited(this.read, async () => {
      checkKeys("AxiLiteManager.read", options, ["response"]);
      const [subject, request] = this.#request("read", address);
      const answer = await this.#reads.perform(subject, [request], options.response);
      const isRefused = (options.response ?? "OKAY") !== "OKAY";
      return isRefused ? 0n : (answer.field("DATA") ?? 0n);
    });
  }

  /** `strobes` has a bit for each byte to write, and by default all are set. */
  write(
    address: number | bigint,
    value: number | bigint,
    options: { readonly strobes?: number | bigint; readonly response?: AxiResponse } = {},
  ): Promise<void> {
    return mustBeAwaited(this.write, async () => {
      checkKeys("AxiLiteManager.write", options, ["strobes", "response"]);
      const [subject, request] = this.#request("write", address);
      const all = (1n << BigInt(this.#lanes)) - 1n;
      const strobes = requireUnsigned("the option strobes", options.strobes ?? all, this.#lanes);
      if (strobes !== all && !this.#hasStrobes)
        refuse(`${this.#bus.name} has no WSTRB, so every write is of a whole word`);
      const data = { DATA: requireUnsigned("the value to write", value, 8 * this.#lanes), STRB: strobes, LAST: 1 };
      await this.#writes.perform(subject, [request, data], options.response);
    });
  }

  stop(): void {
    this.#isStopped = true;
    for (const accesses of [this.#reads, this.#writes]) accesses.abandon("stop()");
    this.#bus.stop();
  }

  /** It is also a burst of one beat, in case the ports are those of full AXI4. */
  #request(kind: "read" | "write", address: number | bigint): [subject: string, Fields] {
    if (this.#isStopped) refuse(`the AxiLiteManager on ${this.#bus.name} has been stopped`);
    const start = requireUnsigned(`the address to ${kind}`, address, this.#addressBits[kind]);
    return [
      `the ${kind} at ${hex(start)} on ${this.#bus.name}`,
      { ADDR: start, SIZE: Math.log2(this.#lanes), BURST: 1 },
    ];
  }
}
