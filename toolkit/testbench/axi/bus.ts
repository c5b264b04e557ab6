/** Finds the ports of an AXI interface by their prefix, and runs a model of its other end. */
import { checkKeys } from "../check-keys.js";
import { refuse, show } from "../errors.js";
import { type Dut, simulationOf } from "../signals/handles.js";
import { type Signal, targetOf } from "../signals/signal.js";
import { Vector } from "../signals/targets.js";
import { type StallOptions, stalls } from "../stalls.js";
import { First } from "../triggers/combinators.js";
import { Event } from "../triggers/event.js";
import { startSoon, type Task } from "../triggers/task.js";
import { ReadWrite, RisingEdge, ValueChange } from "../triggers/timing-triggers.js";
import { type ChannelPorts, Receiver, Sender } from "./channels.js";

export interface AxiOptions extends StallOptions {
  /** By default the Calyx clock, or the port named `clk`, `ap_clk` or `aclk`. */
  readonly clk?: Signal;
  /** Active high. By default the Calyx reset, or the port named `reset` or `rst`. */
  readonly reset?: Signal;
  /** Active low. If there is no reset otherwise, the port named `ap_rst_n`, `aresetn` or `rst_n`. */
  readonly resetN?: Signal;
}

const ADDRESS_FIELDS = ["ADDR", "ID", "LEN", "SIZE", "BURST", "LOCK", "CACHE", "PROT", "QOS", "REGION", "USER"];
const FIELDS = {
  AR: ADDRESS_FIELDS,
  R: ["DATA", "ID", "RESP", "LAST", "USER"],
  AW: ADDRESS_FIELDS,
  W: ["DATA", "STRB", "LAST", "USER"],
  B: ["ID", "RESP", "USER"],
};
type Channel = keyof typeof FIELDS;

/** What a model does at a rising edge. */
interface Model {
  step(): void;
  reset(): void;
}

export class Bus {
  readonly name: string;
  private readonly prefix: string;
  /** The top module's names, by their upper-case spelling. */
  private readonly names: ReadonlyMap<string, string>;
  private readonly clock: Signal;
  private readonly resetLine?: { readonly signal: Signal; readonly rest: string };
  private readonly receivers: Receiver[] = [];
  private readonly senders: Sender[] = [];
  private readonly work = new Event();
  private task?: Task;

  constructor(
    private readonly owner: string,
    private readonly dut: Dut,
    prefix: string,
    private readonly options: AxiOptions,
    ownOptions: readonly string[],
  ) {
    const { calyx } = simulationOf(dut, owner).design;
    checkKeys(owner, options, ["clk", "reset", "resetN", "stall", "seed", ...ownOptions]);
    if (typeof prefix !== "string") refuse(`${owner} takes the prefix of the ports' names, but got ${show(prefix)}`);
    this.names = new Map(Object.keys(dut).map((name) => [name.toUpperCase(), name]));
    this.name = `${dut}.${prefix}`;
    const hasPorts = (start: string): boolean => ["AR", "AW"].some((each) => this.find(`${start}${each}VALID`));
    const found = [prefix, `${prefix}_`].find(hasPorts);
    if (found === undefined) {
      const others = new Set(Object.keys(dut).flatMap((name) => /^(.*?)_?A[RW]VALID$/i.exec(name)?.[1] ?? []));
      const advice = others.size > 0 ? `it has ${[...others].map(show).join(", ")}` : undefined;
      refuse(`${dut} has no AXI ports with the prefix ${show(prefix)}`, advice);
    }
    this.prefix = found;
    for (const key of ["clk", "reset", "resetN"] as const)
      if (options[key] !== undefined) targetOf(options[key], `the option ${key} of ${owner}`);
    if (options.reset && options.resetN) refuse(`${owner} takes the option reset or resetN, but not both`);
    this.clock =
      options.clk ??
      this.find(calyx?.ports.clk ?? "clk", "ap_clk", "aclk", `${found}aclk`) ??
      refuse(`${owner} finds no clock in ${dut}`, "give it as the option clk");
    const high = options.resetN ? undefined : (options.reset ?? this.find(calyx?.ports.reset ?? "reset", "rst"));
    const signal = high ?? options.resetN ?? this.find("ap_rst_n", "aresetn", "rst_n", `${found}aresetn`);
    this.resetLine = signal && { signal, rest: high ? "0" : "1" };
  }

  has(channel: Channel): boolean {
    return this.find(`${this.prefix}${channel}VALID`) !== undefined;
  }

