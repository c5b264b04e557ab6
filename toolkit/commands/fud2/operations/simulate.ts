/** What the operations that run a design share. */
import { resolve } from "node:path";
import { type Diagnostic, fail, type SourceFile, warning } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { readSource } from "../../../host/files/read-source.js";
import { refuseToOverwrite } from "../../../host/files/refuse-to-overwrite.js";
import { writeOutput } from "../../../host/files/write-output.js";
import type { Data, MemoryShapes } from "../../../simulation/data-format/memories.js";
import { readData } from "../../../simulation/data-format/read-data.js";
import { undefinedWordWarnings } from "../../../simulation/data-format/undefined-words.js";
import { resultJson } from "../../../simulation/data-format/write-json.js";
import { FILES } from "../../../simulation/simulators/bench.js";
import { parseCycleLimit } from "../../../simulation/simulators/cycle-limit.js";
import type {
  Design,
  SimulationOptions,
  SimulationResult,
  Simulator,
} from "../../../simulation/simulators/simulator.js";
import { memoriesOf } from "../../../simulation/simulators/top-module.js";
import type { Artifact, Implementation, Step } from "../operation.js";
import { warn } from "../warnings.js";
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

/** The data file that an earlier step made, or else `sim.data`. */
export function dataFileOf({ data }: Artifact, { settings, io }: Step): SourceFile | undefined {
  const path = settings.get("sim.data");
  return data ?? (path === undefined ? undefined : readSource(resolve(io.cwd, path), path));
}

/** That file's contents, for memories of these shapes. */
export function dataFor(shapes: MemoryShapes, input: Artifact, step: Step): Data | undefined {
  const file = dataFileOf(input, step);
  if (!file && shapes.size > 0) {
    const help = "-s sim.data=FILE fills them, and data-gen PROGRAM writes such a file";
    warn(step, [warning("no data was given, so all the memories start as zeros", undefined, { help })]);
  }
  return file && readData(file, shapes, (each) => warn(step, [each]));
}

/** A simulator's files have fixed names. Verilog that is run where an earlier run kept it is only written back. */
export function protectInputsIn(folder: string, { path, program }: Artifact, { io, settings }: Step): void {
  const inputs = [...(io.filesRead ?? []), ...settings.values()];
  const isKept = !program && path !== undefined && resolve(io.cwd, path) === resolve(folder, FILES.design);
  for (const name of Object.values(FILES).filter((each) => !(isKept && each === FILES.design)))
    refuseToOverwrite(resolve(folder, name), inputs, io.cwd, "--dir");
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
    onWarning: (each: Diagnostic) => warn(step, [each]),
    onCommand: commandEcho(step),
  };
  return inChosenFolder(step, (folder) => {
    if (folder !== undefined) protectInputsIn(folder, input, step);
    return simulator.run(design, { ...options, folder });
  });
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
      warn(step, undefinedWordWarnings(result.memories));
      return resultJson(result);
    },
  };
}
