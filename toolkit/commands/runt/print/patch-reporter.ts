import { existsSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { append } from "../../../../compiler/ir/collections.js";
import type { Io } from "../../../host/command/io.js";
import { isWithin, realPath, selfAndAncestors } from "../pick/paths.js";
import type { Test } from "../pick/pick-tests.js";
import { categoryOf, failureMessage, isFailure, type Only, type Result } from "../results.js";
import { disagreement } from "../run/saver.js";
import { tallyLine } from "./console-reporter.js";
import { gitPatch } from "./git-patch.js";
import { printProblem } from "./messages.js";
import { inTestOrder, type Reporter } from "./reporter.js";

/** Prints what `--save` would write as a patch, and nothing else, on standard output. */
export function createPatchReporter(io: Io, tests: readonly Test[], folder: string, only: Only | undefined): Reporter {
  // Wherever git is run, it takes a patch's paths from the top of the repository.
  const repository = selfAndAncestors(realPath(folder)).find((each) => existsSync(join(each, ".git")));
  const top = repository ?? realPath(isWithin(folder, io.cwd) ? io.cwd : folder);
  const sharers = new Map<string, Result[]>();
  const isWanted = (result: Result): boolean =>
    isFailure(result) && (only ?? categoryOf(result)) === categoryOf(result);
  const leaveOut = (cause: string): void => printProblem(io, "error", `not in the patch: ${cause}`);

  const print = (file: string, results: readonly Result[]): void => {
    const chosen = results.find((each) => isWanted(each) && "actual" in each.verdict);
    if (!chosen || !("actual" in chosen.verdict)) return;
    const { verdict } = chosen;
    const cause = disagreement(chosen, results) ?? (isWithin(file, top) ? undefined : `${file} is outside ${top}`);
    const before = verdict.kind === "differs" ? verdict.expected : undefined;
    if (cause) leaveOut(cause);
    else io.stdout.write(gitPatch(relative(top, file), before, verdict.actual));
  };
  return inTestOrder(tests, (result) => result, {
    entry(result) {
      if (isWanted(result) && !("actual" in result.verdict)) leaveOut(`${result.test.name}: ${failureMessage(result)}`);
      append(sharers, realPath(resolve(folder, result.test.goldenPath)), result);
    },
    end(tally) {
      for (const [file, results] of sharers) print(file, results);
      io.stderr.write(`${tallyLine(tally)}\n`);
    },
  });
}
