import { runInProcess } from "../../host/command/run-in-process.js";
import { calyx } from "./command.js";

export { runCommand } from "../../host/command/run-in-process.js";
export { calyx };

/** Makes `calyx` the whole of this process. */
export function main(): Promise<void> {
  return runInProcess(calyx);
}
