/** What the builds for Icarus and for Verilator share. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { findTool, INSTALL_ADVICE } from "../../host/processes/find-tool.js";
import { quoteOutput, type ToolResult } from "../../host/processes/run-tool.js";
import { signalProcess } from "../../host/processes/signal-process.js";
import type { Outline } from "../../simulation/simulators/verilog-text/outline.js";
import { TestbenchError } from "../errors.js";
import type { SimulateOptions } from "../options.js";
import type { Launcher } from "../simulator/launcher.js";
import type { Build } from "./built-design.js";
import type { Cache } from "./cache.js";
import type { Sources } from "./sources.js";

export interface Workplace {
  readonly options: SimulateOptions;
  readonly cwd: string;
  /** An empty folder to work in. */
  readonly folder: string;
  readonly sources: Sources;
}

export interface Job extends Workplace {
  readonly top: string;
  readonly outline: Outline;
  readonly cache: Cache;
  /** A hash of the sources, the top, its parameters and the simulator. */
  readonly content: string;
  readonly launcher: Launcher;
}

export interface Toolchain {
  /** The program that compiles Verilog. */
  readonly compiler: string;
  /** The sources with every macro and included file expanded. */
  preprocess(workplace: Workplace): Promise<string>;
  build(job: Job): Promise<Build>;
}

export function toolPath(name: string): string {
  const path = findTool(name, process.env);
  if (path) return path;
  const advice = INSTALL_ADVICE.get(name)?.replace(/, or use --through.*/, "");
  throw new TestbenchError("missing-tool", `cannot run ${name}: it is not on PATH\n  help: ${advice}`);
}

/** What tells one version of a tool from another. */
export function toolIdentity(name: string): unknown {
  const path = toolPath(name);
  const { size, mtimeMs } = statSync(path);
  return [path, size, mtimeMs];
}

/** A tool's own temporary files then go with ours, however it ends. */
export function toolEnvironment(folder: string): NodeJS.ProcessEnv {
  return { ...process.env, TMPDIR: folder, TMP: folder };
}

/** Messages name our files without the folder, which is gone by the time anyone reads them. */
export function withoutFolder(text: string, folder: string): string {
  return text.replaceAll(`${folder}/`, "");
}

/** Not through `runTool`, whose shell library takes longer to load than Icarus takes to build most designs. */
export async function runStep(
  [tool, ...words]: readonly string[],
  { options: { signal }, cwd, folder }: Workplace,
): Promise<ToolResult> {
  signal?.throwIfAborted();
  // A group of its own is the only way to end a compiler's children.
  const child = spawn(toolPath(tool), words, {
    cwd,
    env: toolEnvironment(folder),
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [output, errors] = [child.stdout, child.stderr].map((stream) => stream.setEncoding("utf8").toArray());
  const end = (): unknown => child.pid && signalProcess(-child.pid, "SIGKILL");
  signal?.addEventListener("abort", end);
  const [status, cause] = await once(child, "close")
    .catch((problem) => {
      throw new TestbenchError("missing-tool", `cannot run ${tool}: ${describeFileError(problem)}`);
    })
    .finally(() => signal?.removeEventListener("abort", end));
  const [stdout, stderr] = [(await output).join(""), withoutFolder((await errors).join(""), folder)];
  signal?.throwIfAborted();
  return { succeeded: status === 0, ending: cause ?? `status ${status}`, stdout, stderr };
}

export function compileFailure(
  tool: string,
  { stderr, ending }: Pick<ToolResult, "stderr" | "ending">,
): TestbenchError {
  return new TestbenchError("compile", `${tool} failed with ${ending}${quoteOutput(stderr)}`);
}
