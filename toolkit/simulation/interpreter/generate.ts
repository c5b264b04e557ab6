/**
 * Writes JavaScript for a netlist. Signals are ordered once; each has a dirty bit, which is set when something that
 * it reads has changed. So the cost of a cycle follows from what happens in it, and not from the size of the design.
 */

import { type Ordering, orderByDependencies } from "../../../compiler/analysis/dependency-order.js";
import { append } from "../../../compiler/ir/collections.js";
import { FAN_LOOPS, FanTables, gateOf, MOST_INLINE_FAN } from "./fan-tables.js";
import {
  fitBig,
  fitNarrow,
  type Netlist,
  type Reader,
  type Signal,
  type Values,
  type Words,
  type Writer,
} from "./netlist.js";
import { resolve, resolveAliases } from "./simplify.js";

/** Signals or actions in one generated function, which is small enough for the JIT and has one word of bits. */
const CHUNK = 30;

/** What the generated code works on. */
export interface Memory {
  /** Narrow and wide values by signal, now and for the next cycle. */
  readonly v: Uint32Array;
  readonly w: bigint[];
  readonly nv: Uint32Array;
  readonly nw: bigint[];
  /** The dirty bits of the signals that need working out, and of the actions that need running. */
  readonly d: Int32Array;
  readonly e: Int32Array;
  /** The bits of the gated readers whose gate is high. The others are zero whatever they read, so they are not woken. */
  readonly open: Int32Array;
  readonly memories: readonly Words[];
  readonly models: Netlist["models"];
  readonly values: Values;
  /** The ports to look at once the cycle has settled, for a conflict or a loop. */
  readonly suspects: number[];
}

export interface Engine {
  /** Works out every signal. Returns false if they go on changing. */
  settle(): boolean;
  /** The clock edge. Returns false if it had nothing to do, so that nothing will ever change again. */
  edge(): boolean;
}

export interface Generated extends Ordering {
  /** Each signal's place in the order. */
  readonly position: Int32Array;
  start(memory: Memory): Engine;
}

export function wordsFor(count: number): number {
  return Math.ceil(count / CHUNK);
}

function wordOf(position: number): number {
  return Math.floor(position / CHUNK);
}

function bitOf(position: number): number {
  return 1 << (position % CHUNK);
}

export function markBit(bits: Int32Array, position: number): void {
  bits[wordOf(position)] |= bitOf(position);
}

export function hasBit(bits: Int32Array, position: number): boolean {
  return (bits[wordOf(position)] & bitOf(position)) !== 0;
}

function slot({ id, isWide }: Signal): string {
  return isWide ? `w[${id}]` : `v[${id}]`;
}

function readerInto(dependencies: number[]): Reader {
  const value = (named: Signal): string => {
    const signal = resolve(named);
    if (signal.constant !== undefined) return signal.isWide ? `${signal.constant}n` : `${signal.constant}`;
    dependencies.push(signal.id);
    return slot(signal);
  };
  return { value, big: (signal) => (signal.isWide ? value(signal) : `BigInt(${value(signal)})`) };
}

/** Statements that leave the port's value in `x` or `y`. Drivers with the same source agree, and so count once. */
function selection(port: Signal, read: Reader, result: string, fans: FanTables): string {
  const bySource = new Map<Signal, string[]>();
  for (const { source, when } of port.drivers) append(bySource, resolve(source), read.value(when));
  const choices = [...bySource].map(([source, whens]) => {
    const fits = source.isWide === port.isWide && source.width <= port.width;
    const converted = (): string =>
      source.isWide || port.isWide ? fitBig(port, read.big(source)) : fitNarrow(port, read.value(source));
    return { when: whens.join(" || "), value: fits ? read.value(source) : converted() };
  });
  // Only now, since `read` has to note what the port depends on either way.
  const byTable = fans.selection(port);
  if (byTable) return `${result} = ${byTable};`;
  const zero = port.isWide ? "0n" : "0";
  if (choices.length === 1) return `${result} = ${choices[0].when} ? ${choices[0].value} : ${zero};`;
  const cases = choices.map(({ when, value }) => `if (${when}) { ${result} = ${value}; n++; }`);
  return `${result} = ${zero}; n = 0; ${cases.join(" ")} if (n > 1) suspects.push(${port.id});`;
}

function marks(array: string, positions: readonly number[]): string {
  const words = new Map<number, number>();
  for (const position of positions) {
    const word = wordOf(position);
    words.set(word, (words.get(word) ?? 0) | bitOf(position));
  }
  let code = "";
  for (const [word, bits] of words) code += `${array}[${word}] |= ${bits};`;
  return code;
}

/**
 * Code for a function that runs each body whose bit is set, and says whether there was one. There is a function for
 * each word of `bits`. In it `m` holds the bits, `x` and `y` a narrow and a wide result, and `n` a count of drivers.
 */
