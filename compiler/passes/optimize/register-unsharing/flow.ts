/** The control program as a flow graph, with the arms of a `par` laid one after another. */
import type { Control } from "../../../ir/control.js";
import { type Recursion, recurse } from "../../../ir/traverse.js";

/** An arm of a `par`, in steps: where it starts, and where the whole `par` starts and ends. */
export interface Arm {
  readonly start: number;
  readonly par: { readonly start: number; end: number };
  readonly outer?: Arm;
}

export interface Step {
  /** Its place in program order. */
  readonly index: number;
  /** What it runs by itself: a group, an invoke or a test. Undefined where paths only meet. */
  readonly statement?: Control;
  readonly predecessors: Step[];
  readonly arm?: Arm;
}

/** The first step stands for the time between calls, so it follows the last: registers keep their values. */
export function flowOf(control: Control): Step[] {
  const steps: Step[] = [];
  const add = (predecessors: Step[], arm?: Arm, statement?: Control): Step => {
    steps.push({ index: steps.length, statement, predecessors, arm });
    return steps[steps.length - 1];
  };
  function* lay(node: Control, before: Step, arm?: Arm): Recursion<Step> {
    if (node.kind === "seq" || node.kind === "par") {
      const par = { start: steps.length, end: steps.length };
      let last = before;
      for (const child of node.children)
        last = yield lay(child, last, node.kind === "par" ? { start: steps.length, par, outer: arm } : arm);
      par.end = steps.length;
      return last;
    }
    const own = add([before], arm, node);
    if (node.kind === "if") return add([yield lay(node.whenTrue, own, arm), yield lay(node.whenFalse, own, arm)], arm);
    if (node.kind !== "while" && node.kind !== "repeat") return own;
    const end = yield lay(node.body, own, arm);
    own.predecessors.push(end);
    return node.kind === "repeat" && node.count > 0 ? end : own;
  }
  const idle = add([]);
  idle.predecessors.push(recurse(lay(control, idle)));
  return steps;
}

/** The `par` that has these two steps in different arms, if there is one. */
export function parBetween(earlier: Step, later: Step): Arm["par"] | undefined {
  for (let arm = later.arm; arm && arm.start > earlier.index; arm = arm.outer)
    if (arm.par.start <= earlier.index) return arm.par;
  return undefined;
}
