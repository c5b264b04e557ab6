/** Where each loop stands in its component, and which statements write which cells. */
import { activeAssignments } from "../../../analysis/activity.js";
import { append, firstIndex } from "../../../ir/collections.js";
import { type Control, childrenOf, isStatic, type Repeat, type While } from "../../../ir/control.js";
import type { Cell } from "../../../ir/program.js";
import type { Node } from "./operations.js";
import { obstacleInTest, type Surroundings, timelineOf } from "./timeline.js";
import { Trace } from "./trace.js";

export type Loop = While | Repeat;

export function isLoop(node: Control): node is Loop {
  return node.kind === "while" || node.kind === "repeat";
}

/** A statement, and where it stands. */
export interface Place {
  readonly node: Control;
  /** Its number in program order. For a loop, `end` is the first number after those of the statements in it. */
  readonly index: number;
  end: number;
  /** The number of the outermost statement that runs exactly when this one does, and keeps program order. */
  readonly region: number;
  /** The nearest loop around it. */
  readonly outer?: Place;
}

/** A register that one statement sets before a loop, and one statement writes in each iteration. */
export interface Counter {
  /** The number of the statement that sets it. */
  readonly setAt: number;
  /** What the two statements write, in terms of what registers held when each began. */
  readonly first: Node;
  readonly next: Node;
}

export class Places {
  /** A loop that stands in two places may do different things in each, so it is given none. */
  readonly loops = new Map<Control, Place | undefined>();
  private readonly writers = new Map<string, Place[]>();

  constructor(private readonly surroundings: Surroundings) {
    const { scope } = surroundings.effects.wiring;
    const pending: ({ node: Control; region?: number; outer?: Place } | { closes: Place })[] = [
      { node: scope.component.control },
    ];
    let count = 0;
    for (let next = pending.pop(); next; next = pending.pop()) {
      if ("closes" in next) {
        next.closes.end = count;
        continue;
      }
      const { node, region = count, outer } = next;
      const place = { node, region, outer, index: count, end: ++count };
      if (isLoop(node)) {
        this.loops.set(node, this.loops.has(node) ? undefined : place);
        pending.push({ closes: place });
      }
      const lent = node.kind === "invoke" ? node.refs.map(([, cell]) => cell) : [];
      for (const cell of new Set([...activeAssignments(scope, node).map(({ target }) => target.parent), ...lent]))
        append(this.writers, cell, place);
      const keepsOrder = node.kind === "seq" || (node.kind === "par" && !isStatic(node));
      for (const child of childrenOf(node).toReversed())
        pending.push({ node: child, region: keepsOrder ? region : undefined, outer: isLoop(node) ? place : outer });
    }
  }

  /** The last statement before `index` that may write a cell, and the first two from there on. */
  private writersAround({ name }: Cell, index: number): (Place | undefined)[] {
    const all = this.writers.get(name) ?? [];
    const at = firstIndex(all, (writer) => writer.index >= index);
    return [all[at - 1], all[at], all[at + 1]];
  }

  /** Whether a statement from the number `from` to the end of `loop` may write a cell. */
  isWritten(cell: Cell, from: number, loop: Place): boolean {
    const [, writer] = this.writersAround(cell, from);
    return writer !== undefined && writer.index < loop.end;
  }

  /** The condition of a `while`, if it follows from what the statements before the test have stored. */
  conditionOf({ node }: Place): Node | undefined {
    if (node.kind !== "while" || obstacleInTest(node, this.surroundings)) return undefined;
    const idle = new Trace(this.surroundings, { leaves: [], tests: [], length: 0, occupied: new Set() });
    return idle.valueAtStart(node.condition);
  }

  private valueLeftIn(register: Cell, { node }: Place): Node | undefined {
    const timeline = node.kind === "enable" || node.kind === "invoke" ? timelineOf(node, this.surroundings) : undefined;
    const trace = timeline && new Trace(this.surroundings, timeline).run();
    return trace?.obstacles.length === 0 ? trace.contents.written.get(register)?.node : undefined;
  }

  counterOf(loop: Place, register: Cell): Counter | undefined {
    const [start, step, other] = this.writersAround(register, loop.index);
    if (start?.region !== loop.region || step?.region !== loop.index + 1) return undefined;
    if (other && other.index < loop.end) return undefined;
    const [first, next] = [start, step].map((place) => this.valueLeftIn(register, place));
    return first && next && { setAt: start.index, first, next };
  }
}
