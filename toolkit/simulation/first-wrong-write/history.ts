/** Records every write of a run, with the earlier writes that it was made from. */
import { hole } from "../../../compiler/ir/atoms.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { type Cell, wrappedComponent } from "../../../compiler/ir/program.js";
import { type CellInstance, cellInstances, inputsOf, isStatefulPrimitive } from "../interpreter/checks/cells.js";
import type { Elaboration } from "../interpreter/elaborate.js";
import type { MemoryContents, Signal, Values } from "../interpreter/netlist.js";
import { Dataflow, type Statement } from "./dataflow.js";

/** A cycle in which a cell with state takes something in: a write, a sequential read, or an operator's operands. */
export interface Intake {
  readonly unit: Unit;
  readonly cycle: number;
  readonly sources: readonly Intake[];
  /** Whether its value reaches a result, or decides what runs. */
  isLive: boolean;
}

export interface Write extends Intake {
  /** Of the word in a memory, row-major. */
  readonly offset: number;
  readonly value: bigint;
  readonly old: bigint;
  readonly writer?: Statement;
}

/** A cell with state. Only registers and memories have writes. */
export interface Unit {
  readonly cell: Cell;
  /** Its path below the entry point, such as `f.total`. */
  readonly name: string;
  readonly isResult: boolean;
  readonly inputs: readonly Signal[];
  readonly memory?: MemoryContents;
  readonly writes: Write[];
}

interface Watch {
  readonly unit: Unit;
  /** A register or a memory. */
  readonly port?: { readonly data: Signal; readonly enables: readonly Signal[]; readonly stored: Signal };
  /** What makes a sequential memory read. */
  readonly reads?: Signal;
  readonly lastWrites: Map<number, Write>;
  /** What a sequential memory or an operator last took in. */
  last?: Intake;
}

/** Bounds the memory that a long run takes. */
export const MOST_INTAKES = 500_000;

export function isWrite(intake: Intake): intake is Write {
  return "value" in intake;
}

/** Undefined where an address is out of range. */
function offsetIn({ addresses, shape }: MemoryContents, values: Values): number | undefined {
  const indices = addresses.map((address) => Number(values.read(address)));
  if (indices.some((index, dimension) => index >= shape.sizes[dimension])) return undefined;
  return indices.reduce((outer, index, dimension) => outer * shape.sizes[dimension] + index, 0);
}

export class History {
  readonly units: Unit[] = [];
  readonly dataflow: Dataflow;
  /** The first cycle that was not recorded, if the run was too long. */
  cutAt?: number;
  private readonly intakes: Intake[] = [];
  private readonly watches: Watch[] = [];
  private readonly byOutput = new Map<Signal, Watch>();
  /** The `done` of each group, and of the entry point. */
  private readonly endings: Signal[] = [];

  constructor(
    private readonly design: Elaboration,
    private readonly values: Values,
  ) {
    this.dataflow = new Dataflow(design, values);
    const { top } = design;
    const isWrapped = wrappedComponent(top.scope.component) !== undefined;
    const root = (isWrapped ? [...top.children.values()][0] : top).path;
    for (const each of cellInstances(design).filter(isStatefulPrimitive)) this.watch(each, root);
    for (const { scope, ports } of design.instances) {
      for (const name of scope.component.groups.keys()) {
        const done = ports.get(hole(name, "done").text);
        if (done) this.endings.push(done);
      }
    }
    const done = top.scope.own("done");
    if (done) this.endings.push(top.signal(done));
  }

  private watch({ cell, prototype, path, port }: CellInstance, root: string): void {
    const { enables, operands } = inputsOf(prototype);
    const inputs = [...enables, ...operands].flatMap(({ name }) => port(name) ?? []);
    const outputs = [...prototype.ports.values()].flatMap(({ name, direction }) =>
      direction === "output" ? (port(name) ?? []) : [],
    );
    const operation = prototype.entry?.operation;
    const memory = outputs.find(({ storage }) => storage)?.storage?.memory;
    const isRegister = operation === "register" || operation === "register-from-one" || operation === "bypass-register";
    const name = path.slice(root.length + 1);
    const isResult = memory !== undefined && (cell.isRef || cell.attributes.has(Attribute.external));
    const unit = { cell, name, isResult, inputs, memory, writes: [] };
    const [data, enable, out] = ["in", "write_en", "out"].map(port) as Signal[];
    const stored = operation === "bypass-register" ? (out.operands?.(() => 0n)[0] ?? out) : out;
    const watch: Watch = {
      unit,
      port: memory ? { ...memory, stored: memory.data } : isRegister ? { data, enables: [enable], stored } : undefined,
      reads: operation === "sequential-memory" ? memory?.enables[0] : undefined,
      lastWrites: new Map(),
    };
    this.units.push(unit);
    this.watches.push(watch);
    // The done of a register or a memory says nothing of what it holds.
    const shown = memory ? outputs.filter(({ storage }) => storage) : isRegister ? [stored] : outputs;
    for (const output of shown) this.byOutput.set(output, watch);
  }

