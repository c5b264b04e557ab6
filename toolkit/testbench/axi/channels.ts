/** The two ends of an AXI channel. Their owner steps them at each rising edge of the clock. */
import { TestbenchError } from "../errors.js";
import type { Signal } from "../signals/signal.js";

export function violate(message: string): never {
  throw new TestbenchError("fatal", `AXI violation: ${message}`);
}

export const hex = (value: bigint): string => `0x${value.toString(16)}`;

export interface ChannelPorts {
  readonly valid: Signal;
  readonly ready: Signal;
  /** The fields that the design has ports for, by their names without the channel's: ADDR, DATA and so on. */
  readonly payload: ReadonlyMap<string, Signal>;
}

function isHigh(signal: Signal): boolean {
  const { bits } = signal;
  if (bits !== "0" && bits !== "1") violate(`${signal.path} is ${bits.toUpperCase()} outside reset`);
  return bits === "1";
}

/** What a channel carried in one handshake. */
export class Transfer {
  constructor(
    private readonly ports: ChannelPorts["payload"],
    readonly bits: ReadonlyMap<string, string>,
  ) {}

  /** Undefined if the design has no port for the field. */
  field(name: string): bigint | undefined {
    const bits = this.bits.get(name);
    return bits === undefined ? undefined : this.number(name, bits);
  }

  /** One byte of the data. The other lanes may be undefined. */
  byte(lane: number): number {
    const bits = this.bits.get("DATA") ?? "";
    return Number(this.number("DATA", bits.slice(-8 * (lane + 1), bits.length - 8 * lane), `byte ${lane} of `));
  }

  path(name: string): string {
    return this.ports.get(name)?.path ?? name;
  }

  private number(name: string, bits: string, part = ""): bigint {
    if (/[xz]/.test(bits)) violate(`${part}${this.path(name)} has X or Z bits in a transfer`);
    return BigInt(`0b${bits}`);
  }
}

/** Drives `ready`, and checks that what the design offers stays until it is taken. */
export class Receiver {
  /** `valid` was high at the latest edge. */
  isOffered = false;
  private waiting?: Transfer;
  private isReady = false;
  /** A receiver may hold `ready` low until it sees `valid`, which shows up a sender that waits for `ready`. */
  private awaitsValid: boolean;

  constructor(
    readonly ports: ChannelPorts,
    private readonly stalls: () => boolean,
  ) {
    this.awaitsValid = stalls();
    this.reset();
  }

  reset(): void {
    [this.waiting, this.isOffered, this.isReady] = [undefined, false, false];
    this.ports.ready.value = 0;
  }

  /** Gives the transfer that this edge completes, if any. */
  step(): Transfer | undefined {
    const { valid, ready, payload } = this.ports;
    this.isOffered = isHigh(valid);
    const offer = this.isOffered
      ? new Transfer(payload, new Map(Array.from(payload, ([name, port]) => [name, port.bits])))
      : undefined;
    if (this.waiting && !offer) violate(`${valid.path} fell before ${ready.path} took the transfer`);
    for (const [name, bits] of this.waiting?.bits ?? [])
      if (offer?.bits.get(name) !== bits) violate(`${offer?.path(name)} changed before ${ready.path} took it`);
    const taken = this.isReady ? offer : undefined;
    this.waiting = taken ? undefined : offer;
    if (taken) this.awaitsValid = this.stalls();
    const willBeReady = !(this.awaitsValid && !this.waiting) && !this.stalls();
    if (willBeReady !== this.isReady) ready.value = willBeReady;
    this.isReady = willBeReady;
    return taken;
  }
}

type Fields = Readonly<Record<string, bigint | number | boolean>>;

/** Drives `valid` and the payload, which is 0 between transfers so that a design cannot lean on a stale one. */
export class Sender {
  private readonly queue: Fields[] = [];
  private isOffering = false;

  constructor(
    readonly ports: ChannelPorts,
    private readonly stalls: () => boolean,
  ) {
    this.reset();
  }

  get isIdle(): boolean {
    return this.queue.length === 0;
  }

  reset(): void {
    this.queue.length = 0;
    this.drive(undefined);
  }

  add(fields: Fields): void {
    this.queue.push(fields);
  }

  /** Ends the transfer that this edge completes, and says whether there was one. */
  finish(): boolean {
    if (!this.isOffering || !isHigh(this.ports.ready)) return false;
    this.queue.shift();
    this.drive(undefined);
    return true;
  }

  /** Starts the next transfer, unless it stalls. */
  offer(): void {
    if (!this.isOffering && !this.isIdle && !this.stalls()) this.drive(this.queue[0]);
  }

  private drive(fields: Fields | undefined): void {
    this.isOffering = fields !== undefined;
    this.ports.valid.value = this.isOffering;
    for (const [name, port] of this.ports.payload) port.value = BigInt.asUintN(port.width, BigInt(fields?.[name] ?? 0));
  }
}
