import type { Program } from "../../../../compiler/ir/program.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { parseFlags } from "../../../host/compiling/flag-string.js";
import { compile } from "../../../host/compiling/on-disk.js";
import { loadRegistry } from "../../../host/compiling/plugins.js";
import {
  addConverterFlags,
  type ConverterFlags,
  quoteFractions,
} from "../../../simulation/data-format/converter-flags.js";
import { undefinedWordWarnings } from "../../../simulation/data-format/undefined-words.js";
import { memoriesJson, resultJson } from "../../../simulation/data-format/write-json.js";
import { refuseDebugFlags } from "../../../simulation/debugger/launch.js";
import { interpreter } from "../../../simulation/simulators/interpreter.js";
import { withChosenColor } from "../../../simulation/simulators/interpreter-flags.js";
import { ownRefCells } from "../../../simulation/simulators/own-ref-cells.js";
import type { Artifact, Step } from "../operation.js";
import { wordsOf } from "../settings.js";
import { hidesWarnings, warn } from "../warnings.js";
import { ciderFlags } from "./cider-flags.js";
import { withIcarusFallback } from "./icarus-fallback.js";
import { otherCiderCommands, runOtherCider, usesOtherCider } from "./other-cider.js";
import { limitsOf, simulate } from "./simulate.js";

function converterFlags({ settings }: Step): ConverterFlags {
  return parseFlags("cider.converter-flags", wordsOf(settings, "cider.converter-flags"), addConverterFlags);
}

export function check(step: Step): void {
  refuseDebugFlags(ciderFlags(step), "--to cider-debug");
  if (!usesOtherCider(step)) converterFlags(step);
  limitsOf(step);
}

/** The program of an artifact in the state `cider`, which has to be loaded only if the route starts there. */
export async function programOf(input: Artifact, step: Step): Promise<Program> {
  if (input.program) return input.program;
  const { cwd } = step.io;
  const { primitives } = await loadRegistry(ciderFlags(step).plugin, cwd);
  return ownRefCells(compile(input, [], { cwd, primitives }));
}

export async function run(input: Artifact, step: Step): Promise<string | undefined> {
  if (usesOtherCider(step)) return runOtherCider(input, step);
  const { plugin: _, ...flags } = ciderFlags(step);
  const io = withChosenColor(step.io, flags);
  // Icarus could honour none of the interpreter's flags.
  const isPlain = Object.keys(flags).length === 0;
  const simulator = isPlain ? withIcarusFallback(interpreter(), hidesWarnings(step), io) : interpreter(flags, io);
  const result = await simulate(simulator, { program: await programOf(input, step) }, input, { ...step, io });
  warn(step, undefinedWordWarnings(result.memories));
  const json = step.route.isStandIn ? resultJson(result) : memoriesJson(result.memories);
  return converterFlags(step).legacyQuotes ? quoteFractions(json) : json;
}

export function commands(step: Step): string[] {
  if (usesOtherCider(step)) return otherCiderCommands(step);
  const { settings } = step;
  const [data, limit] = [settings.get("sim.data"), settings.get("sim.cycle_limit")];
  const words = [
    ...(data === undefined ? [] : ["--data", data]),
    ...(limit === undefined ? [] : ["--cycle-limit", limit]),
    ...wordsOf(settings, "cider.flags"),
  ];
  return [`| ${shellLine(["cider", ...words])}`];
}
