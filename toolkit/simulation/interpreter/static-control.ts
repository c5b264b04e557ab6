import { type Control, childrenOf, type Enable, type If } from "../../../compiler/ir/control.js";
import type { Instance, Thread } from "./instance.js";
import { connectInvoke } from "./invoke.js";
import type { Signal } from "./netlist.js";

/** Builds a static statement that moves on in each cycle when `active` is high. Returns its count of cycles. */
export function buildStatic(
  instance: Instance,
  root: Control,
  active: Signal,
  thread: Thread,
  latency = root.latency ?? 0,
): Signal {
  const { netlist } = instance;
  const rootCycle = netlist.counter(active, latency);
  const pending = [{ node: root, active }];
  for (const { node, active } of pending) {
    const own = node === root ? latency : (node.latency ?? 0);
    if (own === 0) continue;
    const cycle = (): Signal => (node === root ? rootCycle : netlist.counter(active, own));
    if (node.kind === "enable" || node.kind === "invoke") instance.rests.push({ node, when: active });
    if (node.kind === "enable") buildEnable(instance, node, active, cycle, thread);
    else if (node.kind === "repeat") pending.push({ node: node.body, active });
    else if (node.kind === "invoke") {
      // A static component takes go as a pulse; every other cell needs it held.
      const isPulsed = instance.scope.prototype(node.cell).latency !== undefined;
      connectInvoke(instance, node, thread, { active, go: isPulsed ? netlist.within(active, cycle(), 0, 1) : active });
    } else {
      const count = cycle();
      const chosen = node.kind === "if" ? choose(instance, node, active, count, thread) : undefined;
      let start = 0;
      childrenOf(node).forEach((child, index) => {
        const length = child.latency ?? 0;
        const allowed = chosen?.[index] ?? active;
        pending.push({
          node: child,
          active: length === own ? allowed : netlist.within(allowed, count, start, start + length),
        });
        if (node.kind === "seq") start += length;
      });
    }
  }
  return rootCycle;
}

/** A group with several cycles counts them apart for each place that enables it, unless others can see its `go`. */
function buildEnable(instance: Instance, node: Enable, active: Signal, cycle: () => Signal, thread: Thread): void {
  const group = instance.scope.group(node.group);
  if (group.latency === 1 || instance.hasNamedGo(group)) {
    instance.start(group, active);
  } else {
    const count = cycle();
    for (const each of group.assignments) instance.connect(each, active, count);
  }
  instance.addSite(node, active, thread);
}

/** When each branch runs. The condition counts in the first cycle only. */
function choose(instance: Instance, node: If, active: Signal, cycle: Signal, thread: Thread): Signal[] {
  const { netlist } = instance;
  const isFirst = netlist.within(active, cycle, 0, 1);
  const startsTrue = netlist.all(isFirst, instance.signal(node.condition));
  const kept = node.latency === 1 ? netlist.low : netlist.latch(netlist.state(1), startsTrue, isFirst);
  const runsTrue = netlist.any(startsTrue, netlist.unless(netlist.all(active, kept), isFirst));
  instance.addSite(node, isFirst, thread);
  instance.rests.push({ node, when: isFirst });
  return [runsTrue, netlist.unless(active, runsTrue)];
}
