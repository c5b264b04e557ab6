/** What the operations that run a design share. */
import { resolve } from "node:path";
import { type Diagnostic, fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { printDiagnostics } from "../../../host/command/report-failure.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { readSource } from "../../../host/files/read-source.js";
import { writeOutput } from "../../../host/files/write-output.js";
import type { Data, MemoryShapes } from "../../../simulation/data-format/memories.js";
import { readData } from "../../../simulation/data-format/read-data.js";
import { undefinedWordWarnings } from "../../../simulation/data-format/undefined-words.js";
import { resultJson } from "../../../simulation/data-format/write-json.js";
import { parseCycleLimit } from "../../../simulation/simulators/cycle-limit.js";
import type {
  Design,
  SimulationOptions,
  SimulationResult,
  Simulator,
} from "../../../simulation/simulators/simulator.js";
import { memoriesOf } from "../../../simulation/simulators/top-module.js";
import type { Artifact, Implementation, Step } from "../operation.js";
import { inChosenFolder } from "../work-folder.js";
import { commandEcho } from "./run-program.js";

export function limitsOf({ settings }: Step): Pick<SimulationOptions, "cycleLimit" | "hangSeconds"> {
  const [cycles, seconds] = [settings.get("sim.cycle_limit"), settings.get("sim.hang_seconds")];
  if (seconds !== undefined && !(Number(seconds) > 0))
    fail(`sim.hang_seconds must be a number above 0, but is ${seconds || "empty"}`);
  return {
    cycleLimit: cycles === undefined ? undefined : parseCycleLimit(cycles, "sim.cycle_limit"),
    hangSeconds: seconds === undefined ? undefined : Number(seconds),
  };
}

/** The data that an earlier step made, or else that of `sim.data`, for memories of these shapes. */
export function dataFor(shapes: MemoryShapes, input: Artifact, { settings, request, io }: Step): Data | undefined {
  const path = settings.get("sim.data");
  const file = input.data ?? (path === undefined ? undefined : readSource(resolve(io.cwd, path), path));
  return file && readData(file, shapes, (each) => request.quiet || printDiagnostics([each], io));
}

/** Runs `design` on the run's data, within its limits, and in its folder. */
export function simulate(
  simulator: Simulator,
  design: Design,
  input: Artifact,
  step: Step,
  onWaveform?: (vcd: Uint8Array) => void,
): Promise<SimulationResult> {
  const { request, io } = step;
  const options = {
    ...limitsOf(step),
    env: io.env,
    data: dataFor(memoriesOf(design), input, step),
    signal: io.interruption(),
    onWaveform,
    onOutput: request.quiet ? undefined : (text: string) => io.stderr.write(text),
    onWarning: (each: Diagnostic) => printDiagnostics([each], io),
    onCommand: commandEcho(step),
  };
  return inChosenFolder(step, (folder) => simulator.run(design, { ...options, folder }));
}

/** The operation that takes Verilog to `dat` or `vcd` with `simulator`. */
export function simulatorOperation(simulator: Simulator): Required<Implementation> {
  return {
    check: limitsOf,
    commands(step) {
      const onWaveform = step.to === "vcd" ? (): void => {} : undefined;
      return simulator.commands({ ...limitsOf(step), env: step.io.env, onWaveform }).map(shellLine);
    },
    async run(input, step) {
      const { program, text: verilog } = input;
      const design = program ? { program, verilog } : { verilog };
      if (step.to === "vcd") {
        let waveform: Uint8Array | undefined;
        // It is written here, so that a run that fails leaves its waveform too.
        await simulate(simulator, design, input, step, (vcd) => {
          if (step.later.length > 0) waveform = vcd;
          else writeOutput(step.request.output, vcd, step.io);
        });
        return waveform;
      }
      const result = await simulate(simulator, design, input, step);
      printDiagnostics(undefinedWordWarnings(result.memories), step.io);
      return resultJson(result);
    },
  };
}
