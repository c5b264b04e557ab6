/** Copies of a run's whole state. They know nothing of any primitive, only the three places where state may be kept. */
import type { Memory } from "./generate.js";

export interface Snapshot {
  readonly cycle: number;
  /** About how much memory it takes. */
  readonly bytes: number;
  restore(): void;
}

type Table = Uint32Array | Int32Array | bigint[];

/** A pointer, and a share of the number that it may keep alive. */
const BYTES_IN_A_SLOT = 16;
const BYTES_IN_AN_OBJECT = 100;

function overwrite(table: Table, saved: Table): void {
  if (Array.isArray(table)) for (let index = 0; index < table.length; index++) table[index] = saved[index] as bigint;
  else table.set(saved as Uint32Array);
}

export function takeSnapshot(memory: Memory, kept: readonly object[], clock: { cycle: number }): Snapshot {
  const { v, w, nv, nw, d, e, open, memories, suspects } = memory;
  const tables: Table[] = [v, w, nv, nw, d, e, open, ...memories];
  const copies = tables.map((table) => table.slice());
  const fields = kept.map((state) => ({ ...state }));
  const suspected = [...suspects];
  const { cycle } = clock;
  const sizeOf = (table: Table): number => (Array.isArray(table) ? table.length * BYTES_IN_A_SLOT : table.byteLength);
  return {
    cycle,
    bytes: tables.reduce((sum, table) => sum + sizeOf(table), (tables.length + kept.length) * BYTES_IN_AN_OBJECT),
    restore() {
      for (const [index, table] of tables.entries()) overwrite(table, copies[index]);
      for (const [index, state] of kept.entries()) Object.assign(state, fields[index]);
      suspects.length = 0;
      for (const suspect of suspected) suspects.push(suspect);
      clock.cycle = cycle;
    },
  };
}
