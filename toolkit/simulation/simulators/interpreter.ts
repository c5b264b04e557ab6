import type { Program } from "../../../compiler/ir/program.js";
import type { Io } from "../../host/command/io.js";
import { writeOutput } from "../../host/files/write-output.js";
import { failRun } from "../../host/processes/run-failure.js";
import { entryMemories, externalMemories } from "../data-format/external-memories.js";
import type { Data, Memories } from "../data-format/memories.js";
import { unsignedFormat } from "../data-format/number-format.js";
import { cycleLog } from "../interpreter/cycle-log.js";
import type { Elaboration } from "../interpreter/elaborate.js";
import { interpret } from "../interpreter/interpret.js";
import type { FinalMemory } from "../interpreter/interpreter.js";
import type { Values } from "../interpreter/netlist.js";
import type { InterpretOptions } from "../interpreter/run-to-end.js";
import { VcdRecorder } from "../interpreter/vcd-recorder.js";
import { type InterpreterFlags, isQuiet, logsCycles, scheduleFor } from "./interpreter-flags.js";
import { DEFAULT_CYCLE_LIMIT, type SimulationOptions, type Simulator } from "./simulator.js";
import { requireSimulable } from "./size-limits.js";

/** The options for a run of `program`, once it is known to be small enough. The log of cycles goes to `io`. */
export function interpretOptions(
  program: Program,
  flags: InterpreterFlags,
  { data, cycleLimit = DEFAULT_CYCLE_LIMIT, signal, onWarning }: Omit<SimulationOptions, "env">,
  io?: Io,
): InterpretOptions {
  requireSimulable(program, flags.allMemories ? entryMemories(program) : externalMemories(program));
  const logsTo = logsCycles(flags) ? io?.stderr : undefined;
  return {
    ...flags,
    memories: new Map([...(data ?? [])].map(([name, { words }]) => [name, words])),
    schedule: scheduleFor(flags),
    cycleLimit,
    signal,
    onWarning: isQuiet(flags) ? undefined : onWarning,
    observe: logsTo && ((design, values) => cycleLog(design, values, (line) => logsTo.write(line))),
  };
}

/** The memories at the end of a run, in the formats that the data gave them. */
export function withFormats(final: ReadonlyMap<string, FinalMemory>, data?: Data): Memories {
  return new Map(
    Array.from(final, ([name, { width, sizes, words }]) => [
      name,
      { format: data?.get(name)?.format ?? unsignedFormat(width), sizes, words },
    ]),
  );
}

interface Recorder {
  sample(): void;
  finish(): Uint8Array;
}

/** A run that fails delivers its waveform too. */
async function interpretWithWaveform(
  program: Program,
  options: InterpretOptions,
  Format: new (design: Elaboration, values: Values) => Recorder,
  deliver: (waveform: Uint8Array) => void,
): ReturnType<typeof interpret> {
  let recorder: Recorder | undefined;
  const observe: InterpretOptions["observe"] = (design, values) => {
    const log = options.observe?.(design, values);
    recorder = new Format(design, values);
    return () => {
      log?.();
      recorder?.sample();
    };
  };
  try {
    return await interpret(program, { ...options, observe });
  } finally {
    if (recorder) deliver(recorder.finish());
  }
}

/** The interpreter, which runs a program at any stage and needs no external tool. The flags that write need `io`. */
export function interpreter(flags: InterpreterFlags = {}, io?: Io): Simulator {
  return {
    name: "cider",
    tools: [],
    commands: () => [],
    async run({ program }, given) {
      if (!program) return failRun("unsupported", "the interpreter runs Calyx programs, not Verilog");
      const options = interpretOptions(program, flags, given, io);
      const { waveFile } = flags;
      const run = async (): ReturnType<typeof interpret> => {
        if (given.onWaveform) return interpretWithWaveform(program, options, VcdRecorder, given.onWaveform);
        if (!io || waveFile === undefined) return interpret(program, options);
        const { FstRecorder } = await import("../interpreter/fst-recorder.js");
        return interpretWithWaveform(program, options, FstRecorder, (fst) => writeOutput(waveFile, fst, io));
      };
      const { cycles, memories } = await run();
      return { cycles, memories: withFormats(memories, given.data) };
    },
  };
}
