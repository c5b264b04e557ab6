/** Finds a result that rests on timing that docs/timing.md does not promise, by running under other legal schedules. */
import type { Diagnostic, Span } from "../../../../compiler/diagnostics/diagnostic.js";
import { entryOf, type Program } from "../../../../compiler/ir/program.js";
import { indexOfWord, wordName } from "../../data-format/memories.js";
import { type DumpOptions, Interpreter } from "../interpreter.js";
import { type InterpretOptions, runToEnd } from "../run-to-end.js";
import type { Schedule } from "../schedule.js";
import { type Origin, SimulationError } from "../simulation-error.js";
import { withPaddingLast } from "./padding.js";
import type { Write, WriteLog } from "./write-log.js";

const MOST_EXTRA_CYCLES = 8;

export const SCHEDULES: readonly Schedule[] = [
  { description: "with fewer idle cycles", isEager: true },
  { description: "with one more idle cycle after each statement", extraCycles: () => 1 },
  // The same delay everywhere keeps the arms of a par in step, and can keep in step with a short counter too.
  {
    description: "with more idle cycles, unevenly spread",
    extraCycles: (index) => 1 + ((Math.imul(index + 1, 0x9e3779b1) >>> 16) % MOST_EXTRA_CYCLES),
  },
];

const WITHOUT_PADDING: Schedule = { description: "with unrelated statements out of the way", isEager: true };

/** Room for a program that waits for a slow timer, and misses one of its ticks. */
const SPARE_CYCLES = 100_000;

function refuse(origin: Origin | undefined, message: string, span?: Span, related?: Diagnostic["related"]): never {
  const help =
    "the number of cycles that dynamic control takes is not promised: wait with a handshake, or use static control";
  throw new SimulationError("timing", message, span, { related, help }, origin);
}

interface Run {
  readonly interpreter: Interpreter;
  readonly failure?: SimulationError;
}

async function attempt(program: Program, options: InterpretOptions): Promise<Run | undefined> {
  let interpreter: Interpreter | undefined;
  try {
    interpreter = new Interpreter(program, options);
    await runToEnd(interpreter, options);
    return { interpreter };
  } catch (failure) {
    if (!(failure instanceof SimulationError) || failure.kind === "interrupted") throw failure;
    // A schedule that closes a combinational loop is not one that a compiler could choose.
    return interpreter && failure.kind !== "loop" ? { interpreter, failure } : undefined;
  }
}

/** The first memory of the results that differs, if any, and how. */
function changedResult(plain: Interpreter, other: Interpreter, options: DumpOptions): [string, string] | undefined {
  const found = other.dump(options);
  for (const [name, { words, sizes }] of plain.dump(options)) {
    const others = found.get(name)?.words ?? [];
    const index = words.findIndex((word, at) => word !== others[at]);
    if (index < 0) continue;
    return [name, `${wordName(name, indexOfWord(sizes, index))} ends as ${others[index]} instead of ${words[index]}`];
  }
  return undefined;
}

interface Divergence {
  readonly path: string;
  readonly plain?: Write;
  readonly other?: Write;
  /** How far through its run it comes, from 0 to 1. */
  readonly progress: number;
}

/** The first write that differs, among the cells that can have had an effect on `result`. */
function firstDivergence(plain: Interpreter, other: Interpreter, result: string): Divergence | undefined {
  const logs = [plain.writeLog, other.writeLog] as WriteLog[];
  const suspects = new Set([result, ...logs.flatMap(({ tested }) => [...tested])]);
  const divergences: Divergence[] = [];
  for (const path of suspects) {
    const [left, right] = logs.map(({ cells }) => cells.get(path));
    if (!left || !right) continue;
    for (const source of [...left.sources, ...right.sources]) suspects.add(source);
    let index = 0;
    while (index < left.writes.length && left.writes[index].given === right.writes[index]?.given) index++;
    const [ours, theirs] = [left.writes.at(index), right.writes.at(index)];
    // That one list is longer says nothing if the cell runs for as long as the program does, or the log was cut short.
    const isOpenEnded = (left.isFreeRunning && path !== result) || logs.some(({ isFull }) => isFull);
    if (isOpenEnded ? !ours || !theirs : !ours && !theirs) continue;
    const progress = ours ? ours.cycle / plain.cycle : (theirs?.cycle ?? 0) / other.cycle;
    divergences.push({ path, plain: ours, other: theirs, progress });
  }
  // A cell comes later in the list than those that it feeds, so of two that diverge in one cycle the cause is chosen.
  return divergences.reverse().sort((a, b) => a.progress - b.progress)[0];
}

function describe({ path, plain, other }: Divergence, how: string): [string, Span | undefined] {
  const lead = `unpromised timing in cycle ${(plain ?? other)?.cycle}: ${path} is given`;
  if (!plain) return [`${lead} ${other?.given} here, but only when the program runs ${how}`, other?.span];
  return [
    `${lead} ${plain.given} here, but ${other?.given ?? "that write does not happen"} when the program runs ${how}`,
    plain.span,
  ];
}

/** `plain` is the finished run under the plain schedule. Throws a SimulationError if another schedule disagrees. */
export async function checkTiming(program: Program, plain: Interpreter, options: InterpretOptions): Promise<void> {
  const cycleLimit = SPARE_CYCLES + 2 * MOST_EXTRA_CYCLES * plain.cycle;
  const unchecked = {
    ...options,
    check: false,
    checkDataRace: false,
    undefGuardCheck: false,
    observe: undefined,
    cycleLimit,
  };
  const reordered = withPaddingLast(program);
  const variants = SCHEDULES.map((schedule) => ({ schedule, variant: program }));
  if (reordered) variants.push({ schedule: WITHOUT_PADDING, variant: reordered });
  for (const { schedule, variant } of variants) {
    const how = schedule.description;
    const other = await attempt(variant, { ...unchecked, schedule });
    const run = { program: variant, schedule };
    if (other?.failure) {
      const [{ message, span, related }] = other.failure.diagnostics;
      const place = span ?? other.interpreter.activePlaces()[0];
      refuse(
        { cycle: other.interpreter.cycle, run },
        `unpromised timing: when the program runs ${how}, ${message}`,
        place,
        related,
      );
    }
    const change = other && changedResult(plain, other.interpreter, options);
    if (!change) continue;
    // Only now is it worth recording every write.
    const [memory, effect] = change;
    const result = `${entryOf(program).name}.${memory}`;
    const logged = { ...unchecked, logsWrites: true };
    const [ours, theirs] = [await attempt(program, logged), await attempt(variant, { ...logged, schedule })];
    const divergence = ours && theirs && firstDivergence(ours.interpreter, theirs.interpreter, result);
    const declared = ours?.interpreter.writeLog?.cells.get(result)?.span;
    if (!divergence) refuse(undefined, `unpromised timing: ${effect} when the program runs ${how}`, declared);
    const origin = divergence.plain ? { cycle: divergence.plain.cycle } : { cycle: divergence.other?.cycle ?? 0, run };
    refuse(origin, ...describe(divergence, how), [{ message: `with that timing, ${effect}`, span: declared }]);
  }
}
