import { callGroupsToInvokes } from "../call-groups.js";
import { definePass } from "../pass.js";

/**
 * Writes a group that only calls one cell as an `invoke`. The inliner does this for its own needs, and no other pass
 * gains from it, so no alias holds it: groups keep their names in waveforms.
 *
 *     group g { r.in = x.out; r.write_en = 1'd1; g[done] = r.done; }   =>   invoke r(in = x.out)();
 */
export const group2invoke = definePass({
  name: "group2invoke",
  role: "optimize",
  summary: "Turn groups that call a single cell into invokes",
  component: (component, { facts }) => callGroupsToInvokes(facts.wiring.of(component), () => true),
});
