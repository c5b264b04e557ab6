/** Runs a design that is inside an AXI wrapper, and gives its final memories in the form of a data file. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { zeroMemory } from "../../../simulation/data-format/memories.js";
import { readShapes } from "../../../simulation/data-format/read-data.js";
import { dataJson } from "../../../simulation/data-format/write-json.js";
import { FILES } from "../../../simulation/simulators/bench.js";
import { DEFAULT_CYCLE_LIMIT } from "../../../simulation/simulators/simulator.js";
import { TestbenchError } from "../../../testbench/errors.js";
import { simulate } from "../../../testbench/simulate.js";
import type { Artifact, Step } from "../operation.js";
import { inWorkFolder } from "../work-folder.js";
import { actAsHost, findWrapper, type Stalls } from "./axi-host.js";
import { dataFileOf, dataFor, limitsOf, protectInputsIn } from "./simulate.js";

function stallsOf({ settings }: Step): Stalls {
  const [stall = "0", seed = "0"] = [settings.get("axi.stall"), settings.get("axi.seed")];
  if (!/^0?\.\d+$|^0$/.test(stall)) fail(`axi.stall must be at least 0 and below 1, but is ${stall || "empty"}`);
  if (!/^\d{1,15}$/.test(seed)) fail(`axi.seed must be a whole number, but is ${seed || "empty"}`);
  return { stall: Number(stall), seed: Number(seed) };
}

export function check(step: Step): void {
  limitsOf(step);
  stallsOf(step);
}

export async function run(input: Artifact, step: Step): Promise<string> {
  const { io, request } = step;
  const wrapper = findWrapper(input.text);
  const help = "give -s sim.data=FILE, or start from the Calyx program";
  // It is read once, since it may be a pipe.
  const file = dataFileOf(input, step);
  const shapes =
    input.shapes ?? readShapes(file ?? fail("Verilog does not tell the sizes of its memories", undefined, { help }));
  const data =
    dataFor(shapes, { ...input, data: file }, step) ??
    new Map([...shapes].map(([name, shape]) => [name, zeroMemory(shape)]));
  const { cycleLimit = DEFAULT_CYCLE_LIMIT, hangSeconds } = limitsOf(step);
  const onOutput = (text: string): unknown => request.quiet || io.stderr.write(text);
  const options = {
    top: wrapper.top,
    cycleLimit,
    hangSeconds,
    onOutput,
    signal: io.interruption(),
    cache: false,
  } as const;
  return inWorkFolder(step, async (folder) => {
    protectInputsIn(folder, input, step);
    writeFileSync(join(folder, FILES.design), input.text);
    try {
      const sources = [FILES.design];
      return dataJson(
        await simulate({ ...options, sources, cwd: folder }, (dut) => actAsHost(dut, wrapper, data, stallsOf(step))),
      );
    } catch (problem) {
      if (!(problem instanceof TestbenchError)) throw problem;
      if (problem.kind !== "cycle-limit") return fail(problem.message);
      return fail(`the design has not finished after ${cycleLimit} cycles`, undefined, {
        help: "raise sim.cycle_limit",
      });
    }
  });
}
