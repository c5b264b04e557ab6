/** vvp takes nearly as long to load a program as iverilog takes to compile it, so it starts on what is written so far. */
import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { markedProgram } from "../../../simulation/simulators/icarus-marks.js";
import { programPipe } from "../../simulator/pipes.js";
import type { Job } from "../toolchain.js";

const POLL_MILLISECONDS = 3;
/** Small, so that vvp has soon taken it and can be given all the rest. */
const CHUNK_BYTES = 1 << 17;

export interface PreloadPlan {
  command(program: string): string[];
  /** A program of no more than this is not the one that will run. */
  readonly leastBytes: number;
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** The lines that are whole, up to the first that needs a mark. Those are mostly in the processes, which come last. */
function finalLines(text: Buffer): Buffer {
  const whole = text.subarray(0, text.lastIndexOf("\n") + 1);
  for (let call = whole.indexOf("%vpi_call"); call >= 0; call = whole.indexOf("%vpi_call", call + 1)) {
    const line = whole.toString("latin1", call, whole.indexOf("\n", call));
    if (markedProgram(line) !== line) return whole.subarray(0, call);
  }
  return whole;
}

function readFrom(path: string, position: number, mostBytes: number): Buffer {
  const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(sizeOf(path) - position, mostBytes)));
  if (buffer.length === 0) return buffer;
  const file = openSync(path, "r");
  try {
    return buffer.subarray(0, readSync(file, buffer, { position }));
  } finally {
    closeSync(file);
  }
}

/** Starts the job's simulator, and hands it what appears in the file `output` until `compiling` ends. */
export async function preloadDuring(
  compiling: Promise<unknown>,
  output: string,
  job: Job,
  plan: PreloadPlan,
): Promise<void> {
  let isCompiling = true;
  const compiled = Promise.allSettled([compiling]).then(() => {
    isCompiling = false;
  });
  const orEnd = (wait: Promise<unknown>): Promise<unknown> => Promise.race([wait, compiled]);
  while (isCompiling && !existsSync(programPipe(job.folder))) await orEnd(setTimeout(POLL_MILLISECONDS));
  if (!isCompiling) return;
  const feed = job.launcher.preload(plan.command, job.folder);
  const next = (mostBytes: number): Buffer =>
    finalLines(readFrom(output, feed.length, sizeOf(output) > plan.leastBytes ? mostBytes : 0));
  let writing = Promise.resolve();
  while (isCompiling) {
    const lines = next(CHUNK_BYTES);
    if (lines.length > 0) writing = feed.write(lines);
    await orEnd(lines.length > 0 ? writing : setTimeout(POLL_MILLISECONDS));
  }
  const rest = next(Number.POSITIVE_INFINITY);
  // This write must have begun before the program is read and marked here, so that vvp is busy meanwhile.
  await writing;
  void feed.write(rest);
}
