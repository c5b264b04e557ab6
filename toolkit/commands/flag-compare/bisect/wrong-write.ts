/** From the guilty pass to the guilty line. */
import { firstWrongWrite, type WrongWrite } from "../../../simulation/first-wrong-write/first-wrong-write.js";
import { changesAmong } from "../../../terminal/diff/changes-among.js";
import type { Blame } from "./bisect.js";
import { debuggerLine, type Files } from "./command-lines.js";
import { type ComponentDiff, stagesAround, textIn } from "./culprit-work.js";

export interface WrongWriteReport extends Omit<WrongWrite, "feeds"> {
  /** The lines of the culprit's diff that have a part in the write. */
  readonly fedBy: readonly ComponentDiff[];
  /** The command that opens the debugger at the write, in the stage after the culprit. */
  readonly debugger?: string;
}

export async function wrongWriteReport(blame: Blame, files: Files | undefined): Promise<WrongWriteReport | undefined> {
  const stages = await stagesAround(blame);
  if (!stages || !blame.place) return undefined;
  const { before, after } = stages;
  const { subject, cycleLimit, sides } = blame.trial;
  const options = {
    data: subject.data,
    source: subject.program,
    pass: blame.culprit,
    cycleLimit,
    signal: sides.signal,
  };
  const found = await firstWrongWrite(before, after, options);
  if (!found) return undefined;
  const { feeds, ...write } = found;
  const diffs = feeds.map(({ component, ...lines }) => ({
    component,
    hunks: changesAmong(textIn(before, component), textIn(after, component), lines),
  }));
  const line = files && debuggerLine(blame.place, write.after.cycle, files, sides.settings);
  return { ...write, fedBy: diffs.filter(({ hunks }) => hunks.length > 0), debugger: line };
}
