/** Explains a value: by the assignments that drive it, back to the registers, or by the last write that stored it. */
import { fail, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import { positionOf } from "../../../compiler/diagnostics/position.js";
import { addIfNew } from "../../../compiler/ir/collections.js";
import { isAlways } from "../../../compiler/ir/guards.js";
import { printGuard } from "../../../compiler/ir/print.js";
import type { Assignment } from "../../../compiler/ir/program.js";
import { inputsOf } from "../interpreter/checks/cells.js";
import { activeFanIn } from "../interpreter/faults.js";
import type { Driver, Signal, Storage } from "../interpreter/netlist.js";
import type { DebugRun } from "./debug-run.js";
import { labelOf } from "./places.js";
import { addressOf, type CellSubject, locate, ownerPath, pendingWrite, type Subject, wordSubject } from "./subjects.js";
import { type Formatter, valueText } from "./value-text.js";

const MOST_LINES = 200;

/** One reason for a value, and the ports that the reason rests on. */
interface Reason {
  readonly text: string;
  readonly inputs: readonly Signal[];
}

function at(span?: Span): string {
  return span ? ` (${span.file.name}:${positionOf(span).line})` : "";
}

/** From the program and not from the source file, where a pass has left no trace. */
function assignmentText(run: DebugRun, assignment: Assignment): string {
  const { target, guard, source, span } = assignment;
  const holders = run.places.all.filter(({ group }) => group?.assignments.includes(assignment));
  const holder = holders.find((place) => run.isRunning(place)) ?? holders[0];
  const text = `${target.text} = ${isAlways(guard) ? "" : `${printGuard(guard)} ? `}${source.text};`;
  return `\`${text}\`${holder ? ` in ${labelOf(holder)}` : ""}${at(span)}`;
}

function driverReason(run: DebugRun, { assignment, source, guardReads, span }: Driver): Reason {
  if (assignment) return { text: `from ${assignmentText(run, assignment)}`, inputs: [source, ...guardReads] };
  if (source.path) return { text: `through a ref cell of an invoke${at(span)}`, inputs: [source] };
  return { text: "set by the control program", inputs: [] };
}

function ownerOf(run: DebugRun, signal: Signal): CellSubject | undefined {
  const owner = run.subjects.lookUp(ownerPath(signal));
  return owner?.kind === "cell" ? owner : undefined;
}

/** Undefined unless `signal` is an output of a primitive. */
function outputReason(run: DebugRun, signal: Signal): Reason | undefined {
  const owner = ownerOf(run, signal);
  const port = owner?.prototype.ports.get(signal.path.slice(signal.path.lastIndexOf(".") + 1));
  if (owner?.prototype.kind !== "primitive" || port?.direction !== "output" || signal.drivers.length > 0)
    return undefined;
  const inputs = activeFanIn(signal, run.values);
  const memory = signal.storage?.memory;
  if (memory && signal.initial === undefined)
    return { text: `the word ${wordSubject(owner, addressOf(memory, run.values)).path}`, inputs };
  if (signal.storage || inputs.some(({ storage, path }) => storage && !path))
    return { text: `stored in ${owner.path}`, inputs: [] };
  if (signal.initial !== undefined) return { text: `set by ${owner.path} at the last clock edge`, inputs: [] };
  return { text: `computed by ${owner.prototype.name}`, inputs };
}

function reasonsFor(run: DebugRun, signal: Signal): Reason[] {
  const { isHigh } = run.values;
  const output = outputReason(run, signal);
  if (output) return [output];
  const active = signal.drivers.filter(({ when, within, isBinding }) => isHigh(isBinding ? within : when));
  if (active.length > 0) return active.map((driver) => driverReason(run, driver));
  const blocked = signal.drivers.flatMap(({ within, assignment, guardReads }) =>
    assignment && isHigh(within)
      ? [{ text: `since the guard is false in ${assignmentText(run, assignment)}`, inputs: guardReads }]
      : [],
  );
  if (blocked.length > 0) return blocked;
  return [{ text: isHigh(signal) ? "held high for the whole run" : "since nothing drives it", inputs: [] }];
}

/** A tree of reasons for this cycle, with each port's inputs indented under it. */
function reasonTree(run: DebugRun, roots: readonly Signal[], format: Formatter, depth: number): string[] {
  const lines: string[] = [];
  const seen = new Set<Signal>();
  const pending: { signal: Signal; depth: number; reason?: Reason }[] = [];
  const addAll = (signals: readonly Signal[], depth: number): void => {
    for (const signal of [...new Set(signals)].reverse()) if (signal.path) pending.push({ signal, depth });
  };
  addAll(roots, depth);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { signal, depth, reason } = next;
    if (lines.length === MOST_LINES) return [...lines, "... and more: ask about one of the ports above."];
    if (reason) {
      lines.push(
        `${"  ".repeat(depth)}${signal.path} = ${format(run.values.read(signal), signal.width)}, ${reason.text}`,
      );
      addAll(reason.inputs, depth + 1);
      continue;
    }
    const isNew = addIfNew(seen, signal);
    const reasons = reasonsFor(run, signal);
    const isShown = isNew || reasons.every(({ inputs }) => inputs.every(({ path }) => !path));
    for (const reason of isShown ? reasons.reverse() : [{ text: "as above", inputs: [] }])
      pending.push({ ...next, reason });
  }
  return lines;
}

