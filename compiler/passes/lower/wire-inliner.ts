import { reassign } from "../../ir/assignments.js";
import type { Port } from "../../ir/atoms.js";
import { memoized, rememberingLast } from "../../ir/collections.js";
import { EMPTY, isNothing } from "../../ir/control.js";
import { Draft, type Wire } from "../../ir/draft.js";
import { type Guard, mapGuardPorts } from "../../ir/guards.js";
import { definePass } from "../pass.js";
import { dissolveGroups, withWiresForFsmHoles } from "./dissolve-groups.js";

/**
 * Removes the groups, and puts a wire in the place of each hole.
 *
 *     group g { r.in = g[go] ? x.out; }   =>   r.in = g_go.out ? x.out;
 */
export const wireInliner = definePass({
  name: "wire-inliner",
  role: "lower",
  summary: "Replace groups by continuous assignments, with a wire for each hole",
  fsmBlocks: withWiresForFsmHoles,
  component: (component, { scope }) => {
    if (component.groups.size === 0 && isNothing(component.control)) return component;
    const draft = new Draft(component);
    const wires = new Map<string, Wire>();
    const wireFor = (port: Port): Wire =>
      memoized(wires, port.text, () => draft.addWire(`${port.parent}_${port.name}`));
    const read = (port: Port): Port => (port.kind === "hole" ? wireFor(port).out : port);
    const readAll = rememberingLast((guard: Guard) => mapGuardPorts(guard, read));
    const continuous = dissolveGroups("wire-inliner", scope).map((assignment) => {
      const source = assignment.source.kind === "hole" ? read(assignment.source) : assignment.source;
      const guard = readAll(assignment.guard);
      const { target } = assignment;
      return reassign(assignment, target.kind === "hole" ? wireFor(target).in : target, source, guard);
    });
    return draft.finish({ groups: new Map(), continuous, control: EMPTY });
  },
});
