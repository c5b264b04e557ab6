import { countOf } from "../../diagnostics/count-of.js";
import type { Remarks } from "../../diagnostics/remark.js";
import { carriedTo } from "../../ir/attributes.js";
import { type Control, combGroupOf, isStatic, seq, withEquivalentChildren } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import { outlineOf } from "../../ir/outline.js";
import { findControl, foldControl, walkControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";
import { KernelBuilder } from "./pipeline-loops/kernel.js";
import { isLoop } from "./pipeline-loops/places.js";
import { type Plan, Planner, tripCount } from "./pipeline-loops/planner.js";
import { surroundingsOf } from "./pipeline-loops/timeline.js";

/**
 * Overlaps the iterations of innermost loops, by modulo scheduling. A body becomes a graph of operations, which are
 * given cycles so that an iteration can start every few. The new body, the kernel, lasts for that interval, and does
 * one stage of each iteration that is under way.
 *
 *     while more.out { seq { load; store; step; } }
 *       =>   while running.out { static par { static if more.out { load; step; } static if valid.out { store; } } }
 */
export const pipelineLoops = definePass({
  name: "pipeline-loops",
  role: "optimize",
  summary: "Overlap the iterations of innermost loops",
  component: (component, { scope, facts, remarks }) => {
    const { tests, repeats } = outlineOf(component.control);
    if (![...tests, ...repeats].some((node) => isLoop(node) && !isStatic(node))) return component;
    const [planner, draft] = [new Planner(surroundingsOf(scope, facts)), new Draft(component)];
    const pipelines = new Map<Control, readonly Control[]>();
    const replaced = new Set<string>();
    walkControl(component.control, (node) => {
      if (isStatic(node) || pipelines.has(node)) return false;
      if (!isLoop(node)) return true;
      const whyNot = remarks && ((reason: string) => void remarks.missed(`not pipelined: ${reason}`, node.span));
      const plan = findControl(node.body, isLoop) ? planner.nest(node) : planner.innermost(node, whyNot);
      if (!plan) return true;
      plan.schedule.saveRegisters();
      if (remarks) describe(plan, remarks);
      for (const { node: leaf } of plan.timeline.leaves)
        replaced.add(leaf.kind === "enable" ? leaf.group : (combGroupOf(leaf) ?? ""));
      const built = new KernelBuilder(scope, draft, plan.schedule).build(plan.loop, !tripCount(node));
      pipelines.set(node, plan.start ? [...plan.start, ...built] : built);
      return false;
    });
    if (pipelines.size === 0) return component;
    const control = foldControl<Control>(
      component.control,
      (node, children) => {
        const statements = pipelines.get(node);
        if (statements) return statements.length === 1 ? statements[0] : { ...seq(statements), span: node.span };
        if (children.length === 0) return node;
        if (node.kind !== "seq" || !node.children.some((child) => pipelines.has(child)))
          return withEquivalentChildren(node, children);
        // A loop's set-up joins the seq around it, so that compaction can run it beside its neighbours.
        const spliced = node.children.flatMap((old, at) => pipelines.get(old) ?? children[at]);
        return { ...node, children: spliced, attributes: carriedTo("seq", node.attributes) };
      },
      (node) => !pipelines.has(node),
    );
    return dropReplacedGroups(draft.finish({ control }), replaced);
  },
});

function describe({ loop: { span }, start, schedule, limit }: Plan, remarks: Remarks): void {
  const { interval, stages, iteration } = schedule;
  if (start) remarks.applied("flattened: this loop and the one in it are now one", span);
  const rate = `an iteration starts every ${interval === 1 ? "cycle" : `${interval} cycles`}`;
  remarks.applied(`pipelined: ${rate}, in ${countOf(stages, "stage")}${limit && `; the limit is ${limit}`}`, span);
  for (const { name } of iteration.promoted.keys())
    remarks.applied(`kept in a register: a word of \`${name}\` whose address does not change`, span);
}