function sweep(name: string, bits: string, bodies: readonly string[]): string {
  const chunks = Array.from({ length: wordsFor(bodies.length) }, (_, word) => {
    const cases = bodies.slice(word * CHUNK, (word + 1) * CHUNK).map((body, bit) => `if (m & ${1 << bit}) { ${body} }`);
    return `function () {
      let m = ${bits}[${word}], x = 0, y = 0n, n = 0;
      ${bits}[${word}] = 0;
      ${cases.join("\n")}
    }`;
  });
  return `const ${name}Chunks = [${chunks.join(", ")}];
    function ${name}() {
      let busy = false;
      for (let i = 0; i < ${chunks.length}; i++) if (${bits}[i]) { ${name}Chunks[i](); busy = true; }
      return busy;
    }`;
}

export function generate(netlist: Netlist): Generated {
  resolveAliases(netlist);
  const { signals, actions } = netlist;
  const fans = new FanTables();
  const dependencies: (number[] | undefined)[] = [];
  const computations = signals.map((signal) => {
    const reads: number[] = [];
    const isComputed = !signal.alias && signal.constant === undefined;
    dependencies.push(isComputed ? reads : undefined);
    if (!isComputed) return "";
    const result = signal.isWide ? "y" : "x";
    if (signal.initial !== undefined) return `${result} = n${slot(signal)};`;
    return signal.formula
      ? `${result} = ${signal.formula(readerInto(reads))};`
      : selection(signal, readerInto(reads), result, fans);
  });
  const { order, cycleOf } = orderByDependencies(dependencies);
  const position = new Int32Array(signals.length);
  for (const [index, id] of order.entries()) position[id] = index;

  const [readers, triggered] = [new Map<number, number[]>(), new Map<number, number[]>()];
  for (const id of order) for (const read of dependencies[id] ?? []) append(readers, read, position[id]);
  for (const [index, { sensitivity }] of actions.entries())
    for (const each of sensitivity) append(triggered, resolve(each).id, index);

  const gates = new Map<number, Signal>();
  const wakeFanOut = (signal: Signal, fanOut: readonly number[]): string =>
    fans.wakeUp(
      fanOut.map((place) => {
        const gate = cycleOf[order[place]] < 0 ? gateOf(signals[order[place]]) : undefined;
        const isGated = gate !== undefined && gate !== signal;
        if (isGated) gates.set(place, gate);
        return { word: wordOf(place), bit: bitOf(place), isGated };
      }),
    );

  let backEdges = 0;
  const updates = order.map((id, here) => {
    const signal = signals[id];
    const result = signal.isWide ? "y" : "x";
    const all = readers.get(id) ?? [];
    const isJustAhead = (other: number): boolean => other > here && wordOf(other) === wordOf(here);
    const near = all.filter(isJustAhead).reduce((bits, other) => bits | bitOf(other), 0);
    const goesBack = all.some((other) => other <= here);
    if (goesBack) backEdges++;
    const watch = cycleOf[id] >= 0 && signal.drivers.length > 0 ? `suspects.push(${id});` : "";
    const far = all.filter((other) => !isJustAhead(other));
    const wake = `${near ? `m |= ${near};` : ""}${far.length > MOST_INLINE_FAN ? wakeFanOut(signal, far) : marks("d", far)}${marks("e", triggered.get(id) ?? [])}`;
    return `${computations[id]}${watch} if (${result} !== ${slot(signal)}) { ${slot(signal)} = ${result}; ${wake} ${goesBack ? "again = true;" : ""} }`;
  });

  for (const [place, gate] of gates) {
    updates[place] +=
      `if (${readerInto([]).value(gate)}) ${marks("open", [place])} else open[${wordOf(place)}] &= ${~bitOf(place)};`;
  }

  const writer: Writer = {
    ...readerInto([]),
    set: (state, expression) => `n${slot(state)} = ${expression}; ${marks("d", [position[state.id]])}`,
  };
  const edges = actions.map(
    (action, index) =>
      `${action.code(writer)}${action.repeats ? `if (${action.repeats(writer)}) ${marks("e", [index])}` : ""}`,
  );

  const source = `"use strict";
    const { v, w, nv, nw, d, e, open, memories, models, values, suspects } = memory;
    let again = false;
    ${FAN_LOOPS}
    ${sweep("update", "d", updates)}
    ${sweep("edge", "e", edges)}
    function settle() {
      for (let sweeps = 0; sweeps < ${2 * backEdges + 8}; sweeps++) {
        again = false;
        update();
        if (!again) return true;
      }
      return false;
    }
    return { settle, edge };`;
  const start = new Function("memory", "tables", source);
  return { order, cycleOf, position, start: (memory) => start(memory, fans.tables) };
}
