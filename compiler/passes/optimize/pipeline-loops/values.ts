/** Makes the nodes of an iteration. Equal values are one node, in all the traces that share this. */
import { type Atom, cellPort } from "../../../ir/atoms.js";
import { memoized } from "../../../ir/collections.js";
import type { Control } from "../../../ir/control.js";
import { type Cell, operationOf } from "../../../ir/program.js";
import type { Scope } from "../../../ir/scope.js";
import type { Node, OnCell } from "./operations.js";

export class Values {
  private count = 0;
  private readonly interned = new Map<string, Node>();

  constructor(private readonly scope: Scope) {}

  add(parts: Omit<OnCell, "id">): OnCell {
    return { ...parts, id: this.count++ };
  }

  fixed(atom: Atom): Node {
    const width = this.scope.width(atom);
    return memoized(this.interned, atom.text, () => ({ kind: "fixed", id: this.count++, width, inputs: [], atom }));
  }

  unknown(reason: string, leftIn?: string): Node {
    return { kind: "unknown", id: this.count++, width: 1, inputs: [], reason, leftIn };
  }

  pure(kind: "logic" | "multiply", cell: Cell, inputs: Node[], origin?: Control): Node {
    const { scope } = this;
    const key = `${cell.prototype}(${cell.parameters})${inputs.map(({ id }) => id)}`;
    const [width, operation] = [scope.width(cellPort(cell.name, "out")), operationOf(scope.program, cell)];
    return memoized(this.interned, key, () => this.add({ kind, cell, operation, width, inputs, origin }));
  }

  select(cell: Cell, condition: Node, whenTrue: Node, whenFalse: Node): Node {
    if (whenTrue === whenFalse) return whenTrue;
    const inputs = [condition, whenTrue, whenFalse];
    return memoized(this.interned, `select ${inputs.map(({ id }) => id)}`, () =>
      this.add({ kind: "select", cell, width: Number(cell.parameters[0]), inputs }),
    );
  }

  /** What a register, or a promoted word, held when the iteration began. */
  initial(cell: Cell): Node {
    const width = Number(cell.parameters[0]);
    return memoized(this.interned, `initial ${cell.name}`, () =>
      this.add({ kind: "register", cell, width, inputs: [] }),
    );
  }
}
