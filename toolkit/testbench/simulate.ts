import { statSync } from "node:fs";
import { resolve } from "node:path";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../host/files/temporary-folder.js";
import { buildDesign } from "./building/build-design.js";
import type { BuiltDesign } from "./building/built-design.js";
import { plusArguments } from "./building/verilog-arguments.js";
import { callSite } from "./call-site.js";
import { refuse, show, TestbenchError, withDiagnostics } from "./errors.js";
import { checkOptions, DEFAULT_CYCLE_LIMIT, DEFAULT_HANG_SECONDS, type SimulateOptions } from "./options.js";
import { withCause } from "./scheduling/failures.js";
import { Session } from "./scheduling/session.js";
import { Simulation } from "./scheduling/simulation.js";
import { type Dut, scopeHandle } from "./signals/handles.js";
import { Launcher } from "./simulator/launcher.js";
import { onExit } from "./simulator/on-exit.js";
import { preparePipes } from "./simulator/pipes.js";
import { unawaitedIn } from "./triggers/forgotten-awaits.js";
import { Coroutine } from "./triggers/task.js";

async function build(options: SimulateOptions, cwd: string, folder: string, launcher: Launcher): Promise<BuiltDesign> {
  try {
    return await buildDesign(options, cwd, folder, launcher);
  } catch (problem) {
    if (options.signal?.aborted) throw new TestbenchError("aborted", "the simulation was aborted before it began");
    throw withDiagnostics("compile", problem);
  }
}

function workingFolder(options: SimulateOptions): string {
  const cwd = resolve(options.cwd ?? ".");
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) refuse(`the folder ${cwd} does not exist`);
  return cwd;
}

/**
 * Compiles the design, and runs `test` against it. Gives the test's result, once the simulator is gone. To have names
 * checked, give the test's parameter a type from `writeDutTypes`.
 */
export async function simulate<Value, Design extends object = Dut>(
  options: SimulateOptions,
  test: (dut: Design) => Value | PromiseLike<Value>,
): Promise<Value> {
  const site = callSite(simulate);
  checkOptions(options);
  if (typeof test !== "function") refuse(`the second argument of simulate must be a function, but is ${show(test)}`);
  const { cycleLimit = DEFAULT_CYCLE_LIMIT, hangSeconds = DEFAULT_HANG_SECONDS, signal } = options;
  const cwd = workingFolder(options);
  const plusargs = plusArguments(options);

  const folder = makeTemporaryFolder("calyx-testbench", temporaryRoot(process.env));
  const building = new AbortController();
  const cleanUp = (): void => {
    building.abort();
    removeFolder(folder);
    forget();
  };
  const forget = onExit(cleanUp, true);
  let session: Session | undefined;
  let onAbort = (): void => building.abort();
  const abort = (): void => onAbort();
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  let onOutputFailure: ((problem: unknown) => void) | undefined;
  const onOutput = (text: string): void => {
    try {
      if (text === "") return;
      if (options.onOutput) options.onOutput(text);
      else process.stdout.write(text);
    } catch (problem) {
      onOutputFailure?.(problem);
      void session?.stop();
    }
  };
  const launcher = new Launcher({ cwd, plusargs, hasWaveform: options.vcd !== undefined, hangSeconds, onOutput });
  try {
    const pipes = preparePipes(folder);
    const design = await build({ ...options, signal: building.signal }, cwd, folder, launcher).finally(() => pipes);
    if (design.warnings !== "") (options.onWarning ?? ((text) => process.stderr.write(text)))(design.warnings);
    session = new Session(design, folder, options, launcher);
    const simulation = new Simulation(session, { cycleLimit, hangSeconds });
    onAbort = () => simulation.abort();
    onOutputFailure = (problem) => simulation.failIn({ name: "onOutput" }, problem);
    if (signal?.aborted) abort();
    let result: Value | undefined;
    // Its name marks the outer end of the test in a stack trace.
    const runTestBody = async (): Promise<void> => {
      result = await test(scopeHandle(simulation, design.top) as Design);
    };
    // The folder goes as soon as the simulator has its files open, so that not even a kill leaves it behind.
    const running = simulation.run(new Coroutine(simulation, "the test", runTestBody, site), cleanUp);
    await running.catch((problem) => {
      throw withCause(problem, unawaitedIn(simulation).forgotten());
    });
    const forgotten = unawaitedIn(simulation).forgotten();
    if (forgotten) throw forgotten;
    return result as Value;
  } finally {
    signal?.removeEventListener("abort", abort);
    await launcher.discardPreloaded();
    await session?.stop();
    cleanUp();
    await session?.saveWaveform();
  }
}
