/** The whole pass order. */
import { byName } from "./ir/collections.js";
import { compileInvoke } from "./passes/compile/compile-invoke.js";
import { compileRepeat } from "./passes/compile/compile-repeat.js";
import { compileStatic } from "./passes/compile/compile-static.js";
import { compileSyncWithoutSyncReg } from "./passes/compile/compile-sync-without-sync-reg.js";
import { simplifyWithControl } from "./passes/compile/simplify-with-control.js";
import { staticInline } from "./passes/compile/static-inline.js";
import { tdcc } from "./passes/compile/tdcc.js";
import { clkInsertion } from "./passes/lower/clk-insertion.js";
import { defaultAssigns } from "./passes/lower/default-assigns.js";
import { externalize } from "./passes/lower/externalize.js";
import { goInsertion } from "./passes/lower/go-insertion.js";
import { resetInsertion } from "./passes/lower/reset-insertion.js";
import { wireInliner } from "./passes/lower/wire-inliner.js";
import { wrapMain } from "./passes/lower/wrap-main.js";
import type { Pass } from "./passes/pass.js";
import { canonicalize } from "./passes/validate/canonicalize.js";
import { papercut } from "./passes/validate/papercut.js";
import { synthesisPapercut } from "./passes/validate/synthesis-papercut.js";
import { wellFormed } from "./passes/validate/well-formed.js";
import type { Registry } from "./plan.js";

const VALIDATE = [wellFormed, papercut, canonicalize];

const PRE_OPT = [compileSyncWithoutSyncReg, simplifyWithControl, compileInvoke, compileRepeat];

const COMPILE = [staticInline, compileStatic, tdcc];

const POST_OPT: Pass[] = [];

const LOWER = [wrapMain, goInsertion, wireInliner, clkInsertion, resetInsertion, defaultAssigns];

const ON_REQUEST = [synthesisPapercut, externalize];

const ALL = [...VALIDATE, ...PRE_OPT, ...COMPILE, ...POST_OPT, ...LOWER];

const ALIASES: Readonly<Record<string, readonly Pass[]>> = {
  validate: VALIDATE,
  "pre-opt": PRE_OPT,
  compile: COMPILE,
  "post-opt": POST_OPT,
  lower: LOWER,
  all: ALL,
  "no-opt": ALL.filter((pass) => pass.role !== "optimize"),
  external: [...VALIDATE, synthesisPapercut, ...ALL.slice(VALIDATE.length), externalize],
  none: [],
};

/** The compiler's own passes and aliases. */
export const BUILT_IN: Registry = {
  passes: byName([...ALL, ...ON_REQUEST]),
  aliases: new Map(Object.entries(ALIASES).map(([name, passes]) => [name, passes.map((pass) => pass.name)])),
};
