import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../host/files/temporary-folder.js";
import { type BuiltDesign, buildDesign, icarusTool } from "./building/build-design.js";
import { callSite } from "./call-site.js";
import { refuse, show, TestbenchError, withDiagnostics } from "./errors.js";
import { checkOptions, DEFAULT_CYCLE_LIMIT, DEFAULT_HANG_SECONDS, type SimulateOptions } from "./options.js";
import { Simulation } from "./scheduling/simulation.js";
import { type Dut, scopeHandle } from "./signals/handles.js";
import { onExit } from "./simulator/on-exit.js";
import { openPipes } from "./simulator/pipes.js";
import { Vvp } from "./simulator/vvp.js";
import { Waveform } from "./simulator/waveform.js";
import { Coroutine } from "./triggers/task.js";

/** A slow machine loads a compiled design at no less than this. */
const LOADED_BYTES_A_SECOND = 2 ** 20;

async function build(options: SimulateOptions, cwd: string, folder: string): Promise<BuiltDesign> {
  try {
    return await buildDesign(options, cwd, folder);
  } catch (problem) {
    if (options.signal?.aborted) throw new TestbenchError("aborted", "the simulation was aborted before it began");
    throw withDiagnostics("compile", problem);
  }
}

/** Compiles the design, and runs `test` against it. Gives the test's result, once the simulator is gone. */
export async function simulate<Value>(
  options: SimulateOptions,
  test: (dut: Dut) => Value | PromiseLike<Value>,
): Promise<Value> {
  const site = callSite(simulate);
  checkOptions(options);
  if (typeof test !== "function") refuse(`the second argument of simulate must be a function, but is ${show(test)}`);
  const { cycleLimit = DEFAULT_CYCLE_LIMIT, hangSeconds = DEFAULT_HANG_SECONDS, signal } = options;
  const cwd = resolve(options.cwd ?? ".");
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) refuse(`the folder ${cwd} does not exist`);

  const folder = makeTemporaryFolder("calyx-testbench", temporaryRoot(process.env));
  const building = new AbortController();
  const cleanUp = (): void => {
    building.abort();
    removeFolder(folder);
    forget();
  };
  const forget = onExit(cleanUp, true);
  let waveform: Waveform | undefined;
  let vvp: Vvp | undefined;
  let onAbort = (): void => building.abort();
  const abort = (): void => onAbort();
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  try {
    const design = await build({ ...options, signal: building.signal }, cwd, folder);
    const command = [icarusTool("vvp"), "-n", design.image];
    if (options.vcd !== undefined) {
      const draft = join(folder, "waveform.vcd");
      waveform = new Waveform(draft, resolve(cwd, options.vcd), design.scale);
      command.push(`+calyx_testbench_waveform=${draft}`);
    }
    const onOutput = (text: string): void => {
      try {
        if (text === "") return;
        if (options.onOutput) options.onOutput(text);
        else process.stdout.write(text);
      } catch (problem) {
        simulation.failIn({ name: "onOutput" }, problem);
        void vvp?.stop();
      }
    };
    const loadSeconds = statSync(design.image).size / LOADED_BYTES_A_SECOND;
    vvp = new Vvp({ command, cwd, ...(await openPipes(folder)), hangSeconds, loadSeconds, onOutput });
    const simulation = new Simulation(vvp, design, { cycleLimit, hangSeconds });
    onAbort = () => simulation.abort();
    if (signal?.aborted) abort();
    let result: Value | undefined;
    const body = async (): Promise<void> => {
      result = await test(scopeHandle(simulation, design.top));
    };
    // The folder goes as soon as vvp has its files open, so that not even a kill leaves it behind.
    await simulation.run(new Coroutine(simulation, "the test", body, site), cleanUp);
    return result as Value;
  } finally {
    signal?.removeEventListener("abort", abort);
    await vvp?.stop();
    cleanUp();
    await waveform?.save();
  }
}
