/** Records what a run stores, so that two runs with different results can be traced to where they diverge. */
import type { Span } from "../../../../compiler/diagnostics/diagnostic.js";
import { interfacePort } from "../../../../compiler/ir/scope.js";
import { activeDrivers, activeFanIn, drivingSpan } from "../faults.js";
import type { Design } from "../instance.js";
import type { Signal, Values } from "../netlist.js";
import { cellInstances, inputsOf, isStatefulPrimitive } from "./cells.js";

export interface Write {
  /** The operands, as in `addr0 = 1, write_data = 42`. */
  readonly given: string;
  readonly cycle: number;
  readonly span?: Span;
}

export interface CellHistory {
  readonly span?: Span;
  readonly enable: Signal;
  readonly operands: readonly (readonly [string, Signal])[];
  /** A write that repeats the one before it is left out. */
  readonly writes: Write[];
  /** The paths of the cells whose values it was given. */
  readonly sources: Set<string>;
  /** Whether it was written in every cycle, as a free-running counter is. */
  isFreeRunning: boolean;
}

/** Bounds the memory that a long run takes. */
const MOST_WRITES = 1_000_000;

export class WriteLog {
  readonly cells = new Map<string, CellHistory>();
  /** The paths of the cells that conditions have read. */
  readonly tested = new Set<string>();
  private count = 0;

  constructor(
    private readonly design: Design,
    private readonly values: Values,
  ) {
    for (const { cell, prototype, path, port } of cellInstances(design).filter(isStatefulPrimitive)) {
      const go = interfacePort(prototype, "go");
      const enable = go && port(go.name);
      const operands = inputsOf(prototype).operands.flatMap(({ name }) => {
        const signal = port(name);
        return signal ? [[name, signal] as const] : [];
      });
      if (!enable) continue;
      this.cells.set(path, { span: cell.span, enable, operands, writes: [], sources: new Set(), isFreeRunning: true });
    }
  }

  get isFull(): boolean {
    return this.count >= MOST_WRITES;
  }

  private addSources(roots: readonly Signal[], into: Set<string>): void {
    const frontier = new Set(roots);
    for (const signal of frontier) {
      if (signal.storage) into.add(signal.storage.path);
      for (const input of activeFanIn(signal, this.values)) frontier.add(input);
      for (const { guardReads } of activeDrivers(signal, this.values))
        for (const read of guardReads) frontier.add(read);
    }
  }

  check(): void {
    const { values } = this;
    if (this.isFull) return;
    for (const { active, reads } of this.design.sites)
      if (reads.length > 0 && values.isHigh(active)) this.addSources(reads, this.tested);
    for (const history of this.cells.values()) {
      const { enable, operands } = history;
      const isOn = values.isHigh(enable);
      history.isFreeRunning &&= isOn;
      if (!isOn) continue;
      const ports = [...operands.map(([, signal]) => signal).reverse(), enable];
      this.addSources(ports, history.sources);
      const given = operands.map(([name, signal]) => `${name} = ${values.read(signal)}`).join(", ");
      if (history.writes.at(-1)?.given === given) continue;
      history.writes.push({ given, cycle: values.cycle, span: drivingSpan(ports, values) });
      this.count++;
    }
  }
}
