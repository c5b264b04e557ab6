import { inTemporaryFolder, temporaryRoot } from "../../host/files/temporary-folder.js";
import { runTool, type ToolOptions, type ToolResult } from "../../host/processes/run-tool.js";
import type { Settings } from "./settings.js";

/**
 * Runs a command of the user's with a temporary folder of its own, in which `prepare` may put files for it. A command
 * that is killed, or crashes a hundred times over, leaves files behind, and they go with the folder.
 */
export function runCommand(
  { cwd, env }: Settings,
  options: Pick<ToolOptions, "signal" | "stop" | "input">,
  prepare: (folder: string) => readonly string[],
): Promise<ToolResult> {
  return inTemporaryFolder("flag-compare", temporaryRoot(env, cwd), (folder) =>
    runTool(prepare(folder), { ...options, cwd, env: { ...env, TMPDIR: folder } }),
  );
}
