/**
 * Writes JavaScript statements for a netlist, which an engine runs. Signals are ordered once; each has a dirty bit, which is set when something that
 * it reads has changed. So the cost of a cycle follows from what happens in it, and not from the size of the design.
 */

import { type Ordering, orderByDependencies } from "../../../compiler/analysis/dependency-order.js";
import { append } from "../../../compiler/ir/collections.js";
import { bitOf, type Statements, wordOf } from "./engine/engine.js";
import { FanTables, gateOf, MOST_INLINE_FAN } from "./fan-tables.js";
import { fitBig, fitNarrow, type Netlist, type Reader, type Signal, type Writer } from "./netlist.js";
import { resolve, resolveAliases } from "./simplify.js";

export interface Generated extends Ordering, Statements {
  /** Each signal's place in the order. */
  readonly position: Int32Array;
  readonly tables: readonly Int32Array[];
  /** How many signals are read by one that is no later in the order. With none, one sweep settles a cycle. */
  readonly backEdges: number;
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
    return `${computations[id]}${watch} if (${result} !== ${slot(signal)}) { ${slot(signal)} = ${result}; ${wake} ${goesBack ? "again[0] = 1;" : ""} }`;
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

  return { order, cycleOf, position, updates, edges, tables: fans.tables, backEdges };
}
