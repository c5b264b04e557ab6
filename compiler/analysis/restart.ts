/** When control runs again with no idle cycle between. These are rules of the language, which the interpreter follows too. */
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute } from "../ir/attributes.js";
import { mapValues } from "../ir/collections.js";
import { bodyLatency, type While } from "../ir/control.js";
import type { Component, Program } from "../ir/program.js";
import { declaredLatency } from "../ir/scope.js";

/**
 * Whether a component takes a new `go` in the very cycle in which it raises `done`. Those with a declared latency do,
 * and so does one whose control is a single static cycle: like a register, it runs in every cycle that `go` is high.
 */
export function restartsAtOnce(component: Component): boolean {
  const latency = bodyLatency(component.control);
  return (
    latency > 0 &&
    (declaredLatency(component) !== undefined || (latency === 1 && !component.attributes.has(Attribute.rests_at_done)))
  );
}

/** `after`, with each component marked if need be so that it takes a held `go` as it did `before`. */
export function keepRestartRules(before: Program, after: Program): Program {
  if (after.components === before.components) return after;
  const components = mapValues(after.components, (component) => {
    const old = before.components.get(component.name) ?? component;
    const isChanged =
      old.control !== component.control &&
      component.latency === undefined &&
      restartsAtOnce(component) &&
      !restartsAtOnce(old);
    return isChanged ? withAttribute(component, Attribute.rests_at_done) : component;
  });
  return components === after.components ? after : { ...after, components };
}

/**
 * Whether a loop's iterations follow each other without a gap, which pipelines written as `while` rely on. That goes by
 * the body being static. Where a pass changes this about the body, `back_to_back` or `may_idle` keeps the answer.
 */
export function loopsWithoutGap({ attributes, body, combGroup }: While): boolean {
  if (combGroup !== undefined || attributes.has(Attribute.may_idle)) return false;
  return attributes.has(Attribute.back_to_back) || bodyLatency(body) > 0;
}
