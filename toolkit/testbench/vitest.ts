/** `calyx-toolkit/testbench/vitest`: a `test` whose function is given a `dut`. */
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { test as plainTest, type TestContext } from "vitest";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../host/files/temporary-folder.js";
import { refuse, show } from "./errors.js";
import type { SimulateOptions } from "./options.js";
import type { Dut } from "./signals/handles.js";
import { simulate } from "./simulate.js";

export interface BenchOptions extends Partial<SimulateOptions> {
  /** The folder for the waveforms of tests that fail, or `false` to record none. By default `waveforms`. */
  readonly waveforms?: string | false;
  /** In milliseconds, with the build. By default vitest's own. */
  readonly timeout?: number;
}

export type BenchFunction<Design> = (dut: Design, context: TestContext) => unknown;

export interface DeclareBench<Design> {
  (name: string, body: BenchFunction<Design>): void;
  <Own extends object = Design & object>(name: string, options: BenchOptions, body: BenchFunction<Own>): void;
}

export interface BenchTest<Design> extends DeclareBench<Design> {
  readonly only: DeclareBench<Design>;
  readonly skip: DeclareBench<Design>;
  readonly concurrent: DeclareBench<Design>;
  /** A `test` with these options, and with this type of `dut`. A single test's own options go over them. */
  with<Other extends object = Design & object>(options: BenchOptions): BenchTest<Other>;
}

/** Named for the test's file, the suites around it and the test. */
function waveformName(task: TestContext["task"]): string {
  const titles = [task.name];
  for (let suite = task.suite; suite; suite = suite.suite) titles.unshift(suite.name);
  const title = titles
    .join(" ")
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 80);
  return join(basename(task.file.name).replace(/\.\w+$/, ""), `${title}.vcd`);
}

function run(
  { waveforms = "waveforms", timeout, ...options }: BenchOptions,
  body: BenchFunction<never>,
  context: TestContext,
): Promise<unknown> {
  if (waveforms !== false && typeof waveforms !== "string")
    refuse(`the option waveforms must be a path or false, but is ${show(waveforms)}`);
  const drafts =
    waveforms !== false &&
    options.vcd === undefined &&
    makeTemporaryFolder("calyx-waveform", temporaryRoot(process.env));
  const vcd = drafts ? join(drafts, "draft.vcd") : options.vcd;
  const controller = new AbortController();
  for (const signal of [context.signal, options.signal]) {
    signal?.addEventListener("abort", () => controller.abort());
    if (signal?.aborted) controller.abort();
  }
  const running = simulate({ sources: [], ...options, vcd, signal: controller.signal }, function runTestBody(dut) {
    return body(dut as never, context);
  });
  // Only by then is the outcome known, of soft assertions too. After a timeout, the simulation is still ending.
  context.onTestFinished(async ({ task }) => {
    await running.catch(() => {});
    if (!drafts || !vcd || !waveforms) return;
    const kept = resolve(options.cwd ?? ".", waveforms, waveformName(task));
    rmSync(kept, { force: true });
    if (task.result?.state === "fail" && existsSync(vcd)) {
      mkdirSync(dirname(kept), { recursive: true });
      copyFileSync(vcd, kept);
      const error = task.result.errors?.at(-1);
      if (error) error.message += `\n  the waveform is in ${kept}`;
    }
    removeFolder(drafts);
  });
  return running;
}

function benchTest<Design>(shared: BenchOptions): BenchTest<Design> {
  const declare =
    (mode: { only?: boolean; skip?: boolean; concurrent?: boolean }): DeclareBench<Design> =>
    (name: string, second: BenchOptions | BenchFunction<never>, third?: BenchFunction<never>) => {
      const [options, body] = typeof second === "function" ? [shared, second] : [{ ...shared, ...second }, third];
      if (typeof body !== "function") refuse(`the last argument of test must be a function, but is ${show(body)}`);
      const timeout = typeof third === "number" ? third : options.timeout;
      plainTest(name, { ...mode, ...(timeout === undefined ? {} : { timeout }) }, (context) =>
        run(options, body, context),
      );
    };
  return Object.assign(declare({}), {
    only: declare({ only: true }),
    skip: declare({ skip: true }),
    concurrent: declare({ concurrent: true }),
    with: <Other>(options: BenchOptions) => benchTest<Other>({ ...shared, ...options }),
  });
}

/** `test(name, options, async (dut) => { ... })` is a test of vitest that runs one simulation. */
export const test: BenchTest<Dut> = benchTest({});