  /** The ports that decide in this cycle what runs next: conditions, and the `done` of groups that end. */
  decisions(): Signal[] {
    const { values } = this;
    const ports: Signal[] = [];
    for (const { active, reads } of this.design.sites)
      if (reads.length > 0 && values.isHigh(active)) ports.push(...reads);
    for (const done of this.endings) if (values.isHigh(done)) ports.push(done);
    return ports;
  }

  /** Call it once for each settled cycle. */
  record(): void {
    if (this.intakes.length >= MOST_INTAKES) this.cutAt ??= this.values.cycle;
    if (this.cutAt !== undefined) return;
    for (const source of this.sourcesOf(this.decisions())) source.isLive = true;
    const taken: [Watch, Intake][] = [];
    for (const watch of this.watches) {
      const intake = this.intakeOf(watch);
      if (intake) taken.push([watch, intake]);
    }
    // What is taken in shows only after the edge, so none of these is a source of another.
    for (const [watch, intake] of taken) {
      this.intakes.push(intake);
      if (isWrite(intake)) {
        watch.lastWrites.set(intake.offset, intake);
        watch.unit.writes.push(intake);
      } else {
        watch.last = intake;
      }
    }
  }

  /** `cycles` is the number of clock edges that there were. A run that did not finish might have read anything next. */
  close(cycles: number, hasFinished: boolean): void {
    for (const { unit, lastWrites } of this.watches) {
      while ((unit.writes.at(-1)?.cycle ?? -1) >= cycles) unit.writes.pop();
      if (!hasFinished || this.cutAt !== undefined) for (const write of lastWrites.values()) write.isLive = true;
    }
    for (const intake of this.intakes.toReversed())
      if (intake.isLive) for (const source of intake.sources) source.isLive = true;
  }

  private intakeOf(watch: Watch): Intake | undefined {
    const { values } = this;
    const { unit, port, reads, last } = watch;
    const { cycle } = values;
    if (!port) {
      if (!unit.inputs.some((input) => values.isHigh(input))) return undefined;
      return { unit, cycle, sources: [...this.sourcesOf(unit.inputs), ...(last ? [last] : [])], isLive: false };
    }
    const isWritten = port.enables.every((enable) => values.isHigh(enable));
    if (!isWritten && !(reads && values.isHigh(reads))) return undefined;
    const offset = unit.memory ? offsetIn(unit.memory, values) : 0;
    if (offset === undefined) return undefined;
    const sources = this.sourcesOf(unit.inputs);
    if (!isWritten) {
      const word = watch.lastWrites.get(offset);
      return { unit, cycle, sources: word ? [...sources, word] : sources, isLive: false };
    }
    const old = unit.memory ? BigInt(unit.memory.words[offset]) : values.read(port.stored);
    const writer = this.dataflow.writerOf(port.data, port.enables[port.enables.length - 1]);
    const write: Write = {
      unit,
      cycle,
      sources,
      isLive: unit.isResult,
      offset,
      value: values.read(port.data),
      old,
      writer,
    };
    return write;
  }

  private sourcesOf(roots: readonly Signal[]): Intake[] {
    const sources: Intake[] = [];
    this.dataflow.trace(roots, (signal) => {
      const watch = this.byOutput.get(signal);
      if (!watch) return;
      const { unit, port, reads, last, lastWrites } = watch;
      const source = !port || reads ? last : lastWrites.get((unit.memory && offsetIn(unit.memory, this.values)) ?? 0);
      if (source) sources.push(source);
    });
    return sources;
  }
}
