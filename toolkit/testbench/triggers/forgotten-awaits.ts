/** Without its `await`, a trigger or a helper lets no time pass, and a test can pass having checked nothing. */
import { basename } from "node:path";
import { derived } from "../../../compiler/ir/collections.js";
import { type CallSite, framesOf, raisedAt } from "../call-site.js";
import { TestbenchError } from "../errors.js";
import type { Simulation } from "../scheduling/simulation.js";
import { type DroppedCall, droppedCall, droppedCallOf } from "./dropped-call.js";

/** With this many that nothing has awaited, they are looked at without delay: a loop may be making them without end. */
const MOST_SUSPECTS = 1000;

/** The frames through which the library calls a test's function or a task's. */
const CALLER_OF_BODY = /\brun(?:Test|Task)Body\b/;

function forgottenAwait({ file, line, text }: DroppedCall, site: CallSite): TestbenchError {
  const advice = "write await before it; to run it beside the test, use startSoon(() => ...)";
  const message = `missing await at ${basename(file)}:${line}: ${text}\n  help: ${advice}`;
  return raisedAt(site, new TestbenchError("usage", message));
}

export interface Suspect {
  readonly site: CallSite;
  /** If set, the call has no trace of its own: `site` is that of an earlier one, and this is what was called. */
  readonly callee?: string;
}

/** The triggers and the calls of helpers that nothing has awaited yet. */
export class Unawaited {
  private readonly suspects = new Set<Suspect>();
  private readonly innocent = new Set<string>();

  add(suspect: Suspect): void {
    const found = this.suspects.size === MOST_SUSPECTS ? this.forgotten() : undefined;
    if (found) throw found;
    this.suspects.add(suspect);
  }

  delete(suspect: Suspect): void {
    this.suspects.delete(suspect);
  }

  /** The error for the first that can never be awaited. One that is kept in a variable may just not have been needed. */
  forgotten(): TestbenchError | undefined {
    const suspects = [...this.suspects];
    this.suspects.clear();
    for (const { site, callee } of suspects) {
      const frames = framesOf(site);
      const key = `${callee} ${frames[0]}`;
      if (this.innocent.has(key)) continue;
      const call = callee === undefined ? droppedCall(frames[0]) : droppedCallOf(callee, frames);
      if (call)
        return forgottenAwait(call, callee === undefined ? site : { stack: `\n    at ${call.file}:${call.line}:1` });
      this.innocent.add(key);
    }
    return undefined;
  }
}

export const unawaitedIn = derived((_: Simulation) => new Unawaited());

/**
 * For a wait that was cut off as soon as it began, because its task ended: the error if that task's own function had
 * called another and dropped the promise. Deeper down, such a call is more likely a monitor that was meant to run on.
 */
export function abandonedCall(site: CallSite): TestbenchError | undefined {
  const frames = framesOf(site);
  const outermost = frames.findIndex((frame) => CALLER_OF_BODY.test(frame)) - 1;
  const call = outermost > 0 ? droppedCall(frames[outermost]) : undefined;
  return call && forgottenAwait(call, { stack: ["", ...frames.slice(outermost)].join("\n") });
}
