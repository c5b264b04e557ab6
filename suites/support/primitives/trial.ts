import { declarationOf, type Port } from "./declarations.js";

export interface Cycle {
  /** Inputs left out are 0, and "x" drives a port with unknown bits. */
  readonly inputs: Readonly<Record<string, bigint | "x">>;
  /** Outputs just before the edge that ends the cycle, wrapped to their widths. Those left out may be anything. */
  readonly outputs: Readonly<Record<string, bigint | "x" | undefined>>;
}

/** One instance of a primitive, and what it must do cycle by cycle. */
export interface Trial {
  readonly primitive: string;
  /** A bigint is passed as a sized literal, as the back end passes VALUE. */
  readonly parameters: readonly (number | bigint)[];
  readonly cycles: readonly Cycle[];
  /** Words to load into a memory before the first cycle. */
  readonly contents?: readonly bigint[];
}

export const RESET: Cycle = { inputs: { reset: 1n }, outputs: {} };

export function widthOf(trial: Trial, port: Port): number {
  const position = declarationOf(trial.primitive).parameters.indexOf(port.width);
  return Number(position < 0 ? port.width : trial.parameters[position]);
}
