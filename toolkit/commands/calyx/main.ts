import { runInProcess } from "../../host/command/run-in-process.js";
import { calyx } from "./command.js";

/** Makes `calyx` the whole of this process. */
export function main(): Promise<void> {
  return runInProcess(calyx);
}
