/**
 * A register that thousands of groups share has as large a fan-in and fan-out. Written out, the code for them would be
 * too large for the JIT, so they go in tables that two small loops run through.
 */
import type { Signal } from "./netlist.js";
import { resolve } from "./simplify.js";

/** A larger fan-in or fan-out than this goes in a table. */
export const MOST_INLINE_FAN = 64;

export const FAN_LOOPS = `function wake(rows) {
    for (let i = 0; i < rows.length; i += 3) d[rows[i]] |= rows[i + 1] | (rows[i + 2] & open[rows[i]]);
  }
  function select(pairs, port) {
    let source = -1, conflict = false;
    for (let i = 0; i < pairs.length; i += 2) {
      if (!v[pairs[i]]) continue;
      conflict ||= source >= 0 && source !== pairs[i + 1];
      source = pairs[i + 1];
    }
    if (conflict) suspects.push(port);
    return source < 0 ? 0 : v[source];
  }`;

/** The signal without which `signal` is zero. */
export function gateOf(signal: Signal): Signal | undefined {
  const gate = signal.formula ? signal.gate : signal.drivers.length === 1 ? signal.drivers[0].when : undefined;
  return gate && resolve(gate);
}

/** One reader in a signal's fan-out, by its place among the dirty bits. */
export interface FanOutEntry {
  readonly word: number;
  readonly bit: number;
  readonly isGated: boolean;
}

export class FanTables {
  /** Generated code reaches these as `tables[i]`. */
  readonly tables: Int32Array[] = [];

  private add(numbers: readonly number[]): string {
    return `tables[${this.tables.push(Int32Array.from(numbers)) - 1}]`;
  }

  /** An expression for the value of a port, if its fan-in is large and all its sources are plain numbers that fit it. */
  selection(port: Signal): string | undefined {
    if (port.isWide || port.drivers.length <= MOST_INLINE_FAN) return undefined;
    const pairs = port.drivers.map(({ when, source }) => [resolve(when), resolve(source)]);
    if (pairs.some(([when, source]) => when.isWide || source.width > port.width)) return undefined;
    return `select(${this.add(pairs.flat().map(({ id }) => id))},${port.id})`;
  }

  /** A statement that sets the dirty bits of a large fan-out. */
  wakeUp(readers: readonly FanOutEntry[]): string {
    const rows = new Map<number, number[]>();
    for (const { word, bit, isGated } of readers) {
      const row = rows.get(word) ?? [word, 0, 0];
      row[isGated ? 2 : 1] |= bit;
      rows.set(word, row);
    }
    return `wake(${this.add([...rows.values()].flat())});`;
  }
}
