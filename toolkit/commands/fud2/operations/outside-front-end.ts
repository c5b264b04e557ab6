/** Dahlia and Relay to Calyx, by those languages' own compilers. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { findTool } from "../../../host/processes/find-tool.js";
import type { Artifact, Step } from "../operation.js";
import { requiredKey, wordsOf } from "../settings.js";
import { asOperand, runOnFile } from "./run-program.js";

const isDahlia = ({ from }: Step): boolean => from === "dahlia";

function relayScript({ settings }: Step): string {
  const base = settings.get("calyx.base");
  if (base !== undefined && !settings.has("relay.exe")) return join(base, "frontends", "relay", "relay_visitor.py");
  return requiredKey(settings, "relay.exe", "PATH/relay_visitor.py");
}

/** It lacks only the input file. */
function command(step: Step): string[] {
  const { settings } = step;
  if (!isDahlia(step)) return [settings.get("python") ?? "python3", asOperand(relayScript(step))];
  const compiler = requiredKey(settings, "dahlia", "PATH/fuse");
  return [compiler, "-b", "calyx", "--lower", "-l", "error", ...wordsOf(settings, "dahlia.args")];
}

export function check(step: Step): void {
  const { env, cwd } = step.io;
  const [[program], key] = [command(step), isDahlia(step) ? "dahlia" : "python"];
  if (!findTool(program, env, cwd))
    fail(`cannot run ${program}, which ${step.operation.name} needs`, undefined, {
      help: `install it, and give its path with: fud2 config key ${key} PATH`,
    });
  if (!isDahlia(step) && !existsSync(resolve(cwd, relayScript(step))))
    fail(`the Relay front end is not at ${relayScript(step)}`, undefined, {
      help: "give its path with: fud2 config key relay.exe PATH",
    });
}

export function run(input: Artifact, step: Step): Promise<string> {
  return runOnFile(command(step), input, step, isDahlia(step) ? "input.fuse" : "input.relay");
}

export const commands = (step: Step): string[] => [
  shellLine([...command(step), asOperand(step.request.input ?? "FILE")]),
];
