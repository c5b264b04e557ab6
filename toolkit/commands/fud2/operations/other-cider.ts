/** Runs the interpreter and the converter that `cider.exe` and `cider-converter.exe` name, as the original driver does. */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { requireTool } from "../../../host/processes/find-tool.js";
import type { Artifact, Step } from "../operation.js";
import { wordsOf } from "../settings.js";
import { inWorkFolder } from "../work-folder.js";
import { commandEcho, runProgram } from "./run-program.js";

const FILES = {
  program: "sim-design.futil",
  json: "sim-data.json",
  data: "sim-data.dump",
  results: "sim-results.dump",
};

export function usesOtherCider({ settings }: Step): boolean {
  return settings.has("cider.exe") || settings.has("cider-converter.exe");
}

function commandsIn(folder: string, step: Step, data?: string): Record<"load" | "run" | "print", string[]> {
  const { settings, to } = step;
  const converter = [
    settings.get("cider-converter.exe") ?? "cider-data-converter",
    ...wordsOf(settings, "cider.converter-flags"),
  ];
  const [program, dump, results] = [FILES.program, FILES.data, FILES.results].map((name) => join(folder, name));
  const isDebugged = to === "cider-debug";
  return {
    load: data === undefined ? [] : [...converter, "--to", "cider", data, "-o", dump],
    run: [
      settings.get("cider.exe") ?? "cider",
      ...(data === undefined ? [] : ["--data", dump]),
      ...wordsOf(settings, "cider.flags"),
      program,
      ...(isDebugged ? ["debug"] : []),
    ],
    print: isDebugged ? [] : [...converter, "--to", "json", results],
  };
}

export function otherCiderCommands(step: Step): string[] {
  const { load, run, print } = commandsIn("", step, step.settings.get("sim.data"));
  const lines = [
    `| cat > ${FILES.program}`,
    shellLine(load),
    shellLine(run) + (print.length > 0 ? ` > ${FILES.results}` : ""),
  ];
  return [...lines, shellLine(print)].filter(Boolean);
}

/** Gives the results as JSON. The debugger has the terminal to itself, and gives none. */
export function runOtherCider(input: Artifact, step: Step): Promise<string | undefined> {
  const { io, settings } = step;
  return inWorkFolder(step, async (folder) => {
    writeFileSync(join(folder, FILES.program), input.text);
    if (input.data) writeFileSync(join(folder, FILES.json), input.data.text);
    const data = input.data ? join(folder, FILES.json) : settings.get("sim.data");
    const { load, run, print } = commandsIn(folder, step, data && resolve(io.cwd, data));
    const tool = requireTool(run[0], io.env, io.cwd);
    if (load.length > 0) await runProgram(load, step);
    commandEcho(step)?.(run);
    // A run in our own interpreter imports this file too, and is spared the time that this takes to load.
    const { spawnSync } = await import("node:child_process");
    // The results are binary, so they go straight to a file.
    const results = openSync(join(folder, FILES.results), "w");
    const { status, signal, stderr } = spawnSync(tool, run.slice(1), {
      cwd: io.cwd,
      env: { ...io.env },
      stdio: print.length > 0 ? ["ignore", results, "pipe"] : "inherit",
    });
    closeSync(results);
    io.stderr.write(stderr ?? "");
    if (status !== 0) fail(`${run[0]} failed with ${signal ?? `status ${status}`}`);
    return print.length > 0 ? runProgram(print, step) : undefined;
  });
}
