/**
 * A tree of round-robin and strict arbiters over FIFOs, which serves a command in one cycle. Each node tells its parent
 * whether it holds anything, so a pop finds its flow without trying the empty ones.
 */

import { indexWidth } from "../../builder/component.js";
import type { Builder, Component, Value, Wires } from "../../builder/interface.js";
import type { Arbiter, Policy } from "./policy.js";
import { type QueueShell, queueShell, VALUE_WIDTH } from "./shell.js";

interface Node {
  readonly holdsAny: Value;
  /** Connects the signals that say that the command has come down to this node. */
  serve(pushes: Value, pops: Value): void;
}

interface Setting extends QueueShell {
  readonly capacity: number;
  readonly step: Wires;
}

/** A ring buffer. Its pointers have a bit to spare, which tells a full ring from an empty one. */
function fifo({ queue, ans, capacity, step }: Setting, name: string): Node {
  const width = indexWidth(capacity);
  const slots = queue.memory(`${name}_slots`, VALUE_WIDTH, [capacity]);
  const [head, tail] = [queue.register(`${name}_head`, width + 1), queue.register(`${name}_tail`, width + 1)];
  return {
    holdsAny: queue.wire(`${name}_any`, head.out.ne(tail.out)),
    serve(pushes, pops) {
      step.write(slots.at(tail.out.resize(width)), queue.ports.value, pushes);
      step.write(tail, tail.out.add(1), pushes);
      step.write(ans, slots.at(head.out.resize(width)), pops);
      step.write(head, head.out.add(1), pops);
    },
  };
}

const anyOf = (values: readonly Value[]): Value => values.reduce((either, value) => either.or(value));

function arbiter(setting: Setting, { kind, flows, bounds, order }: Arbiter, name: string): Node {
  const { queue, step } = setting;
  const children = flows.map((flow, index) => nodeFor(setting, flow, `${name}_${index}`));
  let requests = children.map(({ holdsAny }) => holdsAny);
  const holdsAny = queue.wire(`${name}_any`, anyOf(requests));
  // Round robin is strict priority among the flows from the pointer on, or among all if those are empty.
  const turn = kind === "rr" ? queue.register(`${name}_turn`, indexWidth(flows.length)) : undefined;
  if (turn) {
    const ahead = requests.map((request, index) => request.and(turn.out.le(index)));
    const wraps = queue.wire(`${name}_wraps`, anyOf(ahead).not());
    requests = requests.map((request, index) => ahead[index].or(request.and(wraps)));
  }
  return {
    holdsAny,
    serve(pushes, pops) {
      const { value } = queue.ports;
      let isWaiting = pops;
      for (const index of order ?? flows.keys()) {
        const isAbove = index === 0 ? pushes : pushes.and(value.gt(bounds[index - 1]));
        const isWithin = index === bounds.length ? isAbove : isAbove.and(value.le(bounds[index]));
        const isChosen = queue.wire(`${name}_${index}_pops`, isWaiting.and(requests[index]));
        isWaiting = queue.wire(`${name}_${index}_passes`, isWaiting.and(requests[index].not()));
        children[index].serve(queue.wire(`${name}_${index}_pushes`, isWithin), isChosen);
        if (turn) step.write(turn, (index + 1) % flows.length, isChosen);
      }
    },
  };
}

function nodeFor(setting: Setting, policy: Policy, name: string): Node {
  return policy.kind === "fifo" ? fifo(setting, name) : arbiter(setting, policy, name);
}

export function treeQueue(builder: Builder, policy: Policy, capacity: number): Component {
  const shell = queueShell(builder, capacity, { latency: 1 });
  const { queue, err, size } = shell;
  const { cmd } = queue.ports;
  const works = queue.wire("works", shell.fails.not());
  const step = queue.staticGroup("step", 1, (group) => {
    group.write(err, works.not());
    group.write(size, size.out.add(cmd.select(queue.constant(size.out.width, 1), -1)), works);
  });
  nodeFor({ ...shell, capacity, step }, policy, "flow").serve(works.and(cmd), works.and(cmd.not()));
  queue.control(step);
  return queue;
}
