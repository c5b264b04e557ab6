import { runInProcess } from "../../host/command/run-in-process.js";
import { readConfig } from "./config/config-file.js";
import { fud2 } from "./fud2.js";

/** A file that cannot be read names none, and the command will say what is wrong with it. */
function configNamesPlugin(): Promise<boolean> {
  return readConfig({ cwd: process.cwd(), env: process.env }).then(
    ({ keys, plugins }) => plugins.length > 0 || [...keys.values()].some((value) => value.includes("--plugin")),
    () => false,
  );
}

/** Makes `fud2` the whole of this process. It runs from one script, which cannot import a plugin as the modules can. */
export async function main(runAsModules: () => Promise<unknown>): Promise<void> {
  if (await configNamesPlugin()) return void (await runAsModules());
  await runInProcess(fud2);
  // All output has been written. Left to end by itself, Node would spend several milliseconds freeing its heap.
  process.exit();
}
