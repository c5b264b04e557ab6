/** What the builds for Icarus and for Verilator share. */
import { statSync } from "node:fs";
import { findTool, INSTALL_ADVICE } from "../../host/processes/find-tool.js";
import { quoteOutput, runTool, type ToolResult } from "../../host/processes/run-tool.js";
import { TestbenchError } from "../errors.js";
import type { SimulateOptions } from "../options.js";
import type { Outline } from "../verilog/outline.js";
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

export async function runStep(
  [tool, ...words]: readonly string[],
  { options, cwd, folder }: Workplace,
): Promise<ToolResult> {
  const result = await runTool([toolPath(tool), ...words], {
    cwd,
    env: toolEnvironment(folder),
    signal: options.signal,
  });
  return { ...result, stderr: withoutFolder(result.stderr, folder) };
}

export function compileFailure(
  tool: string,
  { stderr, ending }: Pick<ToolResult, "stderr" | "ending">,
): TestbenchError {
  return new TestbenchError("compile", `${tool} failed with ${ending}${quoteOutput(stderr)}`);
}
