import { derived } from "../../../compiler/ir/collections.js";
import type { Declaration, Dimension } from "../building/hierarchy.js";
import { refuse } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { command, EDGE, type Edge, OP, WATCH_SLOTS } from "../simulator/protocol.js";
import type { PackedType } from "../verilog/packed-types.js";
import { type Data, declaredType, reach, type Selection, Target, waitWithin, writeCommand } from "./targets.js";

/** For each array by its id, the word that each watch slot is turned to, and how many waits need it there. */
const slotsOf = derived((_: Simulation) => new Map<number, { offset: number; waits: number }[]>());

/** An unpacked array. Its words go by their offset in row-major order. */
export class WordArray {
  readonly path: string;
  readonly count: number;

  constructor(
    readonly simulation: Simulation,
    readonly declaration: Declaration,
  ) {
    this.path = declaration.path.join(".");
    this.count = (declaration.dimensions ?? []).reduce((product, { count }) => product * count, 1);
  }

  dimensions(): readonly Dimension[] {
    const { simulation, declaration } = this;
    const id = reach(simulation, declaration, "read", this.path);
    if (!simulation.session.executable.isListedFlat(declaration)) return declaration.dimensions ?? [];
    const bounds = simulation.connection.ask(command(OP.bounds, id)).split(" ");
    return bounds.map((pair) => pair.split(":").map(Number)).map(([lowest, count]) => ({ lowest, count }));
  }

  read(offset: number, count: number): string[] {
    const id = reach(this.simulation, this.declaration, "read", this.path);
    return this.simulation.connection.ask(command(OP.read, id, offset, BigInt(count))).split(" ");
  }

  write(offset: number, data: Data, selection?: Selection): void {
    const id = reach(this.simulation, this.declaration, "write", this.path);
    this.simulation.write(writeCommand(id, offset, data, selection), () => `write ${this.path}`);
  }

  /** Calls `onChange` once, when this word or another that is being watched changes. Gives a function that ends the wait. */
  watch(offset: number, onChange: () => void): () => void {
    const { simulation } = this;
    const id = reach(simulation, this.declaration, "watch", this.path);
    const slots = slotsOf(simulation).get(id) ?? [];
    slotsOf(simulation).set(id, slots);
    let slot = slots.find((each) => each.offset === offset);
    if (!slot) {
      const free = slots.findIndex(({ waits }) => waits === 0);
      const index = free < 0 ? slots.length : free;
      if (index === WATCH_SLOTS) refuse(`cannot await more than ${WATCH_SLOTS} words of ${this.path} at once`);
      slot = { offset, waits: 0 };
      slots[index] = slot;
      simulation.connection.send(command(OP.watch, id, offset, BigInt(index + 1)));
    }
    const [held, wait] = [slot, simulation.edges.wait(id, EDGE.change, 1, onChange)];
    let isOver = false;
    held.waits++;
    return () => {
      if (!isOver) held.waits--;
      isOver = true;
      wait.cancel();
    };
  }
}

export class Word extends Target {
  constructor(
    private readonly array: WordArray,
    path: string,
    private readonly offset: number,
  ) {
    super(array.simulation, path, array.declaration.width);
  }

  get type(): PackedType {
    return declaredType(this.simulation, this.array.declaration);
  }

  read(): string {
    return this.array.read(this.offset, 1)[0];
  }

  write(data: Data, selection?: Selection): void {
    this.array.write(this.offset, data, selection);
  }

  wait(edge: Edge, count: number, fire: () => void): () => void {
    return waitWithin((onChange) => this.array.watch(this.offset, onChange), this, edge, count, fire);
  }
}
