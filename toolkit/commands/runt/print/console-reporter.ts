import { relative } from "node:path";
import picocolors from "picocolors";
import { type Io, wantsColor } from "../../../host/command/io.js";
import { visibleLines, visibleText } from "../../../terminal/diff/visible-text.js";
import type { Options } from "../options.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, emptyTally, isFailure, problemOf, type Result, type Running, type Tally } from "../results.js";
import { printProblem, reproducer } from "./messages.js";
import { renderTimeout } from "./quote-output.js";
import { inTestOrder, type Reporter } from "./reporter.js";

type Colors = ReturnType<typeof picocolors.createColors>;
type Display = Pick<Options, "diff" | "verbose" | "only">;

/** What to print for a result. It is made at once, so that a result that waits its turn holds no output. */
interface Printout {
  readonly text: string;
  readonly problem: string | undefined;
}

const STYLES = {
  pass: { mark: "✓", word: "passing", color: "green" },
  fail: { mark: "✗", word: "failing", color: "red" },
  miss: { mark: "?", word: "missing", color: "yellow" },
  skip: { mark: "-", word: "skipped", color: "dim" },
} as const;

const NOTES: Readonly<Record<string, string>> = { timeout: " (timeout)", varies: " (varies)" };
/** A time-out is slow to repeat, so a little of its output is shown even without `--diff`. */
const LAST_LINES = 10;

/** A line for each result, then the tally. A terminal gets results as they come; a log gets them in the tests' order. */
export async function createConsoleReporter(
  io: Io,
  tests: readonly Test[],
  folder: string,
  display: Display,
): Promise<Reporter> {
  const color = wantsColor(io, io.stdout);
  const colors = picocolors.createColors(color);
  const renderDiff = display.diff ? (await import("./result-diff.js")).renderResultDiff : undefined;
  const details = (result: Result): string => {
    const { verdict, kept } = result;
    const keeping = kept && "file" in kept ? `  output kept in ${visibleText(relative(io.cwd, kept.file))}\n` : "";
    if (!renderDiff || !isFailure(result))
      return (verdict.kind === "timeout" ? renderTimeout(verdict, LAST_LINES) : "") + keeping;
    const command = reproducer(result.test, folder, io.cwd);
    return renderDiff(verdict, color) + keeping + (command ? `  ${colors.dim("$")} ${visibleLines(command)}\n` : "");
  };
  const describe = (result: Result): Printout | undefined => {
    const text = isListed(result, display) ? resultLine(result, colors) + details(result) : "";
    const problem = problemOf(result);
    return text || problem ? { text, problem } : undefined;
  };
  const entry = ({ text, problem }: Printout): void => {
    io.stdout.write(text);
    if (problem) printProblem(io, "error", visibleText(problem));
  };
  const end = (tally: Tally): void => io.stdout.write(`${tallyLine(tally, colors)}\n`);
  if (!io.stdout.isTerminal || io.env.TERM === "dumb") return inTestOrder(tests, describe, { entry, end });

  let drawnWidth = 0;
  let latest = emptyTally(tests.length);
  let longest: Running | undefined;
  const wipe = (): void => io.stdout.write(`\r${" ".repeat(drawnWidth)}\r`);
  const draw = (): void => {
    // A line that wrapped could not be wiped from its start.
    const room = (io.stdout.columns || Infinity) - 1;
    const line = longest && liveLine(latest, longest, room);
    const plain = line ?? tallyLine(latest);
    const fitted = plain.slice(0, room);
    io.stdout.write(fitted === plain && !line ? tallyLine(latest, colors) : fitted);
    drawnWidth = fitted.length;
  };
  return {
    start: draw,
    result(result, tally) {
      const printout = describe(result);
      latest = tally;
      if (longest?.test === result.test) longest = undefined;
      wipe();
      if (printout) entry(printout);
      draw();
    },
    waitFor(running) {
      longest = running;
      wipe();
      draw();
    },
    finish(tally) {
      wipe();
      end(tally);
    },
  };
}

/** The tally and the test that has run longest. On a narrow screen the tally is shortened first, and then the name. */
function liveLine(tally: Tally, { test, start, shellStatus }: Running, room: number): string {
  const seconds = Math.floor((performance.now() - start) / 1000);
  const state = ` · ${seconds} s${shellStatus === undefined ? "" : ", a child holds its output"}: `;
  const name = visibleText(test.name);
  const whole = tallyLine(tally) + state + name;
  if (whole.length <= room) return whole;
  const lead = ` ${tally.pass} ✓ / ${tally.fail} ✗ / ${tally.miss} ? / ${tally.remaining} remaining${state}`;
  const excess = lead.length + name.length - room;
  return lead + (excess > 0 ? `…${name.slice(excess + 1)}` : name);
}

function isListed(result: Result, { only, verbose }: Display): boolean {
  const category = categoryOf(result);
  return only ? category === only : category !== "pass" || verbose === true;
}

function resultLine(result: Result, colors: Colors): string {
  const { mark, color } = STYLES[categoryOf(result)];
  const note = result.saving?.kind === "saved" ? " (saved)" : (NOTES[result.verdict.kind] ?? "");
  return `${colors[color](`${mark} ${visibleText(result.test.name)}`)}${note}\n`;
}

export function tallyLine(tally: Tally, colors = picocolors.createColors(false)): string {
  const counts = (["pass", "fail", "miss", "skip"] as const).map((category) => {
    const { word, color } = STYLES[category];
    const count = `${tally[category]} ${word}`;
    return tally[category] > 0 ? colors[color](count) : count;
  });
  return ` ${counts.join(" / ")} / ${tally.remaining} remaining`;
}
