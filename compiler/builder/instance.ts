import type { Operation } from "../ir/primitive-table.js";
import type { Cell, Prototype } from "../ir/program.js";

/** A cell, with what it is an instance of. */
export class Instance {
  readonly name: string;
  readonly operation?: Operation;

  constructor(
    readonly cell: Cell,
    readonly prototype: Prototype,
  ) {
    this.name = cell.name;
    this.operation = prototype.entry?.operation;
  }

  /** Of a memory: whether a word comes in the cycle of its address. */
  get isReadAtOnce(): boolean {
    return this.operation === "combinational-memory";
  }
}
