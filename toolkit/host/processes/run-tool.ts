/** Runs an external program so that it never outlives the run. */

import type { Environment } from "../command/io.js";
import { quoteWord } from "../command/shell-words.js";
import { requireTool } from "./find-tool.js";
import { failRun } from "./run-failure.js";
import { signalProcess } from "./signal-process.js";

export interface ToolOptions {
  /** Its PATH is searched for the tool. */
  readonly env: Environment;
  readonly signal?: AbortSignal;
  /** Hears of the command as it starts. */
  onCommand?(command: readonly string[]): void;
  readonly cwd: string;
  readonly input?: string;
  /** A file that takes both output streams. */
  readonly log?: string;
  /**
   * The tool starts no other. It then stays in our process group, and ends with us even if that group is killed.
   * Any other tool gets a group of its own, which is the only way to end its children.
   */
  readonly isSingleProcess?: boolean;
  /** Ends the tool when it aborts, which unlike `signal` is no failure. */
  readonly stop?: AbortSignal;
}

export interface ToolResult {
  readonly succeeded: boolean;
  /** Such as "status 2" or "SIGSEGV". */
  readonly ending: string;
  readonly stdout: string;
  readonly stderr: string;
}

export async function runTool(command: readonly string[], options: ToolOptions): Promise<ToolResult> {
  const { cwd, env, log, signal, stop, isSingleProcess = false } = options;
  const words = [requireTool(command[0], env, cwd), ...command.slice(1)];
  const { $ } = await import("zx/core");
  if (signal?.aborted) failRun("interrupted", "interrupted");
  options.onCommand?.(command);
  const shell = $({
    cwd,
    env: { ...env },
    shell: "/bin/sh",
    prefix: "",
    postfix: "",
    quote: quoteWord,
    input: options.input,
    stdio: [options.input === undefined ? "ignore" : "pipe", "pipe", "pipe"],
    detached: !isSingleProcess,
    nothrow: true,
    quiet: true,
  });
  const running = log === undefined ? shell`exec ${words}` : shell`exec ${words} >${log} 2>&1`;
  // A tool may well end without reading its input.
  running.child?.stdin?.on("error", () => {});
  const end = (): void => {
    if (running.pid !== undefined) signalProcess(isSingleProcess ? running.pid : -running.pid, "SIGKILL");
  };
  for (const each of [signal, stop]) each?.addEventListener("abort", end);
  const output = await running;
  for (const each of [signal, stop]) each?.removeEventListener("abort", end);
  if (signal?.aborted) failRun("interrupted", "interrupted");
  const ending = output.signal ?? `status ${output.exitCode}`;
  return { succeeded: output.exitCode === 0, ending, stdout: output.stdout, stderr: output.stderr };
}

const MOST_LINES_QUOTED = 20;

/** The start of what a tool printed, to follow a message about it. */
export function quoteOutput(text: string): string {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const shown = lines.length > MOST_LINES_QUOTED ? [...lines.slice(0, MOST_LINES_QUOTED), "..."] : lines;
  return shown.map((line) => `\n  ${line}`).join("");
}
