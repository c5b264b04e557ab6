/** Runs the stages on either side of a faulty pass, and finds the first write at which they part. */
import { outlineOf } from "../../../compiler/ir/outline.js";
import type { Program } from "../../../compiler/ir/program.js";
import { pipelineLoops } from "../../../compiler/passes/optimize/pipeline-loops.js";
import { RunFailure } from "../../host/processes/run-failure.js";
import { type Data, indexOfWord } from "../data-format/memories.js";
import { wordText } from "../data-format/word-text.js";
import { SCHEDULES } from "../interpreter/checks/timing.js";
import { Interpreter } from "../interpreter/interpreter.js";
import type { Signal } from "../interpreter/netlist.js";
import { runToEnd } from "../interpreter/run-to-end.js";
import type { Schedule } from "../interpreter/schedule.js";
import { type Alignment, alignWrites, type Parting } from "./align-writes.js";
import type { Statement } from "./dataflow.js";
import { type FeedingLines, feedingLines } from "./feeding-lines.js";
import { History, type Intake, isWrite, type Write } from "./history.js";
import { forgetWrites, statementsThatVary } from "./polling.js";
import { originOf, type SourcePlace } from "./source-place.js";

export interface WrongWriteOptions {
  readonly data: Data;
  /** For each of the two runs. */
  readonly cycleLimit: number;
  /** The program as written, where places are looked up. By default the earlier stage, which suits our own passes. */
  readonly source?: Program;
  /** The name of the pass between the stages. */
  readonly pass?: string;
  readonly signal?: AbortSignal;
}

/** What one stage does at the write. */
export interface WriteSide {
  /** False if this stage makes no such write. `value` is then what the cell keeps. */
  readonly isWritten: boolean;
  /** The register or memory, by its path below the entry point. */
  readonly cell: string;
  /** Of the word, in a memory. */
  readonly index?: readonly number[];
  /** In the format of the memory's data, and otherwise unsigned. */
  readonly value: string;
  /** Counted from 0. Without a write, it is the cycle after the last write that the stages agree on. */
  readonly cycle: number;
  readonly component?: string;
  readonly group?: string;
  readonly place?: SourcePlace;
}

/** Plain data, so that it can be printed as JSON or sent between threads. */
export interface WrongWrite {
  readonly kind: "register" | "memory";
  readonly before: WriteSide;
  readonly after: WriteSide;
  /** Why the later stage did not finish, if it did not. */
  readonly failure?: string;
  /** The lines that have a part in the write, changed or not. */
  readonly feeds: readonly FeedingLines[];
}

/** Between the last write that the stages agree on and the first that they do not, this many cycles' decisions count. */
const MOST_DECISION_CYCLES = 50;

interface Run {
  readonly history: History;
  readonly interpreter: Interpreter;
  readonly failure?: string;
}

function start(
  program: Program,
  { data }: WrongWriteOptions,
  records: boolean,
  schedule?: Schedule,
): Omit<Run, "failure"> {
  const memories = new Map([...data].map(([name, { words }]) => [name, words]));
  let history: History | undefined;
  const interpreter = new Interpreter(program, {
    memories,
    schedule,
    startsUnsettled: true,
    observe(design, values) {
      const own = new History(design, values);
      history = own;
      return () => records && own.record();
    },
  });
  return { interpreter, history: history as History };
}

/** Runs `program` to its end, or to its failure, and gives what it wrote. */
async function recordRun(program: Program, options: WrongWriteOptions, schedule?: Schedule): Promise<Run> {
  const { interpreter, history } = start(program, options, true, schedule);
  let failure: string | undefined;
  try {
    interpreter.settle();
    await runToEnd(interpreter, options);
  } catch (problem) {
    if (!(problem instanceof RunFailure) || problem.kind === "interrupted") throw problem;
    failure = problem.diagnostics[0].message;
  }
  history.close(interpreter.cycle, failure === undefined);
  return { interpreter, history, failure };
}

function endsAlike(before: Run, after: Run): boolean {
  if (before.failure !== undefined || after.failure !== undefined) return before.failure === after.failure;
  const found = after.interpreter.dump();
  return [...before.interpreter.dump()].every(([name, { words }]) =>
    words.every((word, offset) => word === found.get(name)?.words[offset]),
  );
}

/** The statements of a stage that write something else when only its idle cycles change, though its results do not. */
async function timedStatements(program: Program, plain: Run, options: WrongWriteOptions): Promise<Set<string>> {
  const mayPoll = [...program.components.values()].some(({ control }) =>
    outlineOf(control).tests.some(({ kind }) => kind === "while"),
  );
  const timed = new Set<string>();
  for (const schedule of mayPoll ? SCHEDULES : []) {
    const other = await recordRun(program, options, schedule);
    if (endsAlike(plain, other)) for (const each of statementsThatVary(plain.history, other.history)) timed.add(each);
  }
  return timed;
}

function align(before: Run, after: Run, { pass }: WrongWriteOptions): Alignment {
  const forwardsValues = pass === pipelineLoops.name;
  const strict = alignWrites(before.history, after.history, { forwardsValues });
  return strict.parting ? strict : alignWrites(before.history, after.history, { forwardsValues, heedsAll: true });
}

