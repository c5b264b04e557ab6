/** Records every port of a run in FST, the waveform format of GTKWave and Surfer. A unit of time is a cycle. */
import { deflateSync, gzipSync } from "node:zlib";
import type { Elaboration } from "./elaborate.js";
import type { Instance } from "./instance.js";
import type { Signal, Values } from "./netlist.js";

const BLOCK = { header: 0, changes: 1, geometry: 3, hierarchy: 4 } as const;
const ENTRY = { module: 0, wire: 16, scope: 254, endOfScope: 255 } as const;
const NANOSECONDS = -9;
/** Changes are compressed in blocks of about this size, which bounds what is held uncompressed. */
const BLOCK_BYTES = 2 ** 22;

function pushVarint(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) + 128);
  bytes.push(rest);
  return bytes;
}

function varints(values: readonly number[]): Buffer {
  return Buffer.from(values.reduce(pushVarint, []));
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(8 * values.length);
  for (const [index, value] of values.entries()) bytes.writeBigUInt64BE(BigInt(value), 8 * index);
  return bytes;
}

function block(type: number, parts: readonly Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(type), words(8 + body.length), body]);
}

/** A reader takes data that has kept its length for data that was left as it is. */
function packed(bytes: Buffer): Buffer {
  const smaller = deflateSync(bytes);
  return smaller.length < bytes.length ? smaller : bytes;
}

interface Trace {
  readonly signal: Signal;
  value?: bigint;
  /** Its changes in the present block, and the index in `cycles` of the last. */
  changes: number[];
  lastChange: number;
}

export class FstRecorder {
  private readonly traces: Trace[] = [];
  private readonly hierarchy: Buffer[] = [];
  private readonly blocks: Buffer[] = [];
  private scopes = 0;
  /** The cycles of the present block, the values ahead of them as text, and the size of their changes. */
  private cycles: number[] = [];
  private frame = "";
  private size = 0;

  constructor(
    { top }: Elaboration,
    private readonly values: Values,
  ) {
    this.declare(top, top.path);
  }

  private scope(name: string, ports: readonly (readonly [string, Signal | undefined])[], inside?: () => void): void {
    this.scopes++;
    this.hierarchy.push(Buffer.of(ENTRY.scope, ENTRY.module), Buffer.from(`${name}\0\0`));
    for (const [port, signal] of ports) {
      if (!signal) continue;
      this.hierarchy.push(Buffer.of(ENTRY.wire, 0), Buffer.from(`${port}\0`), varints([signal.width, 0]));
      this.traces.push({ signal, changes: [], lastChange: 0 });
    }
    inside?.();
    this.hierarchy.push(Buffer.of(ENTRY.endOfScope));
  }

  private declare({ scope, ports, children }: Instance, name: string): void {
    const { component } = scope;
    const named = (names: Iterable<string>, text: (port: string) => string): [string, Signal | undefined][] =>
      Array.from(names, (port) => [port, ports.get(text(port))]);
    this.scope(name, named(component.ports.keys(), String), () => {
      for (const cell of component.cells.keys()) {
        const child = scope.cell(cell).isRef ? undefined : children.get(cell);
        if (child) this.declare(child, cell);
        else
          this.scope(
            cell,
            named(scope.prototype(cell).ports.keys(), (port) => `${cell}.${port}`),
          );
      }
      for (const group of component.groups.keys())
        this.scope(
          group,
          named(["go", "done"], (hole) => `${group}[${hole}]`),
        );
    });
  }

  /** Call it once for each settled cycle. */
  sample(): void {
    const { values, traces } = this;
    if (this.cycles.length === 0)
      this.frame = traces
        .map(({ signal, value = values.read(signal) }) => value.toString(2).padStart(signal.width, "0"))
        .join("");
    const index = this.cycles.push(values.cycle) - 1;
    this.size++;
    for (const trace of traces) {
      const { signal, changes } = trace;
      const value = values.read(signal);
      if (value === trace.value) continue;
      const [wait, before] = [index - trace.lastChange, changes.length];
      pushVarint(changes, signal.width === 1 ? 4 * wait + 2 * Number(value) : 2 * wait);
      for (let shift = signal.width - 8; signal.width > 1 && shift > -8; shift -= 8)
        changes.push(Number((value >> BigInt(shift)) & 0xffn));
      [trace.value, trace.lastChange] = [value, index];
      this.size += changes.length - before;
    }
    if (this.size >= BLOCK_BYTES) this.endBlock();
  }

  private endBlock(): void {
    const { cycles, traces } = this;
    if (cycles.length === 0) return;
    const chains: Buffer[] = [];
    // An odd entry is twice the distance from the last chain, plus one. An even one is twice a count of idle traces.
    const index: number[] = [];
    for (const trace of traces) {
      if (trace.changes.length === 0) {
        index.push(2);
        continue;
      }
      index.push(2 * (chains.at(-1)?.length ?? 1) + 1);
      const plain = Buffer.from(trace.changes);
      const data = packed(plain);
      chains.push(Buffer.concat([varints([data === plain ? 0 : plain.length]), data]));
      [trace.changes, trace.lastChange] = [[], 0];
    }
    const [frame, positions] = [packed(Buffer.from(this.frame)), varints(index)];
    const times = varints(cycles.map((cycle, at) => cycle - (cycles[at - 1] ?? 0)));
    const packedTimes = packed(times);
    this.blocks.push(
      block(BLOCK.changes, [
        words(cycles[0], cycles[cycles.length - 1], this.size),
        varints([this.frame.length, frame.length, traces.length]),
        frame,
        varints([traces.length]),
        Buffer.from("Z"),
        ...chains,
        positions,
        words(positions.length),
        packedTimes,
        words(times.length, packedTimes.length, cycles.length),
      ]),
    );
    [this.cycles, this.size] = [[], 0];
  }

  /** The file, with all the cycles so far. */
  finish(): Buffer {
    this.endBlock();
    const { traces, blocks } = this;
    // A reader tells the byte order of real numbers by this one.
    const byteOrder = Buffer.alloc(8);
    byteOrder.writeDoubleLE(Math.E);
    const about = Buffer.alloc(257);
    about.writeInt8(NANOSECONDS);
    about.write("cider", 1);
    const widths = varints(traces.map(({ signal }) => signal.width));
    const hierarchy = Buffer.concat(this.hierarchy);
    const counts = words(0, this.scopes, traces.length, traces.length, blocks.length);
    return Buffer.concat([
      block(BLOCK.header, [words(0, this.values.cycle), byteOrder, counts, about]),
      ...blocks,
      block(BLOCK.geometry, [words(widths.length, traces.length), packed(widths)]),
      block(BLOCK.hierarchy, [words(hierarchy.length), gzipSync(hierarchy)]),
    ]);
  }
}
