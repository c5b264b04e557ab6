import { setFlagsFromString } from "node:v8";
import { runInProcess } from "../../host/command/run-in-process.js";
import { runt } from "./runt.js";

/** Makes `runt` the whole of this process. */
export function main(): Promise<void> {
  // V8 would answer a long run's steady garbage by growing its young space, which adds a sixth to the peak memory
  // of 5,000 tests. A later V8 may not know the flag, and say so; and no V8 takes bytecode that was saved under it.
  if (Number.parseInt(process.versions.v8, 10) <= 12 && !process.env.CALYX_SAVE_BYTECODE)
    setFlagsFromString("--semi-space-growth-factor=1");
  return runInProcess(runt);
}
