import type { Cell } from "../../../../compiler/ir/program.js";
import { fitBig, type MemoryContents, type Netlist, type Signal, type Values } from "../netlist.js";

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

/** Tells the race checker and the debugger that `outputs` show a stored value, which the input `enable` writes. */
export function markStored(
  { netlist, path, port }: PrimitiveInstance,
  outputs: readonly Signal[],
  enable: string,
  memory?: MemoryContents,
): void {
  const storage = { path, enable: port(enable), outputs, memory };
  netlist.storages.push(storage);
  for (const output of outputs) output.storage = storage;
}

/**
 * Runs `edge` when one of the named inputs has changed, and again for as long as it returns true. What it remembers
 * from one edge to the next must be in state signals or in `netlist.keep`, or it is lost when a run goes backwards.
 */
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

/** Makes `output` follow `operands` within a cycle, by a function in TypeScript. It runs again when `state` changes. */
export function computeOutput(
  { netlist }: PrimitiveInstance,
  output: Signal,
  operands: readonly Signal[],
  compute: (values: Values) => bigint,
  state: readonly Signal[] = [],
): void {
  const result = [0n];
  const table = netlist.memories.push(result) - 1;
  const evaluate = (values: Values): boolean => {
    result[0] = compute(values);
    return true;
  };
  const call = `models[${netlist.models.push(evaluate) - 1}](values)`;
  output.operands = () => operands;
  output.formula = (read) =>
    `(${[...state, ...operands].map((each) => read.value(each))},${call},${fitBig(output, `memories[${table}][0]`)})`;
}
