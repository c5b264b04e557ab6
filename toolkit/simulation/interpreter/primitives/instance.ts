import type { Cell } from "../../../../compiler/ir/program.js";
import type { Netlist, Signal, Values } from "../netlist.js";

/** One cell of a primitive, for a model to fill in: it gives each output a formula, a state or an alias. */
export interface PrimitiveInstance {
  readonly netlist: Netlist;
  readonly cell: Cell;
  readonly path: string;
  port(name: string): Signal;
  /** Zero for a parameter that the primitive does not have. */
  parameter(name: string): bigint;
}

export type Model = (instance: PrimitiveInstance) => void;

/** Tells the race checker that `outputs` show a stored value, which the input `enable` writes. */
export function markStored(
  { netlist, path, port }: PrimitiveInstance,
  outputs: readonly Signal[],
  enable: string,
): void {
  const storage = { path, enable: port(enable) };
  netlist.storages.push(storage);
  for (const output of outputs) output.storage = storage;
}

/** Runs `edge` when one of the named inputs has changed, and again for as long as it returns true. */
export function onEdge(
  { netlist, port }: PrimitiveInstance,
  sensitivity: readonly string[],
  edge: (values: Values) => boolean,
): void {
  const index = netlist.models.push(edge) - 1;
  netlist.actions.push({
    sensitivity: sensitivity.map(port),
    code: () => "",
    repeats: () => `models[${index}](values)`,
  });
}
