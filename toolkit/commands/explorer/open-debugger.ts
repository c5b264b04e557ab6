/** Runs `cider debug` on a stage, on this terminal. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { basename, join } from "node:path";
import { isCompileError } from "../../../compiler/diagnostics/diagnostic.js";
import type { Io } from "../../host/command/io.js";
import { shellLine } from "../../host/command/shell-words.js";
import { exactPasses, repeatFlag } from "../../host/compiling/flag-words.js";
import { runOtherCompiler } from "../../host/compiling/other-compiler.js";
import { packageRoot } from "../../host/files/package-root.js";
import { inTemporaryFolder, temporaryRoot } from "../../host/files/temporary-folder.js";
import { writeFile } from "../../host/files/write-output.js";
import type { EngineSettings, Path } from "./engine/engine.js";

export interface DebugRequest {
  readonly settings: EngineSettings;
  readonly path: Path;
  /** What to call the stage. */
  readonly title: string;
  readonly cycle?: number;
}

async function runCider(words: readonly string[], io: Io): Promise<string | undefined> {
  const child = spawn(process.execPath, [join(packageRoot(), "dist", "bin", "cider.js"), "debug", ...words], {
    cwd: io.cwd,
    env: io.env,
    stdio: ["inherit", "inherit", "pipe"],
    signal: io.interruption(),
  });
  let complaints = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    complaints += text;
    io.stderr.write(text);
  });
  const [status] = await once(child, "close").catch(() => []);
  return status === 0 ? undefined : (/error.*/.exec(complaints)?.[0] ?? "it was stopped");
}

/** Resolves when the user leaves the debugger; with the reason, if it could not run. */
export async function openDebugger(
  { settings, path, title, cycle }: DebugRequest,
  io: Io,
): Promise<string | undefined> {
  const { file, data, libraries, plugins, options, executable, cwd, env } = settings;
  const flags = [
    ...repeatFlag("--data", data === undefined ? [] : [data]),
    ...repeatFlag("--cycle", cycle === undefined ? [] : [String(cycle)]),
    ...repeatFlag("-l", libraries),
    ...repeatFlag("--plugin", plugins),
  ];
  const passes = [...exactPasses(path), ...repeatFlag("-x", options)];
  io.stdout.write(`Debugging the program ${title}. quit returns to the explorer.\n`);
  // Compiled by cider itself, the stage keeps the lines of the source.
  if (executable === undefined)
    return runCider([...flags, `--calyx-args=${shellLine([...passes, "--log", "off"])}`, "--", file], io);
  try {
    const text = await runOtherCompiler({ path: executable, cwd, env }, [
      file,
      ...repeatFlag("-l", libraries),
      ...passes,
    ]);
    return await inTemporaryFolder("explorer", temporaryRoot(env, cwd), (folder) => {
      writeFile(basename(file), text, folder);
      return runCider([...flags, join(folder, basename(file))], io);
    });
  } catch (problem) {
    if (isCompileError(problem)) return problem.message;
    throw problem;
  }
}
