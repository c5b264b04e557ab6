/** Runs of iverilog. Each job is written once, as the commands that it needs, and can be waited for or done at once. */
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ToolResult } from "../../../host/processes/run-tool.js";
import { markedProgram } from "../../../simulation/simulators/icarus-marks.js";
import { replayFailure } from "../../simulator/history.js";
import { fingerprint } from "../cache.js";
import { placeSources } from "../sources.js";
import {
  compileFailure,
  type Job,
  runStep,
  toolEnvironment,
  toolPath,
  type Workplace,
  withoutFolder,
} from "../toolchain.js";
import { literal, preprocessorArguments } from "../verilog-arguments.js";
import { ACCESS_TAG, HARNESS_MODULE, type HarnessPlan, harness, type Objections, tagOf } from "./harness.js";
import { type PreloadPlan, preloadDuring } from "./preload.js";

export const HARNESS_FILE = "harness$.sv";
const OUTPUT_FILE = "output";

/** Sources with none of these need no run of the preprocessor. */
const EXPANDED_DIRECTIVE = /`(?!timescale\b|default_nettype\b)/;

export interface Compiled {
  readonly succeeded: boolean;
  readonly ending: string;
  readonly stderr: string;
  readonly image: string;
  readonly objections: Objections;
}

type Plan = Omit<HarnessPlan, "objections">;

/** Commands, each answered with how it went. */
type Steps<Result> = Generator<string[], Result, Compiled>;

function iverilog(workplace: Workplace, flags: readonly string[], files: readonly string[]): string[] {
  const { options, cwd, folder } = workplace;
  const output = join(folder, OUTPUT_FILE);
  return ["iverilog", "-g2012", "-o", output, ...flags, ...preprocessorArguments(options, cwd), ...files];
}

function topFlags({ top, options }: Job): string[] {
  const parameters = Object.entries(options.parameters ?? {});
  return [`-s${top}`, ...parameters.map(([name, value]) => `-P${top}.${name}=${literal(name, value)}`)];
}

function outcome(folder: string, { succeeded, ending, stdout, stderr }: ToolResult): Compiled {
  const output = join(folder, OUTPUT_FILE);
  const image = succeeded ? markedProgram(withoutFolder(readFileSync(output, "latin1"), folder)) : "";
  rmSync(output, { force: true });
  return { succeeded, ending, stderr: withoutFolder(stderr + stdout, folder), image, objections: {} };
}

async function run<Result>(
  steps: Steps<Result>,
  workplace: Workplace,
  during?: (firstCommand: Promise<unknown>) => Promise<void>,
): Promise<Result> {
  let step = steps.next();
  for (let isFirst = true; !step.done; isFirst = false) {
    const running = runStep(step.value, workplace);
    const [result] = await Promise.all([running, isFirst && during?.(running)]);
    step = steps.next(outcome(workplace.folder, result));
  }
  return step.value;
}

function runAtOnce<Result>(steps: Steps<Result>, { cwd, folder }: Workplace): Result {
  let step = steps.next();
  while (!step.done) {
    const [tool, ...words] = step.value;
    const ran = spawnSync(toolPath(tool), words, {
      cwd,
      env: toolEnvironment(folder),
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    step = steps.next(
      outcome(folder, { ...ran, succeeded: ran.status === 0, ending: ran.signal ?? `status ${ran.status}` }),
    );
  }
  return step.value;
}

export function required(compiled: Compiled): Compiled {
  if (compiled.succeeded) return compiled;
  throw compileFailure("iverilog", compiled);
}

function* expansion(workplace: Workplace): Steps<string> {
  const { sources, folder, cwd } = workplace;
  const command = iverilog(workplace, ["-E"], placeSources(sources, folder));
  const texts = sources.files.map(({ name, text }) => text ?? readFileSync(resolve(cwd, name), "utf8"));
  if (!texts.some((text) => EXPANDED_DIRECTIVE.test(text))) return texts.join("\n");
  return Buffer.from(required(yield command).image, "latin1").toString();
}

export function preprocess(workplace: Workplace): Promise<string> {
  return run(expansion(workplace), workplace);
}

/** Compiles the design with a harness, which changes for as long as iverilog objects to lines of it. */
function* attempts(job: Job, plan: Plan): Steps<Compiled> {
  const [objections, path] = [{} as Objections, join(job.folder, HARNESS_FILE)];
  const files = [...placeSources(job.sources, job.folder), path];
  for (;;) {
    const text = harness({ ...plan, objections });
    writeFileSync(path, text, "latin1");
    const result = yield iverilog(job, [...topFlags(job), `-s${HARNESS_MODULE}`], files);
    if (result.succeeded) return { ...result, objections };
    const lines = text.split("\n");
    const places = result.stderr.matchAll(/^harness\$\.sv:(\d+):(?! *:)/gm);
    const tags = new Set(
      Array.from(places).flatMap(([, line]) => ACCESS_TAG.exec(lines[Number(line) - 1] ?? "")?.[1] ?? []),
    );
    if (tags.size === 0) return result;
    for (const tag of tags) {
      // Every access fails while the signal is named wrongly, which says nothing about the others.
      const reading = tagOf(Number.parseInt(tag, 10), "read");
      if (tag === reading || !tags.has(reading)) objections[tag] = (objections[tag] ?? 0) + 1;
    }
  }
}

/** With the marks in it, so that an entry from another release is not taken. */
function keyOf(job: Job, plan: Plan): string {
  return fingerprint(job.content, harness({ ...plan, objections: {} }), String(markedProgram));
}

function kept(job: Job, key: string, compiled: Compiled): Compiled {
  return compiled.succeeded ? job.cache.keep(key, compiled) : compiled;
}

export async function compile(job: Job, plan: Plan, preloading?: PreloadPlan): Promise<Compiled> {
  const key = keyOf(job, plan);
  const found = job.cache.find<Compiled>(key);
  if (found) return found;
  const output = join(job.folder, OUTPUT_FILE);
  const preload = preloading && ((compiling: Promise<unknown>) => preloadDuring(compiling, output, job, preloading));
  return kept(job, key, await run(attempts(job, plan), job, preload));
}

function hasSameSources(job: Job): boolean {
  try {
    return runAtOnce(expansion(job), job) === job.outline.text;
  } catch {
    return false;
  }
}

/** For when a test is in the middle of reading a signal. The sources may have been edited since it began. */
export function compileAtOnce(job: Job, plan: Plan): Compiled {
  const key = keyOf(job, plan);
  const found = job.cache.find<Compiled>(key);
  if (found) return found;
  const compiled = runAtOnce(attempts(job, plan), job);
  if (!hasSameSources(job)) throw replayFailure("the sources have changed since the test began");
  return kept(job, key, compiled);
}

/** Compiles with no harness. */
export async function compileAlone(job: Job): Promise<Compiled> {
  const key = fingerprint(job.content, "alone");
  const found = job.cache.find<Compiled>(key);
  if (found) return found;
  const command = iverilog(job, topFlags(job), placeSources(job.sources, job.folder));
  return kept(job, key, outcome(job.folder, await runStep(command, job)));
}
