/** The commands that move through a run. */
import { rising } from "../breakpoints.js";
import type { Stop } from "../debugger.js";
import { placesWithin } from "../places.js";
import type { StopTest } from "../timeline.js";
import { BANNER, type ConsoleCommand, parseCount, type Request, reportStop, type Session } from "./session.js";

/** A test that never stops the run, and prints each watchpoint that is due. */
function printWatchpoints({ debugger: { run }, watchpoints }: Session): StopTest | undefined {
  const watched = watchpoints.enabled().map(([, watchpoint]) => ({
    watchpoint,
    tests: run.places
      .find(watchpoint.group)
      .map((place) => rising(() => run.isRunning(place) === (watchpoint.moment === "before"))),
  }));
  if (watched.length === 0) return undefined;
  return () => {
    for (const { watchpoint, tests } of watched) if (tests.filter((isDue) => isDue()).length > 0) watchpoint.run();
    return false;
  };
}

async function stepOver(session: Session, { words: [target, bound], signal }: Request): Promise<void> {
  const { run } = session.debugger;
  const cycles = bound === undefined ? undefined : parseCount(bound);
  const inside = run.places
    .find(target)
    .map(placesWithin)
    .filter((places) => places.some((place) => run.isRunning(place)))
    .flat();
  if (inside.length === 0) return session.say("Group is not currently running");
  const isOver = (): boolean => !inside.some((place) => run.isRunning(place));
  const stop = await session.debugger.forward({ cycles, until: () => isOver, signal });
  reportStop(session, stop);
  const wouldReachBound = stop.reason === "arrived" || (cycles !== undefined && stop.failure?.kind === "hang");
  if (wouldReachBound && !isOver()) session.say("Bound reached, group is still running.");
}

/** The Rust debugger's commands say nothing of cycles, but these must. */
function reportJump(session: Session, stop: Stop): void {
  reportStop(session, stop);
  if (stop.reason === "arrived" || stop.reason === "stopped") session.say(`At cycle ${session.debugger.cycle}.`);
}

export async function goTo(session: Session, cycle: number, signal?: AbortSignal): Promise<void> {
  reportJump(session, await session.debugger.goto(cycle, signal));
}

export const MOVING: readonly ConsoleCommand[] = [
  {
    names: ["step", "s"],
    usage: "[N]",
    summary: "Run one clock cycle, or N",
    arity: [0, 1],
    run: async (session, { words: [count = "1"], signal }) =>
      reportStop(session, await session.debugger.forward({ cycles: parseCount(count), signal })),
  },
  {
    names: ["step-over"],
    usage: "TARGET [N]",
    summary: "Run until a running group or statement has ended, for at most N cycles",
    arity: [1, 2],
    completes: "groups",
    run: stepOver,
  },
  {
    names: ["continue", "c"],
    usage: "",
    summary: "Run to the next breakpoint, failure or the end",
    arity: [0, 0],
    async run(session, { signal }) {
      const move = { heedsBreakpoints: true, until: () => printWatchpoints(session), signal };
      reportStop(session, await session.debugger.forward(move));
    },
  },
  {
    names: ["step-back", "sb"],
    usage: "[N]",
    summary: "Go back one clock cycle, or N",
    arity: [0, 1],
    worksAtEnd: true,
    run: (session, { words: [count = "1"], signal }) =>
      goTo(session, session.debugger.cycle - parseCount(count), signal),
  },
  {
    names: ["reverse-continue", "rc"],
    usage: "",
    summary: "Go back to the last breakpoint, or the start",
    arity: [0, 0],
    worksAtEnd: true,
    run: async (session, { signal }) => reportJump(session, await session.debugger.reverse(signal)),
  },
  {
    names: ["goto"],
    usage: "CYCLE",
    summary: "Go to a cycle, earlier or later",
    arity: [1, 1],
    worksAtEnd: true,
    run: (session, { words: [cycle], signal }) => goTo(session, parseCount(cycle), signal),
  },
  {
    names: ["restart"],
    usage: "",
    summary: "Start again, with the same breakpoints and watchpoints",
    arity: [0, 0],
    worksAtEnd: true,
    async run(session) {
      await session.debugger.restart();
      session.say(BANNER);
    },
  },
];
