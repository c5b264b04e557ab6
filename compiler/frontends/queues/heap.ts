/**
 * A stable binary heap. An entry's key is its rank and then its number of arrival, so the oldest wins a tie. Nodes count
 * from 1, which makes 2n and 2n + 1 the children of n. The entry that is looking for its place stays in a register, and
 * each level moves one other entry into the hole that it has left.
 */
import { indexWidth } from "../../builder/component.js";
import type { Builder, Component, Value, Word } from "../../builder/interface.js";
import { queueShell, VALUE_WIDTH } from "./shell.js";

const ENTRY_WIDTH = 3 * VALUE_WIDTH;

const precedes = (first: Value, second: Value): Value =>
  first.slice(ENTRY_WIDTH - 1, VALUE_WIDTH).lt(second.slice(ENTRY_WIDTH - 1, VALUE_WIDTH));

export function heapQueue(builder: Builder, capacity: number): Component {
  const { queue, ans, err, size, fails } = queueShell(builder, capacity, { isRanked: true });
  const { cmd, value, rank } = queue.ports;
  const entries = queue.memory("entries", ENTRY_WIDTH, [capacity]);
  // The last node wraps to the address 0, which is otherwise free.
  const node = (number: Value): Word => entries.at(number.resize(indexWidth(capacity)));
  const [moving, other] = [queue.register("moving", ENTRY_WIDTH), queue.register("other", ENTRY_WIDTH)];
  const [hole, child] = [queue.register("hole", size.out.width + 1), queue.register("child", size.out.width + 1)];
  const [arrivals, isSifting] = [queue.register("arrivals", VALUE_WIDTH), queue.register("sifting", 1)];
  const last = size.out.resize(hole.out.width);

  const append = queue.staticGroup("append", 1, (group) => {
    group.write(moving, rank.concat(arrivals.out).concat(value));
    group.write(arrivals, arrivals.out.add(1));
    group.write(size, size.out.add(1));
    group.write(hole, last.add(1));
    group.write(isSifting, 1);
  });
  const rise = queue.staticGroup("rise", 2, (group) => {
    const [parent, hasParent] = [hole.out.shr(1), hole.out.ne(1)];
    group.write(other, node(parent), group.during(0).and(hasParent));
    const swaps = hasParent.and(precedes(moving.out, other.out));
    group.write(node(hole.out), swaps.select(other.out, moving.out), group.during(1));
    group.write(hole, parent, group.during(1));
    group.write(isSifting, swaps, group.during(1));
  });

  const takeRoot = queue.staticGroup("take_root", 2, (group) => {
    group.write(ans, entries.at(1).resize(VALUE_WIDTH), group.during(0));
    group.write(moving, node(last), group.during(1));
    group.write(size, size.out.sub(1), group.during(1));
    group.write(hole, 1);
    group.write(isSifting, 1);
  });
  const sink = queue.staticGroup("sink", 3, (group) => {
    const [left, right] = [hole.out.shl(1), hole.out.shl(1).or(1)];
    const takesLeft = group.during(0).and(left.le(last));
    const takesRight = group
      .during(1)
      .and(right.le(last))
      .and(precedes(node(right), other.out));
    for (const [number, when] of [
      [left, takesLeft],
      [right, takesRight],
    ]) {
      group.write(other, node(number), when);
      group.write(child, number, when);
    }
    const swaps = left.le(last).and(precedes(other.out, moving.out));
    group.write(node(hole.out), swaps.select(other.out, moving.out), group.during(2));
    group.write(hole, child.out, group.during(2));
    group.write(isSifting, swaps, group.during(2));
  });

  const push = [append, queue.while(isSifting.out, rise)];
  const pop = [takeRoot, queue.while(isSifting.out, sink)];
  queue.control(queue.store(err, fails, { static: true }), queue.if(err.out, [], queue.if(cmd, push, pop)));
  return queue;
}
