import { refuse, requireCount, show } from "../errors.js";
import { untyped } from "../signals/handles.js";
import { type AxiOptions, Bus, requireUnsigned } from "./bus.js";
import { hex, type Receiver, type Sender, type Transfer, violate } from "./channels.js";

export interface AxiRamOptions extends AxiOptions {
  /** The lowest address that the design may use. By default 0. */
  readonly base?: number | bigint;
  /** The bytes from `base` on that the design may use. By default all. */
  readonly size?: number | bigint;
}

/** A request that the design has made. */
export interface AxiBurst {
  readonly kind: "read" | "write";
  readonly type: "FIXED" | "INCR" | "WRAP";
  readonly id: bigint;
  readonly address: bigint;
  readonly beats: number;
  readonly bytesPerBeat: number;
}

const ADDRESS_BITS = 64;
const BURST_TYPES = ["FIXED", "INCR", "WRAP"] as const;
const PAGE_BYTES = 4096n;
const LONGEST_FIXED = 16;
const WRAP_LENGTHS = [2, 4, 8, 16];

/** The addresses of one beat, up to but not including `end`. Only a burst's own address can be unaligned. */
function beatRange({ type, address, beats, bytesPerBeat }: AxiBurst, beat: number): { start: bigint; end: bigint } {
  const [size, total] = [BigInt(bytesPerBeat), BigInt(bytesPerBeat * beats)];
  const aligned = address - (address % size);
  if (beat === 0 || type === "FIXED") return { start: address, end: aligned + size };
  const next = aligned + BigInt(beat) * size;
  const start = type === "WRAP" ? address - (address % total) + (next % total) : next;
  return { start, end: start + size };
}

/** A little-endian memory that answers an AXI4 manager in the design, and fails the test if that breaks a rule. */
export class AxiRam {
  readonly #bus: Bus;
  readonly #lanes: number;
  readonly #base: bigint;
  readonly #end: bigint;
  /** Sparse, as addresses are wide. */
  readonly #pages = new Map<bigint, Uint8Array>();
  readonly #bursts: AxiBurst[] = [];
  readonly #reading?: { readonly address: Receiver; readonly data: Sender };
  readonly #writing?: { readonly address: Receiver; readonly data: Receiver; readonly response: Sender };
  /** Data may come before its address, or after. */
  #writes: AxiBurst[] = [];
  #beats: Transfer[] = [];
  #beatsWritten = 0;

