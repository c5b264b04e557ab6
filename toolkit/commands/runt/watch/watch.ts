import { relative, resolve } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { findCheckout } from "../../../host/files/checkout.js";
import { visibleText } from "../../../terminal/diff/visible-text.js";
import type { Options } from "../options.js";
import { parseRegex } from "../pick/parse-regex.js";
import { isWithin, realPath, selfAndAncestors } from "../pick/paths.js";
import { type Picked, searchSuite, type Test } from "../pick/pick-tests.js";
import { printProblem } from "../print/messages.js";
import { INTERRUPTED_STATUS, isFailure, type Result } from "../results.js";
import { hasTerminal, review } from "../review/review.js";
import { runAndReport } from "../run-and-report.js";
import { RuntError } from "../runt-error.js";
import { FileChanges } from "./file-changes.js";
import { FollowedCheckout } from "./followed-checkout.js";
import { KEYS_HELP, type KeyAction, listenForKeys } from "./keys.js";
import { pathsOutside } from "./paths-outside.js";
import { touchedTests } from "./touched-tests.js";

/** When files change during this many runs in a row, the tests are probably writing them. */
const SUSPICIOUS_RUNS = 3;
const LONGEST_PAUSE_SECONDS = 60;
const MOST_NAMED = 3;

function listOf(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return visibleText(names.slice(0, MOST_NAMED).join(", ")) + more;
}

class Watch {
  private readonly folder: string;
  private readonly changes: FileChanges;
  private readonly checkout: FollowedCheckout | undefined;
  /** By name, the verdicts that no change has put in doubt. Each run is of the tests that have none. */
  private readonly results = new Map<string, Result>();
  /** The files that the `i` key has set aside. */
  private readonly setAside = new Set<string>();
  private filter: RegExp | undefined;
  private disturbedRuns = 0;

  constructor(
    private picked: Picked,
    private readonly pickAgain: () => Promise<Picked>,
    private readonly givenFolder: string,
    private readonly options: Options,
    private readonly io: Io,
  ) {
    const folder = realPath(givenFolder);
    // A script may call our commands without runt.toml showing it, so a checkout is always followed.
    const checkout = findCheckout();
    const kept = options.keepOutput === undefined ? [] : [realPath(resolve(io.cwd, options.keepOutput))];
    const sources = (checkout?.sources ?? []).filter((path) => !isWithin(path, folder));
    const roots = [folder, ...sources, ...pathsOutside(picked.tests, folder, io.env)];
    this.folder = folder;
    this.checkout = checkout && new FollowedCheckout(checkout, isWithin(folder, checkout.root), io);
    this.changes = new FileChanges(roots, [...(checkout?.products ?? []), ...kept], (it) =>
      printProblem(io, "warning", it),
    );
  }

  async run(): Promise<number> {
    const signal = this.io.interruption();
    try {
      await this.changes.ready;
      while (!signal.aborted) {
        await this.runDueTests();
        if (!signal.aborted && !(await this.waitForWork(signal))) return this.failures().length > 0 ? 1 : 0;
      }
      return INTERRUPTED_STATUS;
    } finally {
      await Promise.all([this.changes.close(), this.checkout?.close()]);
    }
  }

  private shownTests(): Test[] {
    return this.picked.tests.filter(({ name }) => this.filter?.test(name) ?? true);
  }

  private failures(): Result[] {
    return this.shownTests()
      .flatMap(({ name }) => this.results.get(name) ?? [])
      .filter(isFailure);
  }

  private namesOf(files: readonly string[]): string {
    return listOf(files.map((file) => relative(this.folder, file)));
  }

  private async runDueTests(): Promise<void> {
    const { changes, folder, io, results } = this;
    const files = changes.beginRun();
    if (files.length > 0) io.stdout.write(`\nchanged: ${this.namesOf(files)}\n`);
    try {
      // The old list too, so that a test that was removed is not taken for a file that any test might read.
      const before = this.picked.all;
      this.picked = await this.pickAgain();
      changes.add(pathsOutside(this.picked.tests, folder, io.env));
      for (const { name } of touchedTests(files, [...before, ...this.picked.all], folder, () => changes.watchedFiles()))
        results.delete(name);
      const due = this.shownTests().filter(({ name }) => !results.has(name));
      const standing = this.failures().map(({ test }) => test.name);
      await this.checkout?.prepare(due);
      if (due.length === 0) io.stdout.write("no test to run\n");
      else await runAndReport(due, this.givenFolder, this.options, io, (it) => results.set(it.test.name, it));
      if (standing.length > 0) io.stdout.write(`✗ still failing or missing from earlier runs: ${listOf(standing)}\n`);
    } catch (error) {
      // The next edit may well mend it.
      if (!(error instanceof RuntError)) throw error;
      printProblem(io, "error", error.message);
      results.clear();
    }
    await changes.endRun();
  }

