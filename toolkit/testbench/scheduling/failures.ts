/** The words for each way in which a run fails. */
import { framesOf, raisedAt } from "../call-site.js";
import { TestbenchError, type TestbenchErrorKind } from "../errors.js";
import type { Ending } from "../simulator/process.js";
import type { ScheduledTask } from "./scheduler.js";

const MOST_TASKS_LISTED = 10;

export function withTime(error: unknown, when: string): unknown {
  return withNote(error, `(${when})`);
}

/** A failure is often only the result of an earlier mistake. */
export function withCause(error: unknown, mistake: Error | undefined): unknown {
  return mistake ? withNote(error, `likely cause: ${mistake.message}`) : error;
}

/** Adds to the error itself, so that a test runner still knows its assertion and shows its diff. */
function withNote(error: unknown, note: string): unknown {
  if (error instanceof Error) {
    const { message, stack = "" } = error;
    const dated = `${message}\n  ${note}`;
    const header = message === "" ? stack.replace(/$/m, () => `: ${dated}`) : stack.replace(message, () => dated);
    if (Reflect.set(error, "message", dated) && Reflect.set(error, "stack", header)) return error;
  }
  return new Error(`${error instanceof Error ? error.message : String(error)}\n  ${note}`, { cause: error });
}

/** An error that says what each task was waiting for, with the stack of the first. */
export function stalledError(
  kind: TestbenchErrorKind,
  message: string,
  tasks: Iterable<ScheduledTask>,
  advice?: string,
): TestbenchError {
  const waits = [...tasks].flatMap(({ name, waits }) => Array.from(waits, ({ trigger }) => ({ name, ...trigger })));
  const lines = waits.slice(0, MOST_TASKS_LISTED).map(({ name, description, site }) => {
    const place = site && /([^/\s(]+:\d+):\d+\)?$/.exec(framesOf(site)[0] ?? "")?.[1];
    return `${name} waits for ${description}${place ? ` (${place})` : ""}`;
  });
  if (waits.length > MOST_TASKS_LISTED) lines.push(`and ${waits.length - MOST_TASKS_LISTED} more`);
  const error = new TestbenchError(kind, [message, ...lines, ...(advice ? [`help: ${advice}`] : [])].join("\n  "));
  const site = waits[0]?.site ?? [...tasks][0]?.site;
  return site ? raisedAt(site, error) : error;
}

export function describeEnding({ kind, detail }: Ending, when: string): [TestbenchErrorKind, string, string?] {
  switch (kind) {
    case "finish":
      return detail === undefined
        ? ["finish", `the design called $finish or $stop ${when}, before the test ended`]
        : ["finish", `the simulator ended the run ${when}, before the test ended${detail}`];
    case "fatal":
      return ["fatal", `the design reported an error ${when}: ${detail}`];
    case "starved":
      return ["deadlock", `deadlock ${when}: nothing in the design will change again`, "is a Clock started?"];
    case "hang":
      return [
        "hang",
        `the simulation hangs ${when}: time does not advance`,
        "look for a combinational loop, or a loop with no delay. If the design is only slow, raise hangSeconds",
      ];
    case "crash":
      return ["crash", `the simulator died ${when}, with ${detail}`];
    case "stopped":
      return ["aborted", `the simulation was aborted ${when}`];
  }
}
