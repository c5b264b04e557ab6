/** When control runs again with no idle cycle between. These are rules of the language, which the interpreter follows too. */
import { withAttribute } from "../ir/attributes.js";
import { bodyLatency, type While } from "../ir/control.js";
import type { Component } from "../ir/program.js";
import { declaredLatency } from "../ir/scope.js";

/**
 * Whether a component takes a new `go` in the very cycle in which it raises `done`. Those with a declared latency do,
 * and so does one whose control is a single static cycle: like a register, it runs in every cycle that `go` is high.
 */
export function restartsAtOnce(component: Component): boolean {
  const latency = bodyLatency(component.control);
  return (
    latency > 0 &&
    (declaredLatency(component) !== undefined || (latency === 1 && !component.attributes.has(RESTS_AT_DONE)))
  );
}

/** Marks a component that a pass made one static cycle, but that must still ignore `go` while it raises `done`. */
const RESTS_AT_DONE = "rests_at_done";

/** `after`, marked if need be so that it takes a held `go` as `before` did. */
export function keepRestartRule(before: Component, after: Component): Component {
  const isChanged =
    before.control !== after.control && after.latency === undefined && restartsAtOnce(after) && !restartsAtOnce(before);
  return isChanged ? withAttribute(after, RESTS_AT_DONE) : after;
}

/**
 * Whether a loop's iterations follow each other without a gap, which pipelines written as `while` rely on. That goes by
 * the body being static; where a pass changes this about the body, `@fast` or `@fast(0)` keeps the answer.
 */
export function loopsWithoutGap(node: While): boolean {
  const marked = node.attributes.get("fast");
  return node.combGroup === undefined && (marked === undefined ? bodyLatency(node.body) > 0 : marked !== 0);
}
