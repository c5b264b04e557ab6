/** Verilator's run-time library and headers take most of a build, and are the same for every design: so, a cache. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../host/files/cache-folder.js";
import { makeTemporaryFolder, removeFolder } from "../../host/files/temporary-folder.js";
import { requireTool } from "../../host/processes/find-tool.js";
import { failRun } from "../../host/processes/run-failure.js";
import type { SimulationOptions } from "./simulator.js";
import { type BuildOptions, buildStep } from "./verilog-simulator.js";

const HEADER = "runtime.h";
const OBJECT = "runtime.o";

/** Where Verilator's headers are, and where the compiled library is. */
export interface Runtime {
  readonly include: string;
  readonly folder: string;
}

/** Each kind of model has a library of its own. */
export interface ModelKind extends Pick<SimulationOptions, "onWaveform"> {
  /** It writes a waveform. By default, if there is an `onWaveform`. */
  readonly traces?: boolean;
  /** The Verilog waits for delays or events, which takes coroutines. */
  readonly hasDelays?: boolean;
}

const isTraced = ({ traces, onWaveform }: ModelKind): boolean => traces ?? onWaveform !== undefined;

function compiler(include: string, kind: ModelKind): string[] {
  const defines = ["-DVL_USER_FATAL", "-DVL_TIME_CONTEXT", `-DVM_TRACE=${isTraced(kind) ? 1 : 0}`];
  const standard = kind.hasDelays ? "-std=gnu++20" : "-std=gnu++17";
  return ["c++", standard, "-Og", "-w", "-pipe", "-pthread", `-I${include}`, `-I${include}/vltstd`, ...defines];
}

/** Where Verilator keeps its headers, by a makefile that it wrote. */
export function includeFolder(makefile: string): string {
  const root = /^VERILATOR_ROOT = (.*)$/m.exec(readFileSync(makefile, "utf8"))?.[1];
  return join(root ?? failRun("build", "cannot tell where Verilator keeps its headers"), "include");
}

/** Compiles `source` and links it with the library. A precompiled header needs the flags that it was made with. */
export function linkCommand(runtime: Runtime, source: string, output: string, options: ModelKind): string[] {
  const [header, object] = [HEADER, OBJECT].map((name) => join(runtime.folder, name));
  return [...compiler(runtime.include, options), "-include", header, source, object, "-o", output];
}

export function includeLines(files: readonly string[]): string {
  return files.map((file) => `#include "${file}"\n`).join("");
}

async function buildRuntime({ include, folder }: Runtime, options: BuildOptions & ModelKind): Promise<void> {
  const extras = [
    ...(isTraced(options) ? ["verilated_vcd_c"] : []),
    ...(options.hasDelays ? ["verilated_timing"] : []),
  ];
  const sources = ["verilated", "verilated_threads", ...extras].map((name) => `${name}.cpp`);
  writeFileSync(join(folder, HEADER), includeLines(["verilated", ...extras].map((name) => `${name}.h`)));
  writeFileSync(join(folder, "runtime.cpp"), includeLines(sources.filter((name) => existsSync(join(include, name)))));
  const steps = [
    ["-c", "runtime.cpp", "-o", OBJECT],
    ["-x", "c++-header", HEADER, "-o", `${HEADER}.gch`],
  ].map((words) => buildStep([...compiler(include, options), ...words], { ...options, folder }));
  // Both must have ended before a failure of either lets the folder be removed.
  await Promise.allSettled(steps);
  await Promise.all(steps);
}

/** A folder in the cache to build in, or undefined where there is no cache that can be written. */
function draftFolder(cache: string): string | undefined {
  try {
    mkdirSync(cache, { recursive: true });
    return makeTemporaryFolder("draft", cache);
  } catch {
    return undefined;
  }
}

function fingerprint(include: string, options: SimulationOptions & ModelKind): string {
  const files = [requireTool("c++", options.env), join(include, "verilated.cpp")].map((path) => statSync(path));
  const facts = [compiler(include, options), files.map(({ size, mtimeMs }) => [size, mtimeMs])];
  return createHash("sha256").update(JSON.stringify(facts)).digest("hex").slice(0, 16);
}

/** The cached library, built first if need be. With no usable cache, it is built in `fallback`. */
export async function readyRuntime(
  include: string,
  fallback: string,
  options: BuildOptions & ModelKind,
): Promise<Runtime> {
  const cache = cacheFolder(options.env) ?? fallback;
  const folder = join(cache, `verilator-${fingerprint(include, options)}`);
  const isReady = (): boolean => existsSync(join(folder, OBJECT));
  if (isReady()) return { include, folder };
  const draft = draftFolder(cache);
  if (draft === undefined) {
    await buildRuntime({ include, folder: fallback }, options);
    return { include, folder: fallback };
  }
  try {
    await buildRuntime({ include, folder: draft }, options);
    renameSync(draft, folder);
  } catch (problem) {
    // Another run may have got there first.
    if (!isReady()) throw problem;
  } finally {
    removeFolder(draft);
  }
  return { include, folder };
}
