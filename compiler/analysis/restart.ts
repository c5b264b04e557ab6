/** When control runs again with no idle cycle between. These are rules of the language, which the interpreter follows too. */
import { type Control, isStatic, unwrapped, type While } from "../ir/control.js";
import type { Component } from "../ir/program.js";
import { declaredLatency } from "../ir/scope.js";

/**
 * Whether a component takes a new `go` in the very cycle in which it raises `done`. Those with a declared latency do,
 * and so does one whose control is a single static cycle: like a register, it runs in every cycle that `go` is high.
 */
export function restartsAtOnce(component: Component, control: Control = component.control): boolean {
  const body = unwrapped(control);
  return isStatic(body) && body.latency !== 0 && (declaredLatency(component) !== undefined || body.latency === 1);
}

/** Whether a loop's iterations follow each other without a gap, which pipelines written as `while` rely on. */
export function loopsWithoutGap(node: While): boolean {
  return node.combGroup === undefined && (node.attributes.has("fast") || (unwrapped(node.body).latency ?? 0) > 0);
}
