import type { Declaration } from "../building/hierarchy.js";
import { refuse } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { command, OP } from "../simulator/protocol.js";
import { SignalViews } from "./signal.js";

export interface Dimension {
  readonly lowest: number;
  readonly count: number;
}

/** An unpacked array. Its words go by their offset in row-major order. */
export class WordArray {
  readonly path: string;

  constructor(
    readonly simulation: Simulation,
    readonly declaration: Declaration,
    readonly words: Dimension,
  ) {
    this.path = declaration.path.join(".");
  }

  dimensions(): Dimension[] {
    const { id } = this.declaration;
    if (!(id in this.simulation.design.corrections.dimensions)) return [this.words];
    const bounds = this.simulation.connection.ask(command(OP.bounds, id)).split(" ");
    return bounds.map((pair) => pair.split(":").map(Number)).map(([lowest, count]) => ({ lowest, count }));
  }

  read(offset: number, count: number): string[] {
    return this.simulation.connection.ask(command(OP.read, this.declaration.id, offset, BigInt(count))).split(" ");
  }

  write(offset: number, data: bigint | string): void {
    const { id, isNet } = this.declaration;
    if (isNet || this.simulation.design.corrections.enums.includes(id))
      refuse(`cannot write ${this.path}: it is an array of ${isNet ? "nets" : "enums"}`);
    this.simulation.write(command(OP.write, id, offset, data), () => `write ${this.path}`);
  }
}

export class ArrayWord extends SignalViews {
  constructor(
    private readonly array: WordArray,
    path: string,
    private readonly offset: number,
  ) {
    super(array.simulation, path, array.declaration.width);
  }

  protected read(): string {
    return this.array.read(this.offset, 1)[0];
  }

  protected write(data: bigint | string): void {
    this.array.write(this.offset, data);
  }
}
