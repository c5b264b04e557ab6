/** Ways to compile a program, all of which must give the same results. */
import { expandAliases, type PlanRequest, planSteps, type Registry, type Step } from "../../../compiler/plan.js";
import type { Random } from "../../../toolkit/simulation/random-programs/random.js";

export interface Flags extends Pick<PlanRequest, "passes" | "options"> {
  /** For the Verilog back end. */
  readonly nested?: boolean;
}

/** Each entry lists the settings of one option, besides its default. */
const OPTIONS: readonly (readonly string[])[] = [
  ["inline:always"],
  ["inline:new-fsms"],
  ["auto-inline:size-limit=0", "auto-inline:size-limit=-1"],
  ["comb-prop:no-eliminate"],
  ["cell-share:calyx-2020", "cell-share:bounds=2,2,2", "cell-share:bounds=-1,-1,-1"],
  ["static-promotion:compaction=false"],
  ["static-promotion:threshold=3"],
  ["static-promotion:cycle-limit=2", "static-promotion:cycle-limit=6"],
  ["static-promotion:if-diff-limit=0", "static-promotion:if-diff-limit=-1"],
  ["static-fsm-opts:one-hot-cutoff=4", "compile-static:one-hot-cutoff=64"],
  ["static-inline:offload-pause", "compile-static:offload-pause"],
  ["compile-static:greedy-share=false"],
  ["fsm-annotator:child-fsm-cutoff=0", "fsm-annotator:child-fsm-cutoff=4"],
  ["tdcc:infer-fsms"],
  ["tdcc:early-transitions"],
  ["tdcc:one-hot-cutoff=4", "tdcc:one-hot-cutoff=500"],
  ["tdcc:duplicate-cutoff=0", "tdcc:duplicate-cutoff=4"],
];

function randomOptions(random: Random): string[] {
  return OPTIONS.flatMap((settings) => (random.chance(0.25) ? [random.pick(settings)] : []));
}

/** `all` less some of its optimisations, plus some that it lacks, with random options. */
export function randomFlags(registry: Registry, random: Random): Flags {
  const all = expandAliases(registry, ["all"]);
  const share = random.pick([0.3, 0.6, 0.8, 0.95]);
  // keep-cheap-cells takes most of its work from cell-share.
  const kept = all.filter(
    ({ name, role }) => role !== "optimize" || random.chance(name === "keep-cheap-cells" ? 0.3 : share),
  );
  const firstOptimisation = all.findIndex(({ role }) => role !== "validate");
  for (const pass of registry.passes.values()) {
    if (pass.role !== "optimize" || all.includes(pass) || !random.chance(0.4)) continue;
    // Any later, and an invoke or a with group that it makes would never be lowered.
    const last = kept.findIndex(({ name }) => name === "simplify-with-control");
    kept.splice(random.between(firstOptimisation, last), 0, pass);
  }
  return {
    passes: kept.map(({ name }) => name),
    options: randomOptions(random),
    nested: random.chance(0.3),
  };
}

/**
 * Optimisations in any order, and then `no-opt`. Each may so meet the source itself, where in `all` an earlier pass would
 * have removed what it has to be careful of.
 */
export function shuffledFlags(registry: Registry, random: Random): Flags {
  const early = expandAliases(registry, ["pre-opt"]);
  const all = expandAliases(registry, ["all"]);
  const chosen = [...registry.passes.values()].filter(
    (pass) => pass.role === "optimize" && (early.includes(pass) || !all.includes(pass)) && random.chance(0.75),
  );
  const names = random.shuffled(chosen.map(({ name }) => name));
  // Promotion considers only what inference has marked.
  const passes = names.flatMap((name) => (name === "static-promotion" ? ["static-inference", name] : [name]));
  const lowering = expandAliases(registry, ["no-opt"]).flatMap(({ name, role }) => (role === "validate" ? [] : [name]));
  return { passes: ["validate", ...passes, ...lowering], options: randomOptions(random) };
}

/** The ways to make `fsm` blocks of static control: the aliases, or their last passes after either `pre-opt` or none. */
export function machineFlags(registry: Registry, random: Random): Flags {
  const front = random.pick([
    ["pre-opt"],
    ["compile-sync-without-sync-reg", "simplify-with-control", "compile-invoke", "compile-repeat"],
  ]);
  const builders = random.pick([
    ["static-fsm-alloc"],
    ["static-repeat-fsm-alloc", "static-fsm-alloc"],
    ["static-repeat-fsm-alloc", "static-inline", "compile-static"],
    ["fsm-annotator", "fsm-builder"],
  ]);
  // Most optimisations may come after the machines are made. The others would make what is then never lowered.
  const later = expandAliases(registry, ["pre-opt", "compile"]).flatMap(({ name, role }) =>
    role === "optimize" && !/^static-|^inline$|^compile-fast$|^pipeline-loops$/.test(name) && random.chance(0.2)
      ? name
      : [],
  );
  const passes = random.pick([
    ["fsm-opt"],
    ["med-fsm"],
    ...[0, 1].map(() => ["validate", ...front, ...builders, ...later, "tdcc"]),
  ]);
  return {
    passes: [...passes, "lower"],
    options: [...randomOptions(random), ...(random.chance(0.4) ? ["tdcc:infer-fsms"] : [])],
  };
}

export function stepsOf(registry: Registry, { passes, options }: Flags): Step[] {
  return planSteps(registry, { passes, options });
}

/** As `calyx` takes them. */
export function flagsText({ passes = [], options = [], nested }: Flags): string {
  const words = [...passes.map((name) => `-p ${name}`), ...options.map((option) => `-x ${option}`)];
  return [...words, ...(nested ? ["--nested"] : [])].join(" ");
}
