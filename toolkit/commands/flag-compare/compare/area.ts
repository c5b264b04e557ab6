/** `--area`: what each side's hardware costs, from Yosys. */

import { kernelOf } from "../../../../compiler/backends/interface-memories.js";
import { CompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { externalize } from "../../../../compiler/passes/lower/externalize.js";
import { lutsOf } from "../../../simulation/synthesis/area.js";
import { synthesize } from "../../../simulation/synthesis/yosys.js";
import { isFault, SWITCHES } from "../compilers/compiler.js";
import type { AreaReport, ComparisonReport, SideReport } from "../report/report.js";
import type { Trial } from "../trial.js";

/** The external memories are moved out of the design, since synthesis removes whatever reaches no port. */
async function areaOfSide({ sides, subject }: Trial, name: "left" | "right"): Promise<AreaReport> {
  const { compiler, passes, options, request } = sides[name];
  const recipe = {
    passes: [...passes, externalize.name],
    options,
    switches: ["--synthesis", SWITCHES.disableVerify],
    request: request && { ...request, passes: [...(request.passes ?? ["all"]), externalize.name] },
  };
  const design = await compiler.hardware(subject, recipe, sides.settings.timeoutSeconds);
  if (isFault(design)) throw new CompileError(design.diagnostics);
  const top = kernelOf(subject.program).name;
  const { area, longestPath, tool } = await synthesize(design.verilog ?? "", {
    top,
    env: sides.settings.env,
    signal: sides.signal,
  });
  return {
    luts: lutsOf(area),
    registers: area.registers,
    dsps: area.dsps,
    blockRams: area.blockRams,
    longestPath,
    tool,
  };
}

/** A side that fails has no figures. Its failure is the finding, and stands in their place. */
export async function withAreas(report: ComparisonReport, trial: Trial): Promise<ComparisonReport> {
  const measured = async (name: "left" | "right"): Promise<SideReport> =>
    report[name].failure === undefined ? { ...report[name], area: await areaOfSide(trial, name) } : report[name];
  return { ...report, left: await measured("left"), right: await measured("right") };
}
