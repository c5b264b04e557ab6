/** Verilator's run-time library and headers take most of a build, and are the same for every design: so, a cache. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../host/files/cache-folder.js";
import { makeTemporaryFolder, removeFolder } from "../../host/files/temporary-folder.js";
import { requireTool } from "../../host/processes/find-tool.js";
import type { SimulationOptions } from "./simulator.js";
import { type BuildOptions, buildStep } from "./verilog-simulator.js";

const HEADER = "runtime.h";
const OBJECT = "runtime.o";

/** Where Verilator's headers are, and where the compiled library is. */
export interface Runtime {
  readonly include: string;
  readonly folder: string;
}

function compiler(include: string, { onWaveform }: SimulationOptions): string[] {
  const defines = ["-DVL_USER_FATAL", "-DVL_TIME_CONTEXT", `-DVM_TRACE=${onWaveform ? 1 : 0}`];
  return ["c++", "-std=gnu++17", "-Og", "-w", "-pipe", "-pthread", `-I${include}`, `-I${include}/vltstd`, ...defines];
}

/** Compiles `source` and links it with the library. A precompiled header needs the flags that it was made with. */
export function linkCommand(runtime: Runtime, source: string, output: string, options: SimulationOptions): string[] {
  const [header, object] = [HEADER, OBJECT].map((name) => join(runtime.folder, name));
  return [...compiler(runtime.include, options), "-include", header, source, object, "-o", output];
}

export function includeLines(files: readonly string[]): string {
  return files.map((file) => `#include "${file}"\n`).join("");
}

async function buildRuntime({ include, folder }: Runtime, options: BuildOptions): Promise<void> {
  const tracing = options.onWaveform ? ["verilated_vcd_c"] : [];
  const sources = ["verilated", "verilated_threads", ...tracing].map((name) => `${name}.cpp`);
  writeFileSync(join(folder, HEADER), includeLines(["verilated", ...tracing].map((name) => `${name}.h`)));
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

function fingerprint(include: string, options: SimulationOptions): string {
  const files = [requireTool("c++", options.env), join(include, "verilated.cpp")].map((path) => statSync(path));
  const facts = [compiler(include, options), files.map(({ size, mtimeMs }) => [size, mtimeMs])];
  return createHash("sha256").update(JSON.stringify(facts)).digest("hex").slice(0, 16);
}

/** The cached library, built first if need be. With no usable cache, it is built in `fallback`. */
export async function readyRuntime(include: string, fallback: string, options: BuildOptions): Promise<Runtime> {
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
