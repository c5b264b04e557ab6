/** The way into the copy of the passes that bundle-checker.ts mutates or instruments. */
import { Facts } from "../../../compiler/analysis/facts.js";
import { mapValues } from "../../../compiler/ir/collections.js";
import type { Pass } from "../../../compiler/passes/pass.js";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import type { Registry } from "../../../compiler/plan.js";

/** The runner would hand each pass the facts of the untouched analyses. */
export const UNDER_TEST: Registry = {
  ...BUILT_IN,
  passes: mapValues<Pass>(BUILT_IN.passes, (pass) => ({
    ...pass,
    run: (program, context) => pass.run(program, { ...context, facts: new Facts(program) }),
  })),
};