/** The write, the operators and reads behind it, and the writes that it uses where the other stage uses others. */
function intakesBehind(write: Write, other: Write | undefined, twins: Alignment["twins"]): Intake[] {
  const reach = (from: Write | undefined): Set<Intake> => {
    const reached = new Set<Intake>(from?.sources);
    for (const each of reached) {
      // An operator's record leads back to its first use. The cycles since it last stood idle are enough.
      const isPast = ({ unit, cycle }: Intake): boolean => unit === each.unit && cycle < each.cycle - 1;
      if (!isWrite(each) && reached.size < MOST_DECISION_CYCLES)
        for (const source of each.sources) if (isWrite(source) || !isPast(source)) reached.add(source);
    }
    return reached;
  };
  const others = reach(other);
  const isShared = (each: Intake): boolean => {
    const twin = isWrite(each) ? twins.get(each) : undefined;
    return twin !== undefined && (!other || others.has(twin));
  };
  return [write, ...[...reach(write)].filter((each) => !isShared(each))];
}

/** Runs the stage again, and collects the statements behind `intakes` and behind the decisions of some cycles. */
function statementsBehind(
  program: Program,
  options: WrongWriteOptions,
  intakes: readonly Intake[],
  decided: readonly number[],
): Statement[] {
  const { interpreter, history } = start(program, options, false);
  const units = new Map(history.units.map((unit) => [unit.name, unit]));
  const statements: Statement[] = [];
  try {
    interpreter.settle();
    for (const cycle of [...new Set([...intakes.map((each) => each.cycle), ...decided])].sort((a, b) => a - b)) {
      interpreter.step(cycle - interpreter.cycle);
      const roots: Signal[] = [
        ...intakes.flatMap((each) => (each.cycle === cycle && units.get(each.unit.name)?.inputs) || []),
        ...(decided.includes(cycle) ? history.decisions() : []),
      ];
      history.dataflow.trace(
        roots,
        () => {},
        (each) => statements.push(each),
      );
    }
  } catch (problem) {
    // The run fails here as it did the first time, and what led up to that has been collected.
    if (!(problem instanceof RunFailure)) throw problem;
  }
  return statements;
}

function statementsOn(
  side: "before" | "after",
  program: Program,
  parting: Parting,
  twins: Alignment["twins"],
  options: WrongWriteOptions,
): Statement[] {
  const [write, other] = side === "before" ? [parting.before, parting.after] : [parting.after, parting.before];
  const intakes = write ? intakesBehind(write, other, twins) : [];
  // Where one statement makes both writes, control has taken the same way to it.
  if (write && other && write.writer?.group === other.writer?.group)
    return statementsBehind(program, options, intakes, []);
  const since = (parting.agreed?.[side].cycle ?? -1) + 1;
  const length = write
    ? write.cycle - since
    : (other?.cycle ?? 0) - (parting.agreed?.[side === "before" ? "after" : "before"].cycle ?? -1);
  const decided = Array.from({ length: Math.min(length + 1, MOST_DECISION_CYCLES) }, (_, index) => since + index);
  return statementsBehind(program, options, intakes, decided);
}

function sideOf(write: Write | undefined, other: Write, since: number, data: Data, source: Program): WriteSide {
  const { unit, offset, value, old, writer, cycle } = write ?? other;
  const format = data.get(unit.name)?.format;
  const word = write ? value : old;
  const common = {
    cell: unit.name,
    index: unit.memory && indexOfWord(unit.memory.shape.sizes, offset),
    value: format ? wordText(word, format) : String(word),
  };
  if (!write) return { isWritten: false, ...common, cycle: since };
  const origin = writer && originOf(writer, source);
  return { isWritten: true, ...common, cycle, ...origin };
}

/**
 * Undefined if the two stages end with the same results, if the interpreter cannot run one of them, or if they differ
 * in no write that was recorded.
 */
export async function firstWrongWrite(
  before: Program,
  after: Program,
  options: WrongWriteOptions,
): Promise<WrongWrite | undefined> {
  let runs: Run[];
  try {
    runs = [await recordRun(before, options), await recordRun(after, options)];
  } catch (problem) {
    if (problem instanceof RunFailure && problem.kind === "interrupted") throw problem;
    // A stage that a faulty pass has broken can trip the interpreter in any way.
    return undefined;
  }
  const [earlier, later] = runs;
  if (endsAlike(earlier, later)) return undefined;
  const whole = align(earlier, later, options);
  const timed = await timedStatements(before, earlier, options);
  if (timed.size > 0) forgetWrites(earlier.history, later.history, timed);
  const untimed = timed.size > 0 ? align(earlier, later, options) : whole;
  const { parting, twins } = untimed.parting ? untimed : whole;
  const either = parting?.after ?? parting?.before;
  if (!parting || !either) return undefined;
  const { data, source = before } = options;
  const side = (name: "before" | "after"): WriteSide =>
    sideOf(parting[name], either, (parting.agreed?.[name].cycle ?? -1) + 1, data, source);
  const statements = [
    ...statementsOn("before", before, parting, twins, options),
    ...statementsOn("after", after, parting, twins, options),
  ];
  return {
    kind: either.unit.memory ? "memory" : "register",
    before: side("before"),
    after: side("after"),
    failure: later.failure,
    feeds: feedingLines(statements, before, after),
  };
}
