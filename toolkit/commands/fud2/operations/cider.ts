import type { Program } from "../../../../compiler/ir/program.js";
import { printDiagnostics } from "../../../host/command/report-failure.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { compile } from "../../../host/compiling/on-disk.js";
import { loadRegistry } from "../../../host/compiling/plugins.js";
import { undefinedWordWarnings } from "../../../simulation/data-format/undefined-words.js";
import { memoriesJson, resultJson } from "../../../simulation/data-format/write-json.js";
import { interpreter } from "../../../simulation/simulators/interpreter.js";
import { ownRefCells } from "../../../simulation/simulators/own-ref-cells.js";
import type { Artifact, Step } from "../operation.js";
import { wordsOf } from "../settings.js";
import { ciderFlags } from "./cider-flags.js";
import { withIcarusFallback } from "./icarus-fallback.js";
import { limitsOf, simulate } from "./simulate.js";

export function check(step: Step): void {
  ciderFlags(step);
  limitsOf(step);
}

/** The program of an artifact in the state `cider`, which has to be loaded only if the route starts there. */
export async function programOf(input: Artifact, step: Step): Promise<Program> {
  if (input.program) return input.program;
  const { cwd } = step.io;
  const { primitives } = await loadRegistry(ciderFlags(step).plugin, cwd);
  return ownRefCells(compile(input, [], { cwd, primitives }));
}

export async function run(input: Artifact, step: Step): Promise<string> {
  const { request, route, io } = step;
  const { plugin: _, ...flags } = ciderFlags(step);
  // Icarus could honour none of the interpreter's flags.
  const isPlain = Object.keys(flags).length === 0;
  const simulator = isPlain ? withIcarusFallback(interpreter(), request.quiet === true, io) : interpreter(flags);
  const result = await simulate(simulator, { program: await programOf(input, step) }, input, step);
  printDiagnostics(undefinedWordWarnings(result.memories), io);
  return route.isStandIn ? resultJson(result) : memoriesJson(result.memories);
}

export function commands({ settings }: Step): string[] {
  const [data, limit] = [settings.get("sim.data"), settings.get("sim.cycle_limit")];
  const words = [
    ...(data === undefined ? [] : ["--data", data]),
    ...(limit === undefined ? [] : ["--cycle-limit", limit]),
    ...wordsOf(settings, "cider.flags"),
  ];
  return [`| ${shellLine(["cider", ...words])}`];
}
