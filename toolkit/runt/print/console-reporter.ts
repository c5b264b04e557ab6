import picocolors from "picocolors";
import { type Io, wantsColor } from "../../command/io.js";
import { visibleText } from "../../diff/visible-text.js";
import type { Options } from "../options.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, type Result, type Tally } from "../results.js";
import { printProblem } from "./messages.js";
import type { Reporter } from "./reporter.js";

type Colors = ReturnType<typeof picocolors.createColors>;
type Display = Pick<Options, "diff" | "verbose" | "only">;

const STYLES = {
  pass: { mark: "✓", word: "passing", color: "green" },
  fail: { mark: "✗", word: "failing", color: "red" },
  miss: { mark: "?", word: "missing", color: "yellow" },
  skip: { mark: "-", word: "skipped", color: "dim" },
} as const;

/** A line for each result, then the tally. A terminal gets results as they come; a log gets them in the tests' order. */
export async function createConsoleReporter(io: Io, tests: readonly Test[], display: Display): Promise<Reporter> {
  const color = wantsColor(io, io.stdout);
  const colors = picocolors.createColors(color);
  const renderDiff = display.diff ? (await import("./result-diff.js")).renderResultDiff : undefined;
  const print = (result: Result): void => {
    if (isListed(result, display))
      io.stdout.write(resultLine(result, colors) + (renderDiff?.(result.verdict, color) ?? ""));
    const problem = [result.verdict, result.saving].find((part) => part !== undefined && "cause" in part);
    if (problem) printProblem(io, "error", visibleText(problem.cause));
  };
  const isLive = io.stdout.isTerminal && io.env.TERM !== "dumb";
  return isLive ? withLiveTally(io, colors, print) : inTestOrder(io, colors, tests, print);
}

function withLiveTally(io: Io, colors: Colors, print: (result: Result) => void): Reporter {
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
      wipe();
      print(result);
      draw(tally);
    },
    finish(tally) {
      wipe();
      io.stdout.write(`${tallyLine(tally, colors)}\n`);
    },
  };
}

function inTestOrder(io: Io, colors: Colors, tests: readonly Test[], print: (result: Result) => void): Reporter {
  const early = new Map<Test, Result>();
  let next = 0;
  const printNext = (): void => {
    const test = tests[next++];
    const result = early.get(test);
    early.delete(test);
    if (result) print(result);
  };
  return {
    start() {},
    result(result) {
      early.set(result.test, result);
      while (early.has(tests[next])) printNext();
    },
    finish(tally) {
      while (early.size > 0) printNext();
      io.stdout.write(`${tallyLine(tally, colors)}\n`);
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
