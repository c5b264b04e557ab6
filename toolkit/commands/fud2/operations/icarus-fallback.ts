/** The interpreter cannot read Verilog. Where a run through it needs that, Icarus does the run in its place. */

import { warning } from "../../../../compiler/diagnostics/diagnostic.js";
import { entryOf, type Primitive, type Program } from "../../../../compiler/ir/program.js";
import { BUILT_IN } from "../../../../compiler/pipeline.js";
import { planSteps } from "../../../../compiler/plan.js";
import type { Io } from "../../../host/command/io.js";
import { printDiagnostics } from "../../../host/command/report-failure.js";
import { emitVerilog, runSteps } from "../../../host/compiling/on-disk.js";
import { isInstalled } from "../../../host/processes/find-tool.js";
import { icarus } from "../../../simulation/simulators/icarus.js";
import type { Simulator } from "../../../simulation/simulators/simulator.js";

function findUnmodelled(program: Program): Primitive | undefined {
  const used = new Set([entryOf(program).name]);
  for (const name of used) {
    const primitive = program.primitives.get(name);
    if (primitive && !primitive.entry && !primitive.copyOf) return primitive;
    for (const cell of program.components.get(name)?.cells.values() ?? []) if (!cell.isRef) used.add(cell.prototype);
  }
  return undefined;
}

/** `interpreter`, except for a program that has a primitive with no model. That is lowered with no optimisation. */
export function withIcarusFallback(interpreter: Simulator, isQuiet: boolean, io: Io): Simulator {
  return {
    ...interpreter,
    run(design, options) {
      const primitive = design.program && findUnmodelled(design.program);
      if (!design.program || !primitive || !isInstalled(icarus, io.env)) return interpreter.run(design, options);
      const message = `the interpreter has no model of ${primitive.name}, so Icarus runs this design`;
      const help = "to interpret it, give a model with -s cider.flags='--plugin FILE'";
      if (!isQuiet) printDiagnostics([warning(message, primitive.span, { help })], io);
      const program = runSteps(design.program, planSteps(BUILT_IN, { passes: ["no-opt"] }), { cwd: io.cwd });
      return icarus.run({ program, verilog: emitVerilog(program) }, options);
    },
  };
}