  constructor(dut: object, prefix: string, options: AxiRamOptions = {}) {
    const bus = new Bus("AxiRam", untyped(dut), prefix, options, ["base", "size"]);
    const { base = 0, size } = options;
    this.#bus = bus;
    this.#lanes = bus.lanes;
    this.#base = requireUnsigned("the base of an AxiRam", base, ADDRESS_BITS);
    this.#end =
      size === undefined
        ? 1n << BigInt(ADDRESS_BITS)
        : this.#base + requireUnsigned("the size of an AxiRam", size, ADDRESS_BITS);
    if (bus.has("AR")) this.#reading = { address: bus.receiver("AR"), data: bus.sender("R") };
    if (bus.has("AW"))
      this.#writing = { address: bus.receiver("AW"), data: bus.receiver("W"), response: bus.sender("B") };
    const reset = (): void => {
      [this.#writes, this.#beats, this.#beatsWritten] = [[], [], 0];
    };
    bus.start({ step: () => this.#step(), reset }, () => this.#writes.length + this.#beats.length > 0);
  }

  /** Every request so far, in order. */
  get bursts(): readonly AxiBurst[] {
    return this.#bursts;
  }

  /** Bytes that were never written are 0. */
  read(address: number | bigint, length: number): Uint8Array {
    const start = this.#checkRange(address, requireCount("the length to read", length, 0));
    return Uint8Array.from({ length }, (_, index) => this.#load(start + BigInt(index)));
  }

  write(address: number | bigint, bytes: Iterable<number>): void {
    this.writeWords(address, bytes, 1);
  }

  /** Unsigned words, by default as wide as the data bus. */
  readWords(address: number | bigint, count: number, bytesPerWord = this.#lanes): bigint[] {
    const size = requireCount("the bytes of a word", bytesPerWord, 1);
    const start = this.#checkRange(address, requireCount("the count of words", count, 0) * size);
    return Array.from({ length: count }, (_, index) => this.#loadWord(start + BigInt(index * size), size));
  }

  /** A negative word is written in two's complement. */
  writeWords(address: number | bigint, words: Iterable<number | bigint>, bytesPerWord = this.#lanes): void {
    const size = requireCount("the bytes of a word", bytesPerWord, 1);
    if (typeof words !== "object" || !(words && Symbol.iterator in words))
      refuse(`an AxiRam is written from an array, but got ${show(words)}`);
    const values = Array.from(words, (word) => {
      const isWhole = typeof word === "bigint" || Number.isSafeInteger(word);
      if (isWhole && (word < 0 ? BigInt.asIntN : BigInt.asUintN)(8 * size, BigInt(word)) === BigInt(word))
        return BigInt(word);
      return refuse(`${show(word)} does not fit a word of ${8 * size} bits`);
    });
    let next = this.#checkRange(address, values.length * size);
    for (const value of values)
      for (let byte = 0; byte < size; byte++) this.#store(next++, Number((value >> BigInt(8 * byte)) & 0xffn));
  }

  /** Stops answering. The contents stay. */
  stop(): void {
    this.#bus.stop();
  }

  #outside(start: bigint, end: bigint): string | undefined {
    if (start >= this.#base && end <= this.#end) return undefined;
    return `${hex(start)} to ${hex(end - 1n)}, but the RAM has ${hex(this.#base)} to ${hex(this.#end - 1n)}`;
  }

  #checkRange(address: number | bigint, length: number): bigint {
    const start = requireUnsigned("an address", address, ADDRESS_BITS);
    const fault = this.#outside(start, start + BigInt(length));
    return fault ? refuse(`cannot reach the bytes ${fault}`) : start;
  }

  #load(address: bigint): number {
    return this.#pages.get(address / PAGE_BYTES)?.[Number(address % PAGE_BYTES)] ?? 0;
  }

  #loadWord(address: bigint, size: number): bigint {
    let word = 0n;
    for (let byte = size - 1; byte >= 0; byte--) word = (word << 8n) | BigInt(this.#load(address + BigInt(byte)));
    return word;
  }

  #store(address: bigint, byte: number): void {
    const page = this.#pages.get(address / PAGE_BYTES) ?? new Uint8Array(Number(PAGE_BYTES));
    this.#pages.set(address / PAGE_BYTES, page);
    page[Number(address % PAGE_BYTES)] = byte;
  }

  #step(): void {
    if (this.#writing) {
      const { address, data, response } = this.#writing;
      response.finish();
      const [request, beat] = [address.step(), data.step()];
      if (request) this.#writes.push(this.#accept("write", request));
      if (beat) this.#beats.push(beat);
      while (this.#writes.length > 0 && this.#beats.length > 0) this.#writeBeat(response);
    }
    if (this.#reading) {
      this.#reading.data.finish();
      const request = this.#reading.address.step();
      if (request) this.#answer(this.#accept("read", request), this.#reading.data);
    }
  }

  #accept(kind: AxiBurst["kind"], request: Transfer): AxiBurst {
    const address = request.field("ADDR") ?? 0n;
    const beats = Number(request.field("LEN") ?? 0n) + 1;
    const bytesPerBeat = 2 ** Number(request.field("SIZE") ?? Math.log2(this.#lanes));
    const type = BURST_TYPES[Number(request.field("BURST") ?? 1n)];
    const subject = `the ${kind} of ${beats} × ${bytesPerBeat} bytes at ${hex(address)} on ${this.#bus.name}`;
    if (type === undefined) violate(`${subject} has the reserved burst type 3`);
    if (bytesPerBeat > this.#lanes) violate(`${subject} is wider than the data bus of ${this.#lanes} bytes`);
    if (type === "FIXED" && beats > LONGEST_FIXED)
      violate(`${subject} is a FIXED burst of over ${LONGEST_FIXED} beats`);
    if (type === "WRAP" && !WRAP_LENGTHS.includes(beats))
      violate(`${subject} is a WRAP burst, which must have 2, 4, 8 or 16 beats`);
    if (type === "WRAP" && address % BigInt(bytesPerBeat) !== 0n)
      violate(`${subject} is a WRAP burst, whose address must be aligned`);
    const burst = { kind, type, id: request.field("ID") ?? 0n, address, beats, bytesPerBeat };
    const total = BigInt(beats * bytesPerBeat);
    const start = type === "WRAP" ? address - (address % total) : address;
    const end = type === "WRAP" ? start + total : beatRange(burst, beats - 1).end;
    if (start / PAGE_BYTES !== (end - 1n) / PAGE_BYTES) violate(`${subject} crosses a 4 KB boundary`);
    const fault = this.#outside(start, end);
    if (fault) violate(`${subject} reaches ${fault}`);
    this.#bursts.push(burst);
    return burst;
  }

  /** The lanes outside a narrow beat carry the bytes around it, as those of a real memory do. */
  #answer(burst: AxiBurst, data: Sender): void {
    for (let beat = 0; beat < burst.beats; beat++) {
      const { start } = beatRange(burst, beat);
      const word = this.#loadWord(start - (start % BigInt(this.#lanes)), this.#lanes);
      data.add({ DATA: word, ID: burst.id, LAST: beat === burst.beats - 1 });
    }
  }

  #writeBeat(response: Sender): void {
    const [burst, beat] = [this.#writes[0], this.#beats.shift() as Transfer];
    const { start, end } = beatRange(burst, this.#beatsWritten++);
    const place = `beat ${this.#beatsWritten} of ${burst.beats} of the write at ${hex(burst.address)}`;
    const isLast = this.#beatsWritten === burst.beats;
    const flag = beat.field("LAST");
    if (flag !== undefined && flag !== BigInt(isLast)) violate(`${beat.path("LAST")} is ${flag} in ${place}`);
    const first = start % BigInt(this.#lanes);
    const allowed = ((1n << (end - start)) - 1n) << first;
    const strobes = beat.field("STRB") ?? allowed;
    if ((strobes & ~allowed) !== 0n)
      violate(`${beat.path("STRB")} is ${hex(strobes)} in ${place}, which has only the lanes ${hex(allowed)}`);
    for (let lane = first; lane < first + end - start; lane++)
      if ((strobes >> lane) & 1n) this.#store(start - first + lane, beat.byte(Number(lane)));
    if (!isLast) return;
    this.#writes.shift();
    this.#beatsWritten = 0;
    response.add({ ID: burst.id });
  }
}
