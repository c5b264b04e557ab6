import picocolors from "picocolors";
import { type Io, wantsColor } from "../../../host/command/io.js";
import { visibleLines, visibleText } from "../../../terminal/diff/visible-text.js";
import type { Options } from "../options.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, isFailure, problemOf, type Result, type Tally } from "../results.js";
import { printProblem, reproducer } from "./messages.js";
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
    if (!renderDiff || !isFailure(result)) return "";
    const command = reproducer(result.test, folder, io.cwd);
    return renderDiff(result.verdict, color) + (command ? `  ${colors.dim("$")} ${visibleLines(command)}\n` : "");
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
  const draw = (tally: Tally): void => {
    const plain = tallyLine(tally, picocolors.createColors(false));
    // A line that wrapped could not be wiped from its start.
    const fitted = plain.slice(0, (io.stdout.columns || Infinity) - 1);
    io.stdout.write(fitted === plain ? tallyLine(tally, colors) : fitted);
    drawnWidth = fitted.length;
  };
  const wipe = (): void => io.stdout.write(`\r${" ".repeat(drawnWidth)}\r`);
  return {
    start: draw,
    result(result, tally) {
      const printout = describe(result);
      wipe();
      if (printout) entry(printout);
      draw(tally);
    },
    finish(tally) {
      wipe();
      end(tally);
    },
  };
}

function isListed(result: Result, { only, verbose }: Display): boolean {
  const category = categoryOf(result);
  return only ? category === only : category !== "pass" || verbose === true;
}

function resultLine(result: Result, colors: Colors): string {
  const { mark, color } = STYLES[categoryOf(result)];
  const note = result.saving?.kind === "saved" ? " (saved)" : result.verdict.kind === "timeout" ? " (timeout)" : "";
  return `${colors[color](`${mark} ${visibleText(result.test.name)}`)}${note}\n`;
}

function tallyLine(tally: Tally, colors: Colors): string {
  const counts = (["pass", "fail", "miss", "skip"] as const).map((category) => {
    const { word, color } = STYLES[category];
    const count = `${tally[category]} ${word}`;
    return tally[category] > 0 ? colors[color](count) : count;
  });
  return ` ${counts.join(" / ")} / ${tally.remaining} remaining`;
}
