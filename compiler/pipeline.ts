/** The whole pass order. */
import { BACKENDS } from "./backends/table.js";
import { byName } from "./ir/collections.js";
import { compileInvoke } from "./passes/compile/compile-invoke.js";
import { compileRepeat } from "./passes/compile/compile-repeat.js";
import { compileStatic } from "./passes/compile/compile-static.js";
import { compileSync } from "./passes/compile/compile-sync.js";
import { compileSyncWithoutSyncReg } from "./passes/compile/compile-sync-without-sync-reg.js";
import { fsmBuilder } from "./passes/compile/fsm-builder.js";
import { simplifyWithControl } from "./passes/compile/simplify-with-control.js";
import { staticFsmAlloc } from "./passes/compile/static-fsm-alloc.js";
import { staticInline } from "./passes/compile/static-inline.js";
import { staticRepeatFsmAlloc } from "./passes/compile/static-repeat-fsm-alloc.js";
import { tdcc } from "./passes/compile/tdcc.js";
import { clkInsertion } from "./passes/lower/clk-insertion.js";
import { defaultAssigns } from "./passes/lower/default-assigns.js";
import { discoverExternal } from "./passes/lower/discover-external.js";
import { externalToRef } from "./passes/lower/external-to-ref.js";
import { externalize } from "./passes/lower/externalize.js";
import { goInsertion } from "./passes/lower/go-insertion.js";
import { holeInliner } from "./passes/lower/hole-inliner.js";
import { lowerGuards } from "./passes/lower/lower-guards.js";
import { resetInsertion } from "./passes/lower/reset-insertion.js";
import { wireInliner } from "./passes/lower/wire-inliner.js";
import { wrapMain } from "./passes/lower/wrap-main.js";
import { addGuard } from "./passes/optimize/add-guard.js";
import { autoInline } from "./passes/optimize/auto-inline.js";
import { cellShare } from "./passes/optimize/cell-share.js";
import { collapseControl } from "./passes/optimize/collapse-control.js";
import { combProp } from "./passes/optimize/comb-prop.js";
import { compileFast } from "./passes/optimize/compile-fast.js";
import { constantPortProp } from "./passes/optimize/constant-port-prop.js";
import { deadAssignRemoval } from "./passes/optimize/dead-assign-removal.js";
import { deadCellRemoval } from "./passes/optimize/dead-cell-removal.js";
import { deadGroupRemoval } from "./passes/optimize/dead-group-removal.js";
import { fsmAnnotator } from "./passes/optimize/fsm-annotator.js";
import { group2invoke } from "./passes/optimize/group2invoke.js";
import { group2seq } from "./passes/optimize/group2seq.js";
import { hoistConditions } from "./passes/optimize/hoist-conditions.js";
import { inferBounds } from "./passes/optimize/infer-bounds.js";
import { inferDataPath } from "./passes/optimize/infer-data-path.js";
import { inferShare } from "./passes/optimize/infer-share.js";
import { inline } from "./passes/optimize/inline.js";
import { keepCheapCells } from "./passes/optimize/keep-cheap-cells.js";
import { mergeAssigns } from "./passes/optimize/merge-assigns.js";
import { metadataTableGeneration } from "./passes/optimize/metadata-table-generation.js";
import { overlapGroups } from "./passes/optimize/overlap-groups.js";
import { parToSeq } from "./passes/optimize/par-to-seq.js";
import { pipelineLoops } from "./passes/optimize/pipeline-loops.js";
import { profilerInstrumentation } from "./passes/optimize/profiler-instrumentation.js";
import { propagateProtected } from "./passes/optimize/propagate-protected.js";
import { registerUnsharing } from "./passes/optimize/register-unsharing.js";
import { removeIds } from "./passes/optimize/remove-ids.js";
import { simplifyIfComb } from "./passes/optimize/simplify-if-comb.js";
import { simplifyStaticGuards } from "./passes/optimize/simplify-static-guards.js";
import { staticFsmOpts } from "./passes/optimize/static-fsm-opts.js";
import { staticInference } from "./passes/optimize/static-inference.js";
import { staticPromotion } from "./passes/optimize/static-promotion.js";
import { uniquefyEnables } from "./passes/optimize/uniquefy-enables.js";
import { unrollBound } from "./passes/optimize/unroll-bound.js";
import type { Pass } from "./passes/pass.js";
import { canonicalize } from "./passes/validate/canonicalize.js";
import { papercut } from "./passes/validate/papercut.js";
import { synthesisPapercut } from "./passes/validate/synthesis-papercut.js";
import { wellFormed } from "./passes/validate/well-formed.js";
import type { Registry } from "./plan.js";