/** The test for a cycle whose clock edge stores into a subject, and the ports that say what is stored. */
function writesTo(run: DebugRun, subject: Subject, storage: Storage): { isWritten(): boolean; ports: Signal[] } {
  const { values } = run;
  const { memory, enable } = storage;
  if (!memory) {
    const owner = ownerOf(run, enable);
    const operands = owner ? inputsOf(owner.prototype).operands : [];
    const ports = operands.flatMap(({ name }) => owner?.ports.get(name)?.signal ?? []);
    return { isWritten: () => values.isHigh(enable), ports: [...ports, enable] };
  }
  const { addresses, enables, data } = memory;
  if (subject.kind === "port")
    return { isWritten: () => values.isHigh(enable) && !enables.every(values.isHigh), ports: [...addresses, enable] };
  const wanted = subject.kind === "word" ? locate(subject)?.offset : undefined;
  const isWritten = (): boolean => {
    const offset = pendingWrite(memory, values);
    return offset !== undefined && (wanted === undefined || offset === wanted);
  };
  return { isWritten, ports: [data, ...addresses, ...enables] };
}

async function lastWrite(
  run: DebugRun,
  subject: Subject,
  storage: Storage,
  format: Formatter,
  signal?: AbortSignal,
): Promise<string[]> {
  const { timeline } = run;
  const now = timeline.cycle;
  const isWholeMemory = subject.kind === "cell" && storage.memory;
  const lead = isWholeMemory ? `${subject.path} was` : `${subject.path} = ${valueText(run, subject, format)},`;
  const { isWritten, ports } = writesTo(run, subject, storage);
  try {
    const cycle = (await timeline.findLast(now - 1, () => isWritten, signal)) ?? 0;
    if (signal?.aborted) return ["Interrupted."];
    await timeline.seek(cycle);
    if (now === 0 || !isWritten()) return [`${lead} not written since the start`];
    return [`${lead} last written in cycle ${cycle}, when:`, ...reasonTree(run, ports, format, 1)];
  } finally {
    await timeline.seek(now);
  }
}

/** The run is in the same cycle afterwards. */
export async function why(run: DebugRun, subject: Subject, format: Formatter, signal?: AbortSignal): Promise<string[]> {
  if (subject.kind === "port") {
    const port = subject.signal;
    if (!port) return [`${subject.path} is not used by the program`];
    const stored = port.initial === undefined ? undefined : port.storage;
    return stored ? lastWrite(run, subject, stored, format, signal) : reasonTree(run, [port], format, 0);
  }
  if (subject.kind === "word" && !locate(subject)) fail(`${subject.path} is not a valid memory address`);
  const cell = subject.kind === "word" ? subject.cell : subject;
  const storage = cell.storage();
  if (storage) return lastWrite(run, subject, storage, format, signal);
  const outputs = [...cell.ports.values()].filter(({ name }) => cell.prototype.ports.get(name)?.direction === "output");
  return reasonTree(
    run,
    outputs.flatMap((port) => port.signal ?? []),
    format,
    0,
  );
}
