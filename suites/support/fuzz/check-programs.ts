/** The differential check: every stage and every build of a random program must agree with its source. */

import type { Registry } from "../../../compiler/plan.js";
import type { ImportCache } from "../../../compiler/syntax/load.js";
import type { Environment } from "../../../toolkit/host/command/io.js";
import { packageRoot } from "../../../toolkit/host/files/package-root.js";
import {
  BUILT_IN,
  CompileError,
  compile,
  emitVerilog,
  PassCrash,
  type Program,
  runSteps,
} from "../../../toolkit/host/index.js";
import { RunFailure } from "../../../toolkit/host/processes/run-failure.js";
import { describeDifference, differingWords } from "../../../toolkit/simulation/data-format/compare-memories.js";
import type { Memories } from "../../../toolkit/simulation/data-format/memories.js";
import type { RandomProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import { Random } from "../../../toolkit/simulation/random-programs/random.js";
import { icarus } from "../../../toolkit/simulation/simulators/icarus.js";
import { interpreter } from "../../../toolkit/simulation/simulators/interpreter.js";
import type { SimulationResult } from "../../../toolkit/simulation/simulators/simulator.js";
import { verilator } from "../../../toolkit/simulation/simulators/verilator.js";
import type { VerilogSimulator } from "../../../toolkit/simulation/simulators/verilog-simulator.js";
import { type BatchDesign, runBatch } from "./hardware-batch.js";
import { OWN_MODELS } from "./own-models.js";
import { type Flags, machineFlags, randomFlags, shuffledFlags, stepsOf } from "./random-flags.js";
import { surround } from "./surround.js";

export interface CheckOptions {
  readonly env: Environment;
  /** The passes to check. By default, the compiler's own. */
  readonly registry?: Registry;
  /** Whether to run the hardware too. */
  readonly throughIcarus?: boolean;
  readonly throughVerilator?: boolean;
  /** Interpret the stages of `all` only when its end is wrong. This is twice as quick, and misses a fault that a later pass hides. */
  readonly endsOnly?: boolean;
  /** For long runs: compare only the ends of `all` and of one other build, and make the whole check where they are wrong. */
  readonly quick?: boolean;
  /** Wraps each run of the interpreter, for a caller that checks one program many times and keeps the results. */
  remember?<Result>(role: "source" | "stage", program: Program, run: () => Promise<Result>): Promise<Result>;
}

export interface Finding {
  readonly seed: number;
  readonly flags: Flags;
  /** The first pass after which the program is wrong; or `source`, `icarus` or `verilator`. */
  readonly stage: string;
  readonly problem: string;
}

interface Build extends BatchDesign {
  readonly seed: number;
  readonly flags: Flags;
  readonly expected: Memories;
}

const CLOCKING = stepsOf(BUILT_IN, { passes: ["clk-insertion", "reset-insertion"] });
const MOST_SOURCE_CYCLES = 100_000;
const DESIGNS_PER_BATCH = 12;
/** The C++ compiler needs memory in proportion to the batch. */
const DESIGNS_PER_VERILATOR_BATCH = 6;

function difference(expected: Memories, found: Memories): string | undefined {
  return differingWords(expected, found).slice(0, 1).map(describeDifference)[0];
}

async function problemOf(expected: Memories, run: Promise<SimulationResult>): Promise<string | undefined> {
  try {
    return difference(expected, (await run).memories);
  } catch (failure) {
    if (failure instanceof RunFailure && failure.kind !== "missing-tool") return failure.message;
    throw failure;
  }
}

/** Interprets each stage of `all`. The other builds are interpreted at their ends, and stage by stage if those are wrong. */
async function checkStages(
  { seed, text, data, surroundings }: RandomProgram,
  {
    env,
    registry = BUILT_IN,
    throughIcarus,
    throughVerilator,
    endsOnly,
    quick,
    remember = (_role, _program, run) => run(),
  }: CheckOptions,
  importCache: ImportCache,
): Promise<{ findings: Finding[]; builds: Build[] }> {
  const cwd = packageRoot();
  const loading = { cwd, importCache, primitives: OWN_MODELS };
  let source: Program;
  let reference: SimulationResult;
  const outside = surroundings && compile({ name: "surroundings.futil", text: surroundings }, CLOCKING, loading);
  const closed = (program: Program): Program => (outside ? surround(program, outside) : program);
  try {
    source = compile({ name: `seed-${seed}.futil`, text }, [], loading);
    const options = { env, data, cycleLimit: MOST_SOURCE_CYCLES };
    reference = await remember("source", source, () =>
      interpreter({ check: !quick }).run({ program: closed(source) }, options),
    );
  } catch (failure) {
    if (!(failure instanceof CompileError)) throw failure;
    return { findings: [{ seed, flags: { passes: ["none"] }, stage: "source", problem: failure.message }], builds: [] };
  }
  const expected = reference.memories;
  const cycleLimit = 100 + 10 * reference.cycles;
  const judge = (program: Program): Promise<string | undefined> =>
    remember("stage", program, () =>
      problemOf(expected, interpreter().run({ program: closed(program) }, { env, data, cycleLimit })),
    );

  async function build(flags: Flags, isEveryStageRun: boolean): Promise<Finding | Build | undefined> {
    const steps = stepsOf(registry, flags);
    const stages = new Map<Program, string>();
    let [program, finished] = [source, 0];
    let refusal: string | undefined;
    try {
      program = runSteps(source, steps, {
        cwd,
        importCache,
        afterPass: ({ step, before, after }) => {
          finished++;
          if (after !== before) stages.set(after, step.pass.name);
        },
      });
    } catch (failure) {
      if (!(failure instanceof CompileError || failure instanceof PassCrash)) throw failure;
      refusal = failure.message;
    }
    if (isEveryStageRun || refusal !== undefined || (await judge(program))) {
      for (const [after, stage] of stages) {
        const problem = await judge(after);
        if (problem) return { seed, flags, stage, problem };
      }
    }
    if (refusal !== undefined) return { seed, flags, stage: steps[finished].pass.name, problem: refusal };
    if (!throughIcarus && !throughVerilator) return undefined;
    program = closed(program);
    return {
      seed,
      flags,
      program,
      verilog: emitVerilog(program, { nested: flags.nested }),
      data,
      expected,
      cycleLimit,
    };
  }

  const others = [
    { passes: ["no-opt"] },
    ...[randomFlags, shuffledFlags, machineFlags].map((make) => make(registry, new Random(~seed))),
  ];
  const attempts = [await build({ passes: ["all"] }, !endsOnly && !quick)];
  for (const flags of quick ? [others[seed % others.length]] : others) attempts.push(await build(flags, false));
  const outcomes = attempts.filter((outcome) => outcome !== undefined);
  return {
    findings: outcomes.filter((outcome) => "problem" in outcome),
    builds: outcomes.filter((outcome) => "verilog" in outcome),
  };
}

async function* checkUnder(
  simulator: VerilogSimulator,
  builds: readonly Build[],
  env: Environment,
): AsyncGenerator<Finding> {
  const results = await runBatch(simulator, builds, env);
  for (const [index, build] of builds.entries()) {
    const { seed, flags, expected, data, cycleLimit } = build;
    const memories = results[index];
    const problem = memories
      ? difference(expected, memories)
      : await problemOf(expected, simulator.run(build, { env, data, cycleLimit }));
    if (problem) yield { seed, flags, stage: simulator.name, problem };
  }
}

async function* checkHardware(builds: readonly Build[], options: CheckOptions): AsyncGenerator<Finding> {
  if (options.throughIcarus) yield* checkUnder(icarus, builds, options.env);
  for (let start = 0; options.throughVerilator && start < builds.length; start += DESIGNS_PER_VERILATOR_BATCH)
    yield* checkUnder(verilator, builds.slice(start, start + DESIGNS_PER_VERILATOR_BATCH), options.env);
}

/** Yields what goes wrong under `all`, under `no-opt` and under random flags that each program's seed chooses. */
export async function* checkPrograms(
  programs: Iterable<RandomProgram>,
  options: CheckOptions,
): AsyncGenerator<Finding> {
  const waiting: Build[] = [];
  const importCache: ImportCache = new Map();
  for (const program of programs) {
    let { findings, builds } = await checkStages(program, options, importCache);
    if (options.quick && findings.length > 0)
      ({ findings, builds } = await checkStages(program, { ...options, quick: false }, importCache));
    yield* findings;
    waiting.push(...builds);
    if (waiting.length >= DESIGNS_PER_BATCH) yield* checkHardware(waiting.splice(0), options);
  }
  if (waiting.length > 0) yield* checkHardware(waiting, options);
}
