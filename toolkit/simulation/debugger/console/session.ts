/** What the commands of `cider debug` share. */
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../../compiler/diagnostics/render.js";
import { NumberedList } from "../breakpoints.js";
import type { Debugger, Stop } from "../debugger.js";
import { FrontEndSource } from "../front-end-source.js";

export const BANNER = "==== Cider: The Calyx Interpreter and Debugger ====";

export interface Watchpoint {
  readonly moment: "before" | "after";
  /** As `COMPONENT::GROUP`. */
  readonly group: string;
  /** A whole `print` or `print-state` command. */
  readonly command: string;
  run(): void;
}

export interface Session {
  readonly debugger: Debugger;
  readonly watchpoints: NumberedList<Watchpoint>;
  readonly hasColor: boolean;
  source(): FrontEndSource;
  say(lines: string | readonly string[]): void;
}

export function createSession(engine: Debugger, cwd: string, write: (text: string) => void, hasColor = false): Session {
  let source: FrontEndSource | undefined;
  return {
    debugger: engine,
    watchpoints: new NumberedList(),
    hasColor,
    source: () => (source ??= new FrontEndSource(engine.run.program, cwd)),
    say(lines) {
      const all = [lines].flat();
      if (all.length > 0) write(`${all.join("\n")}\n`);
    },
  };
}

/** What follows a command's name. */
export interface Request {
  readonly text: string;
  /** Spaces inside brackets do not part them. */
  readonly words: readonly string[];
  readonly signal?: AbortSignal;
}

export interface ConsoleCommand {
  /** The first is the full name. */
  readonly names: readonly string[];
  readonly usage: string;
  readonly summary: string;
  /** The fewest and the most words that it takes. */
  readonly arity: readonly [number, number];
  readonly completes?: "groups" | "subjects" | readonly string[];
  readonly worksAtEnd?: boolean | ((request: Request) => boolean);
  run(session: Session, request: Request): void | Promise<void>;
}

export const MANY = Number.POSITIVE_INFINITY;

export function parseCount(word: string): number {
  const count = Number(word.replaceAll("_", ""));
  return /^\d[\d_]*$/.test(word) && Number.isSafeInteger(count) ? count : fail(`${word} is not a whole number`);
}

export function reportStop({ say, hasColor, debugger: { cycle } }: Session, stop: Stop): void {
  const { reason, hits, failure, schedule } = stop;
  say(hits.map(({ description }) => `Hit breakpoint: ${description}`));
  if (failure) say(renderDiagnostics(failure.diagnostics, hasColor).trimEnd());
  if (schedule) say(`Now showing the program as it runs ${schedule.description}. Use restart to leave that run.`);
  if (reason === "failed") say(`Stopped in cycle ${cycle}. Use why, print or step-back to look into it.`);
  if (reason === "interrupted") say(`Interrupted in cycle ${cycle}.`);
  if (reason === "start") say("Reached the start of the run.");
  if (reason === "finished") say("Main component has finished executing. Debugger is now in inspection mode.");
}
