/** What `-m plan`, `-m cmds` and `-m dot` print. */
import type { Io } from "../../host/command/io.js";
import { stepsOf } from "./job.js";
import type { Job } from "./operation.js";

export function describePlan({ route }: Job): string {
  return route.edges.map(({ operation, from, to }) => `${operation.name}: ${from} -> ${to}\n`).join("");
}

/** The route in Graphviz's language. */
export function drawPlan({ route }: Job): string {
  const quote = JSON.stringify;
  const rows = route.edges.map(
    ({ operation, from, to }) => `  ${quote(from)} -> ${quote(to)} [label=${quote(operation.name)}];\n`,
  );
  return `digraph plan {\n  rankdir=LR;\n  node [shape=box];\n${rows.join("")}}\n`;
}

/** A step that runs inside the driver shows as the command that does the same, if there is one. */
export async function describeCommands(job: Job, io: Io): Promise<string> {
  let text = "";
  for (const step of stepsOf(job, io)) {
    const code = await step.operation.load();
    code.check?.(step);
    for (const line of code.commands?.(step) ?? [`# ${step.operation.name} runs inside the driver`])
      text = line.startsWith("| ") && text !== "" ? `${text.trimEnd()} ${line}\n` : `${text}${line}\n`;
  }
  return text;
}
