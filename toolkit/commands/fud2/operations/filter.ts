import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { shellLine } from "../../../host/command/shell-words.js";
import { jqCommand, runJq } from "../jq.js";
import type { Artifact, Step } from "../operation.js";

export function check({ settings }: Step): void {
  if (settings.has("jq.expr") && settings.has("jq.file")) fail("give jq.expr or jq.file, not both");
}

export function run(input: Artifact, step: Step): Promise<string> {
  return runJq(step, input.text, step.io);
}

export function commands(step: Step): string[] {
  return [shellLine(jqCommand(step))];
}