const VALIDATE = [wellFormed, papercut, canonicalize];

const PRE_OPT = [
  propagateProtected,
  compileSyncWithoutSyncReg,
  collapseControl,
  // Calls go first, so that all that follows sees through them.
  autoInline,
  inline,
  combProp,
  constantPortProp,
  deadAssignRemoval,
  group2seq,
  // Then time: conditions that take no cycle, static timing, and a compact schedule.
  hoistConditions,
  simplifyWithControl,
  collapseControl,
  inferBounds,
  pipelineLoops,
  staticInference,
  staticPromotion,
  // Then space. Sharing comes after scheduling, since a shared cell would tie independent statements together.
  deadGroupRemoval,
  deadCellRemoval,
  inferShare,
  removeIds,
  keepCheapCells,
  cellShare,
  compileInvoke,
  compileRepeat,
  inferDataPath,
];

const COMPILE = [
  compileFast,
  overlapGroups,
  staticInline,
  mergeAssigns,
  simplifyStaticGuards,
  staticFsmOpts,
  compileStatic,
  tdcc,
];

const POST_OPT = [deadGroupRemoval, deadCellRemoval];

const LOWER = [wrapMain, goInsertion, wireInliner, clkInsertion, resetInsertion, defaultAssigns];

const ON_REQUEST = [
  synthesisPapercut,
  externalize,
  addGuard,
  group2invoke,
  simplifyIfComb,
  compileSync,
  discoverExternal,
  externalToRef,
  holeInliner,
  lowerGuards,
  parToSeq,
  registerUnsharing,
  unrollBound,
  staticRepeatFsmAlloc,
  staticFsmAlloc,
  fsmAnnotator,
  fsmBuilder,
  uniquefyEnables,
  profilerInstrumentation,
  metadataTableGeneration,
];

/** What comes before and after the passes that make `fsm` blocks of static control. */
const BEFORE_FSMS = [
  ...VALIDATE,
  inferDataPath,
  collapseControl,
  compileSyncWithoutSyncReg,
  group2seq,
  deadAssignRemoval,
  group2invoke,
  inline,
  combProp,
  deadCellRemoval,
  cellShare,
  simplifyWithControl,
  compileInvoke,
  staticInference,
  staticPromotion,
  deadGroupRemoval,
  collapseControl,
];

const AFTER_FSMS = [deadGroupRemoval, mergeAssigns, tdcc];

// compile-repeat makes static groups, so it comes before the passes that remove them.
const FSM_OPT = [...BEFORE_FSMS, compileRepeat, staticRepeatFsmAlloc, staticFsmAlloc, ...AFTER_FSMS];
const MED_FSM = [
  ...BEFORE_FSMS.filter((pass) => pass !== deadCellRemoval),
  compileRepeat,
  fsmAnnotator,
  fsmBuilder,
  ...AFTER_FSMS,
];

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
  "fsm-opt": FSM_OPT,
  "med-fsm": MED_FSM,
  "compile-fsm": [...BEFORE_FSMS, fsmAnnotator],
  profiler: [...VALIDATE, uniquefyEnables, deadGroupRemoval, profilerInstrumentation, ...ALL.slice(VALIDATE.length)],
  none: [],
};

/** The compiler's own passes, aliases and back ends. */
export const BUILT_IN: Registry = {
  passes: byName([...ALL, ...ON_REQUEST]),
  aliases: new Map(Object.entries(ALIASES).map(([name, passes]) => [name, passes.map((pass) => pass.name)])),
  backends: BACKENDS,
};
