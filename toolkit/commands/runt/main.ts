import { runInProcess } from "../../host/command/run-in-process.js";
import { runt } from "./runt.js";

const LONG_RUN_MILLISECONDS = 150;

/**
 * V8 would answer a long run's steady garbage by growing its young space, which adds a sixth to the peak memory
 * of 5,000 tests. A later V8 may not know the flag, and say so; and no V8 takes bytecode that was saved under it.
 */
function keepMemorySmall(): void {
  if (Number.parseInt(process.versions.v8, 10) <= 12 && !process.env.CALYX_SAVE_BYTECODE)
    process.getBuiltinModule?.("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
}

/** Makes `runt` the whole of this process. */
export function main(): Promise<void> {
  setTimeout(keepMemorySmall, LONG_RUN_MILLISECONDS).unref();
  return runInProcess(runt);
}
