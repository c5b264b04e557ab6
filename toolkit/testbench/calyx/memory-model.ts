import { derived } from "../../../compiler/ir/collections.js";
import { checkKeys } from "../check-keys.js";
import { refuse, requireCount, TestbenchError } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { simulationOf, untyped } from "../signals/handles.js";
import type { Signal } from "../signals/signal.js";
import { First } from "../triggers/combinators.js";
import { Event } from "../triggers/event.js";
import { startSoon, type Task } from "../triggers/task.js";
import { RisingEdge, ValueChange } from "../triggers/timing-triggers.js";
import { interfaceSignal } from "./go-done.js";

export interface MemoryModelOptions {
  /** The words to start with, row-major. The rest are 0. */
  readonly words?: readonly (bigint | number)[];
  /** The size of each dimension. By default what the Calyx source declares, or else all that the addresses reach. */
  readonly sizes?: readonly number[];
  /** The cycles from a request to `done`. By default 1, which is all that a statically scheduled design can bear. */
  readonly latency?: number;
}

/** The models at work in a simulation, by the name of their memory. */
export const modelsOf = derived((_: Simulation) => new Map<string, MemoryModel>());

/** Stands in for a memory whose ports the top component exposes: a `ref` one, or an externalised one. */
export class MemoryModel {
  readonly width: number;
  readonly sizes: readonly number[];
  readonly #name: string;
  /** Sparse, as addresses may be wide. */
  readonly #words = new Map<number, bigint>();
  readonly #changed = new Event();
  readonly #addresses: readonly Signal[];
  readonly #port: (suffix: string) => Signal;
  readonly #tasks: Task[];
  readonly #simulation: Simulation;

  constructor(design: object, name: string, options: MemoryModelOptions = {}) {
    const dut = untyped(design);
    const simulation = simulationOf(dut, "MemoryModel");
    checkKeys("MemoryModel", options, ["words", "sizes", "latency"]);
    if (!(`${name}_addr0` in dut)) {
      const exposed = Object.keys(dut).flatMap((port) => /^(.*)_addr0$/.exec(port)?.[1] ?? []);
      refuse(
        `${dut} has no ports of a memory named ${name}`,
        exposed.length > 0 ? `it has ${exposed.join(", ")}` : undefined,
      );
    }
    this.#name = name;
    this.#simulation = simulation;
    this.#port = (suffix) => dut[`${name}_${suffix}`];
    const member = simulation.design.top.members.get(`${name}_addr0`);
    if (member?.kind !== "signal" || member.declaration.direction !== "output")
      refuse(
        `the memory ${name} is inside ${dut}`,
        'make it a ref cell, or mark it @external and set flags: "-p external"',
      );
    if (modelsOf(simulation).has(name)) refuse(`the memory ${name} has a model already`, "stop that one first");
    this.#addresses = [0, 1, 2, 3].filter((n) => `${name}_addr${n}` in dut).map((n) => this.#port(`addr${n}`));
    this.width = this.#port("read_data").width;
    this.sizes =
      options.sizes ??
      simulation.design.calyx?.memories.get(name)?.sizes ??
      this.#addresses.map(({ width }) => 2 ** width);
    if (this.sizes.length !== this.#addresses.length)
      refuse(`${name} has ${this.#addresses.length} dimensions, but sizes has ${this.sizes.length}`);
    for (const size of [...this.sizes, this.length]) requireCount(`the size of ${name}`, size, 1);
    const latency = requireCount("the latency of a MemoryModel", options.latency ?? 1, 1);
    // Not through write(), since a subclass has no fields yet.
    for (const [offset, word] of (options.words ?? []).entries()) this.#store(offset, word);

    const [clock, reset] = [interfaceSignal(dut, "clk", "MemoryModel"), interfaceSignal(dut, "reset", "MemoryModel")];
    const enable = `${name}_content_en` in dut ? this.#port("content_en") : undefined;
    this.#port("done").value = 0;
    this.#port("read_data").value = 0;
    this.#tasks = [startSoon(() => this.#serveRequests(clock, reset, enable, latency), `of the memory ${name}`)];
    if (!enable) this.#tasks.push(startSoon(() => this.#followAddress(), `of the memory ${name}`));
    modelsOf(simulation).set(name, this);
  }

  get length(): number {
    return this.sizes.reduce((product, size) => product * size, 1);
  }

  /** A copy of every word, row-major. */
  get words(): bigint[] {
    return Array.from({ length: this.length }, (_, offset) => this.read(offset));
  }

  /** The word at a row-major offset. The design's reads come through here too, so a subclass can answer them. */
  read(offset: number): bigint {
    return this.#words.get(this.#checkOffset(offset)) ?? 0n;
  }

  /** The design's writes come through here too. */
  write(offset: number, value: bigint | number): void {
    this.#store(offset, value);
  }

  #store(offset: number, value: bigint | number): void {
    const isWhole = typeof value === "bigint" || Number.isSafeInteger(value);
    const bits = isWhole ? BigInt.asUintN(this.width, BigInt(value)) : 0n;
    if (!isWhole || (value < 0 ? BigInt.asIntN(this.width, bits) : bits) !== BigInt(value))
      refuse(`${value} does not fit a word of ${this.#name}, which has ${this.width} bits`);
    this.#simulation.requireWritable(() => `write the memory ${this.#name}`);
    this.#words.set(this.#checkOffset(offset), bits);
    this.#changed.set();
  }

