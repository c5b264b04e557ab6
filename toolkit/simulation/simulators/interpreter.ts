import { failRun } from "../../host/processes/run-failure.js";
import { entryMemories, externalMemories } from "../data-format/external-memories.js";
import type { Memory } from "../data-format/memories.js";
import { unsignedFormat } from "../data-format/number-format.js";
import { interpret } from "../interpreter/interpret.js";
import type { InterpreterFlags } from "./interpreter-flags.js";
import { DEFAULT_CYCLE_LIMIT, type Simulator } from "./simulator.js";
import { requireSimulable } from "./size-limits.js";

/** The interpreter, which runs a program at any stage and needs no external tool. */
export function interpreter(flags: InterpreterFlags = {}): Simulator {
  return {
    name: "cider",
    tools: [],
    commands: () => [],
    async run({ program }, { data, cycleLimit = DEFAULT_CYCLE_LIMIT, signal, onWaveform, onWarning }) {
      if (!program) return failRun("unsupported", "the interpreter runs Calyx programs, not Verilog");
      if (onWaveform) return failRun("unsupported", "the interpreter writes no waveform");
      requireSimulable(program, flags.allMemories ? entryMemories(program) : externalMemories(program));
      const initial = new Map([...(data ?? [])].map(([name, { words }]) => [name, words]));
      const final = await interpret(program, { ...flags, memories: initial, cycleLimit, signal, onWarning });
      const memories = new Map<string, Memory>();
      for (const [name, { width, sizes, words }] of final.memories)
        memories.set(name, { format: data?.get(name)?.format ?? unsignedFormat(width), sizes, words });
      return { cycles: final.cycles, memories };
    },
  };
}
