/** Copies of a run's whole state. They know nothing of any primitive, only the three places where state may be kept. */
import type { Memory } from "./engine/engine.js";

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

function tablesOf({ v, w, nv, nw, d, e, open, memories }: Memory): Table[] {
  return [v, w, nv, nw, d, e, open, ...memories];
}

/** `memory` is asked again on the way back, since the run may have moved to another engine by then. */
export function takeSnapshot(memory: () => Memory, kept: readonly object[], clock: { cycle: number }): Snapshot {
  const { suspects } = memory();
  const tables = tablesOf(memory());
  const copies = tables.map((table) => table.slice());
  const fields = kept.map((state) => ({ ...state }));
  const suspected = [...suspects];
  const { cycle } = clock;
  const sizeOf = (table: Table): number => (Array.isArray(table) ? table.length * BYTES_IN_A_SLOT : table.byteLength);
  return {
    cycle,
    bytes: tables.reduce((sum, table) => sum + sizeOf(table), (tables.length + kept.length) * BYTES_IN_AN_OBJECT),
    restore() {
      for (const [index, table] of tablesOf(memory()).entries()) overwrite(table, copies[index]);
      for (const [index, state] of kept.entries()) Object.assign(state, fields[index]);
      suspects.length = 0;
      for (const suspect of suspected) suspects.push(suspect);
      clock.cycle = cycle;
    },
  };
}
