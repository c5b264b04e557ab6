/** What `-m plan` and `-m cmds` print. */

import type { Io } from "../../host/command/io.js";
import { shellLine } from "../../host/command/shell-words.js";
import { FILES } from "../../simulation/simulators/bench.js";
import { compilerCommand } from "./compile-design.js";
import type { Job } from "./job.js";
import { jqCommand } from "./jq.js";
import type { State } from "./route.js";
import { wordsOf } from "./settings.js";

export function describePlan({ route }: Job): string {
  const { from, to, simulator, disableVerify } = route;
  const steps: [operation: string, result: State][] = [];
  if (from === "calyx") {
    const verilog = disableVerify ? "verilog-noverify" : "verilog";
    steps.push(["compile", to === "calyx" || simulator === "cider" ? "calyx" : verilog]);
  }
  if (simulator) steps.push([simulator, to === "vcd" ? "vcd" : "dat"]);
  if (to === "jq") steps.push(["jq", "jq"]);
  return steps
    .map(([operation, result], index) => `${operation}: ${steps[index - 1]?.[1] ?? from} -> ${result}\n`)
    .join("");
}

function ciderCommand({ settings }: Job): string[] {
  const [data, limit] = [settings.get("sim.data"), settings.get("sim.cycle_limit")];
  return [
    "cider",
    ...(data === undefined ? [] : ["--data", data]),
    ...(limit === undefined ? [] : ["--cycle-limit", limit]),
    ...wordsOf(settings, "cider.flags"),
  ];
}

/** A step that runs inside the driver shows as the command that does the same. */
export function describeCommands(job: Job, io: Io): string {
  const { request, route, simulator, limits } = job;
  const commands: (readonly string[])[] = [];
  if (route.from === "calyx") {
    const output = simulator ? (route.simulator === "cider" ? undefined : FILES.design) : request.output;
    commands.push([...compilerCommand(job, request.input), ...(output === undefined ? [] : ["-o", output])]);
  }
  const onWaveform = route.to === "vcd" ? (): void => {} : undefined;
  commands.push(...(simulator?.commands({ ...limits, env: io.env, onWaveform }) ?? []));
  const lines = commands.map(shellLine);
  if (route.simulator === "cider") lines.push(`${lines.pop()} | ${shellLine(ciderCommand(job))}`);
  if (route.to === "jq") lines.push(shellLine(jqCommand(job)));
  return `${lines.join("\n")}\n`;
}
