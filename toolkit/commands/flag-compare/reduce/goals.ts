/** What a reduction must keep. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { shellLine } from "../../../host/command/shell-words.js";
import type { ToolResult } from "../../../host/processes/run-tool.js";
import { dataJson } from "../../../simulation/data-format/write-json.js";
import type { Dispute } from "../compare/compare.js";
import { patience } from "../compare/quickest.js";
import { differenceOf, type Finished, isLikeFailure, isSameFailure } from "../outcome.js";
import { runCommand } from "../run-command.js";
import type { Pipeline, Sides } from "../sides.js";
import type { Subject } from "../subject.js";
import { Trial } from "../trial.js";
import type { Screened } from "./screening.js";

/** Gives the trusted side's results for a candidate that is to be kept. */
export type Goal = (candidate: Screened) => Promise<Finished | undefined>;

/** They must be the source's too, and so hold no unknown word and owe nothing to one schedule. */
async function trustedResults(trial: Trial, trusted: Pipeline, truth?: Finished): Promise<Finished | undefined> {
  const outcome = trusted.name === "source" && truth ? truth : await trial.run(trusted);
  return outcome.kind === "finished" && !(truth && differenceOf(truth, outcome)) ? outcome : undefined;
}

/** The same kind of failure. It must show in `smallest` as well, which keeps the search from drifting to another fault. */
export function sameFailure(sides: Sides, dispute: Dispute, smallest: Pipeline): Goal {
  const { trusted, suspect, difference } = dispute;
  const countsCycles = difference.kind === "cycles";
  return async ({ subject, truth, cycleLimit }) => {
    const seconds = await patience(new Trial(sides, subject, cycleLimit), dispute);
    const trial = new Trial(sides, subject, cycleLimit, seconds);
    const found = await trial.run(suspect);
    // Most candidates have lost the failure, which the source's results show without running the trusted side.
    if (truth && !countsCycles && !isSameFailure(difference, differenceOf(truth, found))) return undefined;
    const expected = await trustedResults(trial, trusted, truth);
    if (!expected || !isSameFailure(difference, differenceOf(expected, found, countsCycles))) return undefined;
    const narrowed = differenceOf(expected, await trial.run(smallest), countsCycles);
    return isLikeFailure(difference, narrowed) ? expected : undefined;
  };
}

/** Runs `command` on a copy of the subject: `{}` is its path, or else that comes last, and `{}.data` is its data. */
export function runTest({ settings, signal }: Sides, command: string, { file, data }: Subject): Promise<ToolResult> {
  const stop = AbortSignal.timeout(Math.ceil(settings.timeoutSeconds * 1000));
  return runCommand(settings, { signal, stop }, (folder) => {
    const path = join(folder, "candidate.futil");
    writeFileSync(path, file.text);
    writeFileSync(`${path}.data`, dataJson(data));
    const word = shellLine([path]);
    const line = command.includes("{}") ? command.replaceAll("{}", () => word) : `${command} ${word}`;
    return ["/bin/sh", "-c", line];
  });
}

/** That the user's command succeeds. */
export function passesTest(sides: Sides, command: string): Goal {
  return async ({ subject, truth, cycleLimit }) =>
    (await runTest(sides, command, subject)).succeeded
      ? trustedResults(new Trial(sides, subject, cycleLimit), sides.left, truth)
      : undefined;
}
