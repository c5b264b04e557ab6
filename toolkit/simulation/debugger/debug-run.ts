/** One run of a program, with all that is needed to move about in it and to look at it. */
import { withFsmsAsCells } from "../../../compiler/ir/fsm-cells.js";
import type { Program } from "../../../compiler/ir/program.js";
import { undefinedValues } from "../interpreter/checks/undefined-guards.js";
import type { UnknownBits } from "../interpreter/checks/unknown-bits.js";
import type { Instance } from "../interpreter/instance.js";
import { Interpreter, type InterpreterOptions } from "../interpreter/interpreter.js";
import type { Signal, Values } from "../interpreter/netlist.js";
import { type Occurrence, type Place, Places, withDistinctStatements } from "./places.js";
import { Subjects } from "./subjects.js";
import { type SnapshotLimits, Timeline } from "./timeline.js";

export interface DebugRunOptions extends InterpreterOptions {
  readonly snapshots?: SnapshotLimits;
}

export class DebugRun {
  readonly program: Program;
  readonly interpreter: Interpreter;
  readonly values: Values;
  readonly timeline: Timeline;
  readonly places: Places;
  readonly subjects: Subjects;
  /** Each comes before the instances inside it. */
  readonly instances: readonly Instance[];
  private unknowns?: { readonly bits: UnknownBits; cycle: number };

  constructor(program: Program, options: DebugRunOptions) {
    this.program = withDistinctStatements(withFsmsAsCells(program));
    this.interpreter = new Interpreter(this.program, { ...options, startsUnsettled: true });
    const { design, values } = this.interpreter;
    this.values = values;
    this.timeline = new Timeline(this.interpreter, options.snapshots);
    this.places = new Places(this.program, design);
    this.subjects = new Subjects(design, values);
    const instances = [design.top];
    for (const { children } of instances) for (const child of children.values()) instances.push(child);
    this.instances = instances;
  }

  isRunning({ occurrences }: Place): boolean {
    for (let index = 0; index < occurrences.length; index++)
      if (this.values.isHigh(occurrences[index].when)) return true;
    return false;
  }

  /** Where the threads rest in this cycle, callers first, and the groups that something else has started. */
  running(): Occurrence[] {
    const ranks = new Map(this.instances.map((instance, index) => [instance, index]));
    const all = this.places.all.flatMap(({ occurrences }) =>
      occurrences.filter(({ when }) => this.values.isHigh(when)),
    );
    const keyOf = ({ instance, place }: Occurrence): string => `${instance.path}::${place.group?.name}`;
    const enabled = new Set(all.filter(({ place }) => place.node).map(keyOf));
    return all
      .filter((each) => each.place.node || (each.place.group?.kind !== "comb" && !enabled.has(keyOf(each))))
      .sort((a, b) => (ranks.get(a.instance) ?? 0) - (ranks.get(b.instance) ?? 0));
  }

  /** Whether a value rests on a `@data` input that nothing drives. The run has a zero for such an input. */
  isUndefined(signal: Signal): boolean {
    const { design, cycle } = this.interpreter;
    this.unknowns ??= { bits: undefinedValues(design, this.values), cycle };
    if (this.unknowns.cycle !== cycle) this.unknowns.bits.nextCycle();
    this.unknowns.cycle = cycle;
    return this.unknowns.bits.of(signal) !== undefined;
  }
}
