/** What a run can stop for. Each is kept as text, so it outlasts the run in which it was set. */
import { fail, isCompileError } from "../../../compiler/diagnostics/diagnostic.js";
import { indexOfWord } from "../data-format/memories.js";
import type { MemoryContents, Signal } from "../interpreter/netlist.js";
import type { DebugRun } from "./debug-run.js";
import { parseExpression } from "./expression.js";
import { labelOf, type Occurrence, type Place } from "./places.js";
import { locate, pendingWrite, type Subject } from "./subjects.js";

export type Trigger =
  /** A thread comes to the place at `path`, and any condition holds. */
  | { readonly kind: "place"; readonly path: string; readonly condition?: string }
  /** The condition comes to hold. */
  | { readonly kind: "condition"; readonly condition: string }
  /** A port, a register, a word, or any word of a memory gets another value. */
  | { readonly kind: "change"; readonly name: string };

export interface Hit {
  readonly id: number;
  readonly description: string;
  readonly occurrence?: Occurrence;
}

/** Is asked after each clock edge, and says what has just happened, if anything. */
type Detector = () => Omit<Hit, "id"> | undefined;

/** Entries that are numbered from 0 as they are added, and can be switched off. */
export class NumberedList<Item> {
  readonly entries = new Map<number, { readonly item: Item; isEnabled: boolean }>();
  private count = 0;

  add(item: Item): number {
    this.entries.set(this.count, { item, isEnabled: true });
    return this.count++;
  }

  enabled(): [number, Item][] {
    return [...this.entries].filter(([, { isEnabled }]) => isEnabled).map(([id, { item }]) => [id, item]);
  }

  idsOf(matches: (item: Item) => boolean): number[] {
    return [...this.entries].filter(([, { item }]) => matches(item)).map(([id]) => id);
  }
}

/** Gives true when `holds` has come to be true since the last call. */
export function rising(holds: () => boolean): () => boolean {
  let held = holds();
  return () => {
    const before = held;
    held = holds();
    return held && !before;
  };
}

function placeDetector(run: DebugRun, place: Place, condition?: string): Detector {
  const arrives = rising(() => run.isRunning(place));
  const tests = place.occurrences.map(({ instance }) =>
    condition === undefined ? undefined : parseExpression(condition, run, instance),
  );
  return () => {
    if (!arrives()) return undefined;
    const occurrence = place.occurrences.find(
      ({ when }, index) => run.values.isHigh(when) && (!tests[index] || tests[index].evaluate()),
    );
    return occurrence && { description: labelOf(place), occurrence };
  };
}

function valueDetector(path: string, read: () => bigint | number | string): Detector {
  let value = read();
  return () => {
    const before = value;
    value = read();
    return value === before ? undefined : { description: `${path} changed from ${before} to ${value}` };
  };
}

/** Only the word that is being written can change, so the others are not looked at. */
function memoryDetector({ values }: DebugRun, path: string, memory: MemoryContents): Detector {
  const watchWrite = (): Detector | undefined => {
    const offset = pendingWrite(memory, values);
    if (offset === undefined) return undefined;
    return valueDetector(`${path}[${indexOfWord(memory.shape.sizes, offset).join(", ")}]`, () => memory.words[offset]);
  };
  let written = watchWrite();
  return () => {
    const change = written?.();
    written = watchWrite();
    return change;
  };
}

function changeDetector(run: DebugRun, subject: Subject): Detector {
  const { path } = subject;
  const read = (signal?: Signal): bigint => (signal ? run.values.read(signal) : 0n);
  if (subject.kind === "port") return valueDetector(path, () => read(subject.signal));
  if (subject.kind === "word") {
    const { memory, offset } = locate(subject) ?? fail(`${path} is not a valid memory address`);
    return valueDetector(path, () => memory.words[offset]);
  }
  if (subject.machineState) return valueDetector(path, subject.machineState);
  const { memory, outputs } =
    subject.storage() ?? fail(`${path} keeps no value`, undefined, { help: "name one of its ports" });
  if (memory) return memoryDetector(run, path, memory);
  return valueDetector(path, () => (outputs.length === 1 ? read(outputs[0]) : `[${outputs.map(read).join(", ")}]`));
}

/** Throws a CompileError if the trigger names something that the run lacks. */
export function detectorFor(run: DebugRun, trigger: Trigger): Detector {
  if (trigger.kind === "place") return placeDetector(run, run.places.find(trigger.path)[0], trigger.condition);
  if (trigger.kind === "change") return changeDetector(run, run.subjects.find(trigger.name));
  const { evaluate } = parseExpression(trigger.condition, run);
  const comesTrue = rising(() => Boolean(evaluate()));
  return () => (comesTrue() ? { description: `when ${trigger.condition}` } : undefined);
}

const NO_HITS: readonly Hit[] = [];

/** A function that gives the hits of the last clock edge, those of places first and in the order of the text. */
export function hitFinder(run: DebugRun, breakpoints: NumberedList<Trigger>): (() => readonly Hit[]) | undefined {
  const detectors = breakpoints.enabled().flatMap(([id, trigger]) => {
    try {
      return [{ id, detect: detectorFor(run, trigger) }];
    } catch (problem) {
      // The check of timing can lead to a run of a rearranged program, which lacks some of the paths.
      if (isCompileError(problem)) return [];
      throw problem;
    }
  });
  const rank = ({ occurrence }: Hit): number => occurrence?.place.order ?? run.places.all.length;
  if (detectors.length === 0) return undefined;
  return () => {
    let hits = NO_HITS;
    for (let index = 0; index < detectors.length; index++) {
      const hit = detectors[index].detect();
      if (hit) hits = [...hits, { ...hit, id: detectors[index].id }];
    }
    return hits.length > 1 ? hits.toSorted((a, b) => rank(a) - rank(b)) : hits;
  };
}