  /** The bytes of the data bus. */
  get lanes(): number {
    const [first, second = first] = (["R", "W"] as const).flatMap((each) =>
      this.has(each) ? [this.require(`${each}DATA`)] : [],
    );
    const { width, path } = first ?? this.require("RDATA");
    if (second.width !== width) refuse(`${path} has ${width} bits, but ${second.path} has ${second.width}`);
    if (width < 8 || !Number.isInteger(Math.log2(width)))
      refuse(`${path} has ${width} bits, but an AXI data bus has 8, 16, 32 or a higher power of two`);
    const strobes = this.find(`${this.prefix}WSTRB`);
    if (strobes && strobes.width !== width / 8)
      refuse(`${strobes.path} has ${strobes.width} bits, but the data bus has ${width / 8} bytes`);
    return width / 8;
  }

  receiver(channel: Channel): Receiver {
    const receiver = new Receiver(this.ports(channel, false), this.stallsOf(channel));
    this.receivers.push(receiver);
    return receiver;
  }

  sender(channel: Channel): Sender {
    const sender = new Sender(this.ports(channel, true), this.stallsOf(channel));
    this.senders.push(sender);
    return sender;
  }

  start(model: Model, isBusy: () => boolean = () => false): void {
    this.task = startSoon(() => this.run(model, isBusy), `of the ${this.owner} on ${this.name}`);
  }

  /** Tells a bus that sleeps that its model has something to do. */
  wake(): void {
    this.work.set();
  }

  stop(): void {
    this.task?.cancel();
    this.resetChannels();
  }

  private resetChannels(): void {
    for (const end of [...this.receivers, ...this.senders]) end.reset();
  }

  private async run(model: Model, isBusy: () => boolean): Promise<void> {
    const { receivers, senders, resetLine } = this;
    const edge = RisingEdge(this.clock);
    const activity = First(this.work.wait(), ...receivers.map(({ ports }) => ValueChange(ports.valid)));
    // An edge of this very time step would come before the first writes.
    await ReadWrite();
    for (;;) {
      await edge;
      if (resetLine && resetLine.signal.bits !== resetLine.rest) {
        this.resetChannels();
        model.reset();
        continue;
      }
      model.step();
      for (const sender of senders) sender.offer();
      if (isBusy() || receivers.some((each) => each.isOffered) || !senders.every((each) => each.isIdle)) continue;
      // A quiet bus costs nothing, however long the design computes.
      this.work.clear();
      await activity;
    }
  }

  private stallsOf(channel: Channel): () => boolean {
    return stalls(this.owner, this.options, 1 + Object.keys(FIELDS).indexOf(channel));
  }

  private find(...candidates: string[]): Signal | undefined {
    const name = candidates
      .map((each) => (each in this.dut ? each : this.names.get(each.toUpperCase())))
      .find((each) => each !== undefined);
    return name === undefined ? undefined : this.dut[name];
  }

  private require(suffix: string): Signal {
    return this.find(this.prefix + suffix) ?? refuse(`${this.dut} has no port named ${this.prefix}${suffix}`);
  }

  private ports(channel: Channel, isSent: boolean): ChannelPorts {
    const directionOf = (signal: Signal): string | undefined => {
      const target = targetOf(signal, this.owner);
      return target instanceof Vector ? target.declaration.direction : undefined;
    };
    const facing = (suffix: string, isDriven: boolean): Signal => {
      const signal = this.require(channel + suffix);
      const wrong = isDriven ? "output" : "input";
      if (directionOf(signal) === wrong)
        refuse(`${this.owner} must ${isDriven ? "drive" : "read"} ${signal.path}, but that is an ${wrong}`);
      return signal;
    };
    const [valid, ready] = [facing("VALID", isSent), facing("READY", !isSent)];
    if (channel !== "B") facing(FIELDS[channel][0], isSent);
    const payload = FIELDS[channel].flatMap((field) => {
      const signal = this.find(this.prefix + channel + field);
      // Some designs tie off an optional field, such as BID, as an output of their own.
      return signal && directionOf(signal) !== (isSent ? "output" : "input") ? [[field, signal] as const] : [];
    });
    return { valid, ready, payload: new Map(payload) };
  }
}

/** An address or a value that a user gave. */
export function requireUnsigned(what: string, value: unknown, bits: number): bigint {
  const whole = typeof value === "bigint" || Number.isSafeInteger(value) ? BigInt(value as bigint | number) : -1n;
  if (whole >= 0n && whole >> BigInt(bits) === 0n) return whole;
  return refuse(`${what} must be a whole number from 0 up that fits ${bits} bits, but is ${show(value)}`);
}
