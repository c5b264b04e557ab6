import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { append } from "../../../../compiler/ir/collections.js";
import type { Io } from "../../../host/command/io.js";
import { visibleText } from "../../../terminal/diff/visible-text.js";
import { showView } from "../../../terminal/screen/terminal.js";
import { History } from "../history.js";
import type { Options } from "../options.js";
import { realPath } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import { printProblem, reproducer } from "../print/messages.js";
import { categoryOf, emptyTally, exitStatus, INTERRUPTED_STATUS, type Result, withResult } from "../results.js";
import { compareWithGolden } from "../run/golden-file.js";
import { save } from "../run/saver.js";
import { runAndReport } from "../run-and-report.js";
import { RuntError } from "../runt-error.js";
import { type Accept, type Decision, ReviewScreen } from "./review-screen.js";

export function hasTerminal(io: Io): boolean {
  return io.stdout.isTerminal && process.stdin.isTTY === true && io.env.TERM !== "dumb";
}

/** Runs the tests, then asks about each new output. The status counts the tests that still fail afterward. */
export async function runAndReview(tests: readonly Test[], folder: string, options: Options, io: Io): Promise<number> {
  if (!hasTerminal(io))
    throw new RuntError("--review needs a terminal; without one, -d shows the differences and -s accepts them");
  const results = new Map<Test, Result>();
  const status = await runAndReport(tests, folder, options, io, (result) => results.set(result.test, result));
  const all = tests.flatMap((test) => results.get(test) ?? []);
  return io.interruption().aborted ? status : ((await review(all, folder, options, io)) ?? status);
}

/** Asks about each new output among the results. Gives the status afterward, unless there was nothing to ask. */
export async function review(
  all: readonly Result[],
  folder: string,
  options: Options,
  io: Io,
): Promise<number | undefined> {
  const asked = all.filter(
    (each) => "actual" in each.verdict && (options.only ?? categoryOf(each)) === categoryOf(each),
  );
  if (asked.length === 0) return undefined;

  const fileOf = ({ test }: Result): string => realPath(resolve(folder, test.goldenPath));
  const sharers = new Map<string, Result[]>();
  for (const result of all) append(sharers, fileOf(result), result);
  // One question settles all the tests that share a golden file.
  const questions = asked.filter((each) => each === sharers.get(fileOf(each))?.find((it) => "actual" in it.verdict));
  const accept: Accept = (result) => {
    if (hasChangedSince(result, folder)) return `${result.test.goldenPath} has changed since the test ran`;
    const saving = save(fileOf(result), result, sharers.get(fileOf(result)) ?? []);
    return saving.kind === "refused" ? saving.cause : undefined;
  };
  const decisions = new Map<Result, Decision>();
  const commandOf = ({ test }: Result): string | undefined => reproducer(test, folder, io.cwd);
  await discardTypeAhead();
  if (questions.length > 0)
    await showView(io, ({ quit }) => new ReviewScreen(questions, decisions, commandOf, accept, quit));

  const history = new History(folder, io.env);
  const counts = { accepted: 0, rejected: 0, skipped: 0 };
  const mended = new Set<Result>();
  for (const question of questions) {
    const { choice, problem } = decisions.get(question) ?? { choice: "skipped" };
    counts[choice]++;
    if (problem) printProblem(io, "error", visibleText(problem));
    if (choice !== "skipped") io.stdout.write(`${choice} ${visibleText(question.test.name)}\n`);
    if (choice !== "accepted") continue;
    for (const result of sharers.get(fileOf(question)) ?? []) if ("actual" in result.verdict) mended.add(result);
  }
  for (const result of mended) history.record({ ...result, saving: { kind: "saved" } });
  history.write();
  io.stdout.write(` ${counts.accepted} accepted / ${counts.rejected} rejected / ${counts.skipped} skipped\n`);
  const tally = all.filter((result) => !mended.has(result)).reduce(withResult, emptyTally(all.length));
  return io.interruption().aborted ? INTERRUPTED_STATUS : exitStatus(tally, options.only);
}

/** An `a` typed while the tests ran must not accept a diff that nobody has seen. */
async function discardTypeAhead(): Promise<void> {
  process.stdin.setRawMode(true).resume();
  await sleep(30);
  process.stdin.setRawMode(false).pause();
}

/** A review can take long, and an edit made meanwhile is not in the diff that was accepted. */
function hasChangedSince({ test, verdict }: Result, folder: string): boolean {
  const now = compareWithGolden("expected" in verdict ? verdict.expected : Buffer.alloc(0), folder, test.goldenPath);
  return now.kind !== (verdict.kind === "missing" ? "missing" : "pass");
}
