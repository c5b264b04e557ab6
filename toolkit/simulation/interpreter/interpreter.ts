import { type Diagnostic, fail, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import type { Program } from "../../../compiler/ir/program.js";
import { narrowWords, wordsOfIntegers } from "../data-format/narrow-words.js";
import { ProtocolChecker } from "./checks/protocol.js";
import { handshakePorts, RaceChecker } from "./checks/races.js";
import { UndefinedGuardChecker } from "./checks/undefined-guards.js";
import { UndrivenChecker } from "./checks/undriven.js";
import { WriteLog } from "./checks/write-log.js";
import { activeGroups } from "./cycle-log.js";
import { type Elaboration, elaborate } from "./elaborate.js";
import { type Engine, hasBit, type Memory, markBit, wordsFor } from "./engine/engine.js";
import { javaScriptEngine } from "./engine/javascript.js";
import { webAssemblyEngine } from "./engine/webassembly.js";
import { checkConflict, checkLoops, loopError } from "./faults.js";
import { type Generated, generate } from "./generate.js";
import { trustLibraryCopies } from "./library-copies.js";
import type { Signal, Values } from "./netlist.js";
import type { Schedule } from "./schedule.js";
import { resolve } from "./simplify.js";
import { SimulationError } from "./simulation-error.js";
import { type Snapshot, takeSnapshot } from "./snapshot.js";

/** Something that watches a run for behaviour that Calyx leaves undefined. */
interface Check {
  /** Looks at one settled cycle, and throws a SimulationError at a fault. */
  check(): void;
}

export interface InterpreterOptions {
  /** Initial words, row-major, by memory name. A memory not given starts at zero. */
  readonly memories?: ReadonlyMap<string, readonly bigint[]>;
  readonly checkDataRace?: boolean;
  /** Turns on every check for undefined behaviour. That of timing takes several runs, so `interpret` makes it. */
  readonly check?: boolean;
  /** Fails when a guard rests on a `@data` input that nothing drives. */
  readonly undefGuardCheck?: boolean;
  readonly schedule?: Schedule;
  readonly logsWrites?: boolean;
  /** Gives a function to call once for each settled cycle, the last one included, ahead of any check. */
  observe?(design: Elaboration, values: Values): () => void;
  /** Leaves the first call of `settle` to the caller, which can then look at a design that fails in it. */
  readonly startsUnsettled?: boolean;
  /** The cycle in which the run moves to WebAssembly, or -1 for never. That changes nothing but its speed. */
  readonly translatesAt?: number;
  onWarning?(warning: Diagnostic): void;
}

export interface FinalMemory {
  readonly width: number;
  readonly sizes: readonly number[];
  readonly words: readonly bigint[];
}

export interface DumpOptions {
  /** Include the entry point's registers, each as a memory of one word. */
  readonly dumpRegisters?: boolean;
  /** Include its memories that are neither `@external` nor `ref`. */
  readonly allMemories?: boolean;
}

/**
 * Translating takes about as long as running a few cycles for each statement, so a run waits until it has lasted that
 * long. One that is given as many words of data will last too, and need not wait.
 */
function cycleToTranslate({ updates, edges }: Generated, { memories }: InterpreterOptions): number {
  const cycles = Math.max(2000, 4 * (updates.length + edges.length));
  return [...(memories?.values() ?? [])].some(({ length }) => length >= cycles) ? 0 : cycles;
}

/** A program at any stage of the pipeline, running. Between steps it rests just before a clock edge, with all settled. */
export class Interpreter {
  readonly design: Elaboration;
  private readonly code: Generated;
  private memory: Memory;
  private engine: Engine;
  /** The cycle in which to try WebAssembly, or -1 once that has been done. */
  private translatesAt: number;
  private readonly checks: readonly Check[];
  readonly writeLog?: WriteLog;
  private readonly done: Signal;
  readonly values: Values & { cycle: number };
  private readonly observer?: () => void;
  /** A run that has gone back repeats itself, so the checks rest until it is here again. They need no snapshot. */
  private firstUnchecked = 0;

  constructor(program: Program, options: InterpreterOptions = {}) {
    this.design = elaborate(trustLibraryCopies(program), options.schedule);
    const { netlist, top } = this.design;
    const done = top.scope.own("done");
    if (!done)
      throw new SimulationError(
        "unsupported",
        `${top.path} has no @done port, so it cannot finish`,
        top.scope.component.span,
      );
    this.code = generate(netlist);
    this.values = {
      cycle: 0,
      read: (signal) => this.read(signal),
      isHigh: (signal) => this.isHigh(signal),
      write: (state, value) => this.write(state, value),
    };
    this.writeLog = options.logsWrites ? new WriteLog(this.design, this.values) : undefined;
    this.checks = this.checksFor(options);
    this.observer = options.observe?.(this.design, this.values);
    this.done = resolve(top.signal(done));
    const count = netlist.signals.length;
    const wide = (): bigint[] => new Array<bigint>(count).fill(0n);
    this.memory = {
      v: new Uint32Array(count),
      w: wide(),
      nv: new Uint32Array(count),
      nw: wide(),
      d: new Int32Array(wordsFor(this.code.order.length)).fill(-1),
      e: new Int32Array(wordsFor(netlist.actions.length)).fill(-1),
      open: new Int32Array(wordsFor(this.code.order.length)),
      again: new Int32Array(1),
      tables: this.code.tables,
      memories: netlist.memories,
      models: netlist.models,
      values: this.values,
      // A loop of continuous assignments is there from the start, and has no multiplexer to report it.
      suspects: this.code.order.filter((id) => this.code.cycleOf[id] >= 0),
    };
    for (const signal of netlist.signals) {
      if (signal.initial) this.write(signal, signal.initial);
      if (signal.constant && !signal.isWide) this.memory.v[signal.id] = Number(signal.constant);
    }
    for (const [name, words] of options.memories ?? []) this.load(name, words);
    this.translatesAt = options.translatesAt ?? cycleToTranslate(this.code, options);
    this.engine = (this.translatesAt === 0 && this.translated()) || javaScriptEngine(this.code, this.memory);
    if (!options.startsUnsettled) this.settle();
  }

  /** Moves the run's state to a WebAssembly engine, if there can be one. */
  private translated(): Engine | undefined {
    this.translatesAt = -1;
    const done = this.code.backEdges === 0 ? this.done.id : undefined;
    const [engine, memory = this.memory] = webAssemblyEngine(this.code, this.memory, done) ?? [];
    this.memory = memory;
    return engine;
  }

  private checksFor({ check, checkDataRace, undefGuardCheck, onWarning }: InterpreterOptions): Check[] {
    const { design, values } = this;
    return [
      check && new ProtocolChecker(design, values),
      check && new UndrivenChecker(design, values),
      check && onWarning && new UndrivenChecker(design, values, onWarning),
      (check || checkDataRace) && new RaceChecker(design, values, checkDataRace ? undefined : handshakePorts(design)),
      undefGuardCheck && new UndefinedGuardChecker(design, values),
      this.writeLog,
    ].filter((each) => typeof each === "object");
  }

  /** The clock edges so far. */
  get cycle(): number {
    return this.values.cycle;
  }

  get isDone(): boolean {
    return this.memory.v[this.done.id] !== 0;
  }

  /** Runs for `cycles` clock edges, or until `done`. Throws a SimulationError for a fault in the program. */
  step(cycles = 1): void {
    const { values, checks } = this;
    const { suspects } = this.memory;
    const done = this.done.id;
    const end = values.cycle + cycles;
    const isWatched = checks.length > 0 || this.observer !== undefined;
    while (values.cycle < end && this.memory.v[done] === 0) {
      if (values.cycle === this.translatesAt) this.engine = this.translated() ?? this.engine;
      if (suspects.length > 0) this.examineSuspects();
      if (checks.length > 0 && values.cycle >= this.firstUnchecked) {
        for (let index = 0; index < checks.length; index++) checks[index].check();
        this.firstUnchecked = values.cycle + 1;
      }
      if (!this.engine.edge()) throw this.deadlock();
      values.cycle++;
      this.settle();
      if (!isWatched && suspects.length === 0 && values.cycle < end) this.engine.run?.(end - values.cycle);
    }
  }

  /** All the state of this cycle. Its `restore` brings this interpreter back here. */
  snapshot(): Snapshot {
    return takeSnapshot(() => this.memory, this.design.netlist.kept, this.values);
  }

  /** The value of a port, by a path from the entry point such as `sum.out`, `worker.acc.out` or `step[done]`. */
  peek(path: string): bigint {
    let instance = this.design.top;
    let rest = path;
    while (!instance.ports.has(rest)) {
      const [cell] = rest.split(".");
      const child = instance.children.get(cell);
      if (!child)
        return fail(`${instance.path} uses no port named ${rest}`, undefined, {
          help: suggestName(rest, instance.ports.keys()),
        });
      [instance, rest] = [child, rest.slice(cell.length + 1)];
    }
    return this.read(instance.ports.get(rest) as Signal);
  }

  /** The paths of the groups that the control program is running in this cycle. */
  activeGroups(): string[] {
    return activeGroups(this.design, this.values);
  }

  /** The places of the statements that are running in this cycle. */
  activePlaces(): (Span | undefined)[] {
    return this.design.sites.filter(({ active }) => this.values.isHigh(active)).map(({ span }) => span);
  }

  /** The contents of the entry point's memories. */
  dump({ dumpRegisters, allMemories }: DumpOptions = {}): Map<string, FinalMemory> {
    const dumped = new Map<string, FinalMemory>();
    for (const [name, { cell, contents }] of this.design.memories) {
      const { shape, words } = contents;
      if (!allMemories && !cell.isRef && !cell.attributes.has(Attribute.external)) continue;
      const copy = Array.isArray(words) ? [...words] : wordsOfIntegers(words, shape.width);
      dumped.set(name, { width: shape.width, sizes: shape.sizes, words: copy });
    }
    for (const [name, out] of dumpRegisters ? this.design.registers : [])
      dumped.set(name, { width: out.width, sizes: [1], words: [this.read(out)] });
    return dumped;
  }

  private load(name: string, initial: readonly bigint[]): void {
    const { memories, top } = this.design;
    const { words, shape } =
      memories.get(name)?.contents ??
      fail(`${top.path} has no memory named ${name}`, undefined, { help: suggestName(name, memories.keys()) });
    if (initial.length !== shape.words) fail(`${name} has ${shape.words} words, but is given ${initial.length}`);
    if (!Array.isArray(words)) words.set(narrowWords(initial, shape.width));
    else for (let index = 0; index < words.length; index++) words[index] = BigInt.asUintN(shape.width, initial[index]);
  }

  private read(named: Signal): bigint {
    const { constant, isWide, id } = resolve(named);
    return constant ?? (isWide ? this.memory.w[id] : BigInt(this.memory.v[id]));
  }

  private isHigh(named: Signal): boolean {
    const signal = resolve(named);
    return signal.isWide ? this.read(signal) !== 0n : this.memory.v[signal.id] !== 0;
  }

  private write({ id, width, isWide }: Signal, value: bigint): void {
    const bits = BigInt.asUintN(width, value);
    if (isWide) this.memory.nw[id] = bits;
    else this.memory.nv[id] = Number(bits);
    markBit(this.memory.d, this.code.position[id]);
  }

  settle(): void {
    const { again } = this.memory;
    for (let sweeps = 2 * this.code.backEdges + 8; sweeps > 0; sweeps--) {
      again[0] = 0;
      this.engine.update();
      if (again[0] !== 0) continue;
      this.observer?.();
      return;
    }
    throw this.oscillation();
  }

  private oscillation(): SimulationError {
    const { order, cycleOf, position } = this.code;
    const oscillating = order.find((id) => cycleOf[id] >= 0 && hasBit(this.memory.d, position[id])) ?? -1;
    return loopError(
      this.design.netlist.signals.filter((signal) => cycleOf[resolve(signal).id] === cycleOf[oscillating]),
      this.values,
    );
  }

  private examineSuspects(): void {
    const ports = [...new Set(this.memory.suspects.splice(0))].map((id) => this.design.netlist.signals[id]);
    for (const port of ports) checkConflict(port, this.values);
    checkLoops(ports, (signal) => this.code.cycleOf[resolve(signal).id] >= 0, this.values);
  }

  private deadlock(): SimulationError {
    const [first, ...others] = this.activePlaces();
    return new SimulationError(
      "hang",
      `the program is stuck in cycle ${this.cycle}: nothing changes any more, and done is low`,
      first,
      {
        related: others.slice(0, 6).map((span) => ({ message: "this is waiting too", span })),
        help: "look for a done condition that cannot come true, or a @sync that some thread never reaches",
      },
    );
  }
}
