/** The stages of a compilation that the profiler needs. It only looks at them, so it measures the design as it is. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { type Control, isStatic } from "../../../compiler/ir/control.js";
import type { Component, Program } from "../../../compiler/ir/program.js";
import { walkControl } from "../../../compiler/ir/traverse.js";
import { compileStatic } from "../../../compiler/passes/compile/compile-static.js";
import { staticInline } from "../../../compiler/passes/compile/static-inline.js";
import { tdcc } from "../../../compiler/passes/compile/tdcc.js";
import type { PassRecord } from "../../../compiler/run.js";

/** The statements that dynamic control runs as one, in order. */
function unitsOf({ control }: Component): Control[] {
  const units: Control[] = [];
  walkControl(control, (node) => {
    if (isStatic(node) ? node.latency : node.kind === "enable") units.push(node);
    return !isStatic(node);
  });
  return units;
}

function countFsms({ components }: Program): number {
  return [...components.values()].reduce((count, { fsms }) => count + (fsms?.size ?? 0), 0);
}

export class Stages {
  readonly source: Program;
  /** The last that has control, in which each static statement is one group. */
  readonly scheduled: Program;
  /** The first that has state machines. Its timing is that of the Verilog, and its groups still have their holes. */
  readonly hardware: Program;
  private readonly flattening?: PassRecord;
  private readonly machines: PassRecord;

  constructor(records: readonly PassRecord[]) {
    const help = "use a pipeline that has the pass tdcc, such as -p all or -p no-opt";
    this.machines =
      records.find(({ step }) => step.pass === tdcc) ??
      fail("the profiler measures hardware, and these passes do not compile control", undefined, { help });
    const maker = records.find(
      ({ step, before, after }) =>
        step.pass.role === "lower" && step.pass !== tdcc && countFsms(after) > countFsms(before),
    );
    if (maker)
      fail(`the profiler cannot see into the fsm blocks that ${maker.step.pass.name} makes`, undefined, {
        help: "use -p all or -p no-opt",
      });
    this.flattening = records.find(({ step }) => step.pass === staticInline);
    this.source = records[0].before;
    this.scheduled = (records.find(({ step }) => step.pass === compileStatic) ?? this.machines).before;
    this.hardware = this.machines.after;
  }

  /** A component while it still had its static statements and their groups. */
  unflattened(name: string): Component | undefined {
    return (this.flattening?.before ?? this.scheduled).components.get(name);
  }

  /** The static statement that each group of a component was made from. */
  flattenedStatements(name: string): Map<string, Control> {
    const [before, after] = [this.unflattened(name), this.flattening?.after.components.get(name)];
    if (!before || !after) return new Map();
    const statements = unitsOf(before);
    return new Map(
      unitsOf(after).flatMap((node, index) =>
        node.kind === "enable" && node !== statements[index] ? [[node.group, statements[index]]] : [],
      ),
    );
  }

  stateRegisters(name: string): number {
    const { before, after } = this.machines;
    const added = [...(after.components.get(name)?.cells.values() ?? [])].filter(
      (cell) => !before.components.get(name)?.cells.has(cell.name),
    );
    return added.filter(({ prototype }) => after.primitives.get(prototype)?.isComb === false).length;
  }
}
