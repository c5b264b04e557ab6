import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import { runConsole } from "../../../simulation/debugger/console/console.js";
import { openDebugger } from "../../../simulation/debugger/launch.js";
import { withChosenColor } from "../../../simulation/simulators/interpreter-flags.js";
import type { Artifact, Step } from "../operation.js";
import { warn } from "../warnings.js";
import { commands as interpreterCommands, programOf } from "./cider.js";
import { ciderFlags } from "./cider-flags.js";
import { runOtherCider, usesOtherCider } from "./other-cider.js";
import { dataFor, limitsOf } from "./simulate.js";

export function check(step: Step): void {
  if (step.request.output !== undefined) fail("the debugger writes no file", undefined, { help: "leave out -o" });
  ciderFlags(step);
  limitsOf(step);
}

export async function run(input: Artifact, step: Step): Promise<undefined> {
  if (usesOtherCider(step)) return void (await runOtherCider(input, step));
  const flags = ciderFlags(step);
  const io = withChosenColor(step.io, flags);
  const program = await programOf(input, step);
  const data =
    input.data || step.settings.has("sim.data") ? dataFor(externalMemories(program), input, step) : undefined;
  const engine = await openDebugger(
    { program, data, ...limitsOf(step), onWarning: (each) => warn(step, [each]) },
    flags,
    io,
  );
  // The original driver gives a script the session on standard error and an empty result, which golden files record.
  const output = io.stdout.isTerminal ? io.stdout : io.stderr;
  await runConsole(engine, io, { cycle: flags.cycle, atFailure: flags.atFailure, output });
  if (output !== io.stdout) io.stdout.write("\n");
}

export function commands(step: Step): string[] {
  return usesOtherCider(step) ? interpreterCommands(step) : interpreterCommands(step).map((line) => `${line} debug`);
}
