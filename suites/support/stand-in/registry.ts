/** The Rust compiler's aliases, over our passes of the same names. */
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { byName } from "../../../compiler/ir/collections.js";
import { isNothing } from "../../../compiler/ir/control.js";
import { definePass, type Pass } from "../../../compiler/passes/pass.js";
import type { Registry } from "../../../compiler/plan.js";

const words = (text: string): string[] => text.trim().split(/\s+/);

const VALIDATE = words("well-formed papercut canonicalize");
const PRE_OPT = words(`propagate-protected infer-data-path collapse-control compile-sync-without-sync-reg group2seq
  dead-assign-removal group2invoke infer-share inline comb-prop constant-port-prop dead-cell-removal cell-share
  simplify-with-control compile-invoke static-inference static-promotion compile-repeat dead-group-removal collapse-control`);
const COMPILE = words(`static-inline merge-assigns dead-group-removal add-guard simplify-static-guards static-fsm-opts
  compile-static dead-group-removal tdcc`);
const POST_OPT = words("dead-group-removal comb-prop dead-assign-removal dead-cell-removal");
const LOWER = words("wrap-main go-insertion wire-inliner clk-insertion reset-insertion merge-assigns default-assigns");

const ALIASES = {
  all: [...VALIDATE, ...PRE_OPT, ...COMPILE, ...POST_OPT, ...LOWER],
  compile: COMPILE,
  lower: LOWER,
  // It lacks compile-repeat.
  "no-opt": [...VALIDATE, ...words("compile-sync simplify-with-control compile-invoke"), ...COMPILE, ...LOWER],
  none: [],
  "post-opt": POST_OPT,
  "pre-opt": PRE_OPT,
  validate: VALIDATE,
};

const dropStaticDone = definePass({
  name: "drop-static-done",
  role: "lower",
  summary: "Leave the done of a lowered static component undriven",
  component: (component, { scope }) => {
    const isKept = component.latency === undefined || component.attributes.has(Attribute.promoted);
    if (isKept || !isNothing(component.control)) return component;
    const done = scope.own("done")?.text;
    return { ...component, continuous: component.continuous.filter(({ target }) => target.text !== done) };
  },
});

/** `ours` may hold a plugin's faulty passes. */
export function rustRegistry(ours: Registry): Registry {
  const passes = [...new Set(Object.values(ALIASES).flat())].sort().map((name): Pass => {
    const pass = ours.passes.get(name) as Pass;
    // Our tdcc would drive the done of any component without control.
    if (name !== "compile-static" && name !== "tdcc") return pass;
    return { ...pass, run: (program, context) => dropStaticDone.run(pass.run(program, context), context) };
  });
  return { passes: byName(passes), aliases: new Map(Object.entries(ALIASES)) };
}

export function passHelp({ passes, aliases }: Registry): string {
  const passRows = [...passes.values()].flatMap(({ name, summary, options }) => [
    `- ${name}: ${summary}`,
    ...Object.keys(options).map((option) => `  * ${option}: an option`),
  ]);
  const aliasRows = [...aliases].map(([name, members]) => `- ${name}: ${members.join(", ")}`);
  return ["Passes:", ...passRows, "", "Aliases:", ...aliasRows, ""].join("\n");
}
