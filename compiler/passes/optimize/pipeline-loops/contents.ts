/** What registers, memories and multipliers hold, as symbols, at one point of a trace. */
import { memoized } from "../../../ir/collections.js";
import type { Control } from "../../../ir/control.js";
import type { Cell } from "../../../ir/program.js";
import { mayAlias } from "./aliasing.js";
import { isSameAddress, type Node, type OnCell } from "./operations.js";
import type { Branch, Leaf, Test } from "./timeline.js";
import type { Values } from "./values.js";

/** The address of the word that each of some memories keeps in a register while the loop runs. */
export type Promoted = ReadonlyMap<Cell, readonly Node[]>;

interface Written {
  readonly node: Node;
  readonly origin?: Control;
}

/** A word whose value is at hand, for as long as the branch that gave it lasts. */
interface Word {
  readonly address: readonly Node[];
  readonly node: Node;
  readonly branch?: Branch;
}

/** An `if` that is under way. */
interface Fork {
  readonly outcome: Node;
  /** What the registers that its branches write held before it, and after its first branch. */
  readonly before: Map<Cell, Written | undefined>;
  readonly whenTrue: Map<Cell, Written | undefined>;
  /** The multipliers and sequential memories that the present branch has started. */
  readonly started: Set<string>;
}

export class Contents {
  readonly stores: OnCell[] = [];
  /** The value that each register, or promoted word, is left with, and the statement that wrote it. */
  readonly written = new Map<Cell, Written>();
  /** What each multiplier's or sequential memory's output was last given. */
  readonly results = new Map<string, Node>();
  /** The operands that each multiplier took at the last edge; none if `go` was low. */
  readonly latched = new Map<string, { readonly operands: Node[]; readonly origin?: Control }>();
  private readonly words = new Map<Cell, Word[]>();
  private readonly forks = new Map<Test, Fork>();

  constructor(
    private readonly values: Values,
    readonly promoted: Promoted,
  ) {}

  private forkOf({ test }: Branch): Fork {
    return this.forks.get(test) as Fork;
  }

  current(cell: Cell): Node {
    return this.written.get(cell)?.node ?? this.values.initial(cell);
  }

  write(cell: Cell, node: Node, origin: Control | undefined, branches: readonly Branch[] = []): void {
    const before = branches.length > 0 ? this.forkOf(branches[branches.length - 1]).before : undefined;
    if (before && !before.has(cell)) before.set(cell, this.written.get(cell));
    this.written.set(cell, { node, origin });
  }

  giveResult({ name }: Cell, node: Node, leaf?: Leaf): void {
    const branch = leaf?.branches.at(-1);
    if (branch) this.forkOf(branch).started.add(name);
    this.results.set(name, node);
  }

  private isPromoted(memory: Cell, address: readonly Node[]): boolean {
    const word = this.promoted.get(memory);
    return word !== undefined && isSameAddress(word, address);
  }

  private access(kind: "load" | "store", cell: Cell, operands: readonly Node[], leaf?: Leaf): OnCell {
    const branches = leaf?.branches ?? [];
    return this.values.add({
      kind,
      cell,
      width: kind === "load" ? Number(cell.parameters[0]) : 0,
      inputs: [...branches.map((branch) => this.forkOf(branch).outcome), ...operands],
      outcomes: branches.map(({ isTrue }) => isTrue),
      origin: leaf?.node,
    });
  }

  load(memory: Cell, address: Node[], leaf?: Leaf): Node {
    if (this.isPromoted(memory, address)) return this.current(memory);
    const words = memoized(this.words, memory, () => []);
    const atHand = words.find((word) => isSameAddress(word.address, address));
    const node = atHand?.node ?? this.access("load", memory, address, leaf);
    if (!atHand) words.push({ address, node, branch: leaf?.branches.at(-1) });
    return node;
  }

  store(memory: Cell, address: Node[], node: Node, leaf?: Leaf): void {
    if (this.isPromoted(memory, address)) {
      this.write(memory, node, leaf?.node, leaf?.branches);
      return;
    }
    const others = this.words.get(memory)?.filter((word) => !mayAlias(word.address, address)) ?? [];
    this.words.set(memory, [...others, { address, node, branch: leaf?.branches.at(-1) }]);
    this.stores.push(this.access("store", memory, [...address, node], leaf));
  }

  enter(test: Test, outcome: Node): void {
    this.forks.set(test, { outcome, before: new Map(), whenTrue: new Map(), started: new Set() });
  }

  /** Forgets what is so only if the branch has run. After the second, each register gets the choice of two values. */
  leave(branch: Branch): void {
    const { values, written } = this;
    const { outcome, before, whenTrue, started } = this.forkOf(branch);
    for (const name of started) {
      this.results.set(name, values.unknown(`it reads what a branch may have left in \`${name}\``, name));
      this.latched.delete(name);
    }
    started.clear();
    for (const [memory, words] of this.words)
      this.words.set(
        memory,
        words.filter((word) => word.branch?.test !== branch.test),
      );
    for (const [cell, old] of before) {
      const now = written.get(cell);
      if (old) written.set(cell, old);
      else written.delete(cell);
      if (branch.isTrue) {
        whenTrue.set(cell, now);
        continue;
      }
      const arms = [whenTrue.get(cell) ?? old, now];
      const [first, second] = arms.map((arm) => arm?.node ?? values.initial(cell));
      this.write(cell, values.select(cell, outcome, first, second), (now ?? arms[0])?.origin, branch.test.branches);
    }
  }
}