  stop(): void {
    for (const task of this.#tasks) task.cancel();
    const models = modelsOf(this.#simulation);
    if (models.get(this.#name) === this) models.delete(this.#name);
  }

  #checkOffset(offset: number): number {
    if (Number.isInteger(offset) && offset >= 0 && offset < this.length) return offset;
    return refuse(`${this.#name} has no word ${offset}: it has ${this.length}`);
  }

  /** The word that the address ports select. Throws if there is none. */
  #selected(): number {
    return this.#addresses.reduce((offset, { value, path }, dimension) => {
      const size = this.sizes[dimension];
      if (value >= size) throw new TestbenchError("fatal", `${path} is ${value}, out of range for size ${size}`);
      return offset * size + Number(value);
    }, 0);
  }

  /** A combinational memory shows the selected word within the cycle. */
  async #followAddress(): Promise<void> {
    const change = First(this.#changed.wait(), ...this.#addresses.map(ValueChange));
    const output = this.#port("read_data");
    for (;;) {
      this.#changed.clear();
      const isValid = this.#addresses.every((port, index) => port.isResolvable && port.value < this.sizes[index]);
      if (isValid) output.value = this.read(this.#selected());
      else output.bits = "x";
      await change;
    }
  }

  async #serveRequests(clock: Signal, reset: Signal, enable: Signal | undefined, latency: number): Promise<void> {
    const [done, writeEnable] = [this.#port("done"), this.#port("write_en")];
    const edge = RisingEdge(clock);
    let request: { offset: number; data?: bigint; cyclesLeft: number } | undefined;
    for (let wasDone = false; ; ) {
      await edge;
      if (reset.bits !== "0") request = undefined;
      else if (!request && (enable ?? writeEnable).bits === "1") {
        const data = writeEnable.value === 1n ? this.#port("write_data").value : undefined;
        request = { offset: this.#selected(), data, cyclesLeft: latency };
      }
      const finished = request && --request.cyclesLeft === 0 ? request : undefined;
      if (finished) {
        request = undefined;
        if (finished.data === undefined) this.#port("read_data").value = this.read(finished.offset);
        else this.write(finished.offset, finished.data);
      }
      if (wasDone !== (finished !== undefined)) done.value = !wasDone;
      wasDone = finished !== undefined;
    }
  }
}