  private async changedFiles(): Promise<string[]> {
    const ignored = new Set(this.setAside);
    for (const suite of new Set(this.picked.all.map((test) => test.suite)))
      for (const path of await searchSuite(suite, suite.unwatched, this.folder).catch(() => []))
        ignored.add(resolve(this.folder, path));
    return this.changes.settled((path) => selfAndAncestors(path).some((each) => ignored.has(each)));
  }

  /** Returns when it is time for the next run, or false to quit. */
  private async waitForWork(signal: AbortSignal): Promise<boolean> {
    let files = await this.changedFiles();
    this.disturbedRuns = files.length > 0 ? this.disturbedRuns + 1 : 0;
    if (files.length > 0 && this.disturbedRuns < SUSPICIOUS_RUNS) return true;
    // The runs never stop, as these could be edits after all. They only grow rarer.
    const pause = Math.min(2 ** (this.disturbedRuns - SUSPICIOUS_RUNS), LONGEST_PAUSE_SECONDS);
    await this.checkout?.finish();
    if (files.length > 0) this.warnOfLoop(files, pause);
    else this.showWatching();
    for (;;) {
      const action = await this.nextEvent(signal, files.length > 0 ? pause : undefined);
      if (signal.aborted) return true;
      if (action?.kind === "quit") return false;
      if (action?.kind === "ignore") for (const file of files) this.setAside.add(file);
      const wantsRun = action !== undefined && (await this.obey(action));
      files = await this.changedFiles();
      if (wantsRun || (files.length > 0 && action?.kind !== "ignore")) return true;
      if (action) this.showWatching();
    }
  }

  private showWatching(): void {
    const filter = this.filter ? `, with the filter ${this.filter}` : "";
    this.io.stdout.write(`Watching for changes${filter}. ${hasTerminal(this.io) ? KEYS_HELP : "Ctrl-C stops."}\n`);
  }

  private warnOfLoop(files: readonly string[], seconds: number): void {
    const line = `watch_ignore = ${JSON.stringify(files.slice(0, MOST_NAMED).map((it) => relative(this.folder, it)))}`;
    const key = hasTerminal(this.io) ? "press i to ignore them for now, or " : "";
    const message = [
      `files have changed during each of the last ${this.disturbedRuns} runs, this time ${this.namesOf(files)}.`,
      `The verdict above may be out of date, so the tests run again in ${seconds} s.`,
      `If the tests write these files, ${key}add this to their suite in runt.toml: ${line}`,
    ];
    printProblem(this.io, "warning", message.join("\n"));
  }

  /** Waits for a key that means something, or else for a change, an interruption or the end of the pause. */
  private nextEvent(signal: AbortSignal, seconds: number | undefined): Promise<KeyAction | undefined> {
    return new Promise((resolve) => {
      const finish = (action?: KeyAction): void => {
        stopListening?.();
        clearTimeout(timer);
        this.changes.onChange = undefined;
        signal.removeEventListener("abort", wake);
        resolve(action);
      };
      const wake = (): void => finish();
      const stopListening = hasTerminal(this.io) ? listenForKeys(this.io.stdout, finish) : undefined;
      const isDue = signal.aborted || (seconds === undefined && this.changes.hasAny());
      const timer =
        isDue || seconds !== undefined ? setTimeout(wake, isDue ? 0 : (seconds as number) * 1000) : undefined;
      this.changes.onChange = wake;
      signal.addEventListener("abort", wake);
    });
  }

  /** Returns whether the key asks for a run. */
  private async obey(action: KeyAction): Promise<boolean> {
    const { io, results } = this;
    const failures = this.failures();
    if (action.kind === "ignore") return false;
    if (action.kind === "filter") {
      const filter = action.pattern === "" ? undefined : parseRegex(action.pattern);
      if (typeof filter === "string") {
        printProblem(io, "error", `${action.pattern} is not a regular expression: ${filter}`);
        return false;
      }
      this.filter = filter;
    } else if (action.kind !== "all" && failures.length === 0) {
      io.stdout.write("no test is failing\n");
      return false;
    } else if (action.kind === "review") {
      const shown = this.shownTests().flatMap(({ name }) => results.get(name) ?? []);
      if ((await review(shown, this.givenFolder, this.options, io)) === undefined)
        io.stdout.write("no failure has an output to review\n");
      return false;
    }
    const again = action.kind === "failures" ? failures.map(({ test }) => test) : this.shownTests();
    for (const { name } of again) results.delete(name);
    io.stdout.write("\n");
    return true;
  }
}

/** Runs the tests, and then those that each change touches, until it is interrupted. */
export async function watch(
  first: Picked,
  pickAgain: () => Promise<Picked>,
  folder: string,
  options: Options,
  io: Io,
): Promise<number> {
  // A rebuild may remove the file that this comes from.
  await import("../print/result-diff.js");
  return new Watch(first, pickAgain, folder, options, io).run();
}
