import { type Atom, cellPort, literal } from "./atoms.js";
import type { Draft } from "./draft.js";

/** The Rust compiler reads no wider literal, so a pass writes none into a program that had none. */
export const WIDEST_PORTABLE_LITERAL = 64;

/** Zero as a literal, or as the output of a constant cell where a literal would be too wide. */
export function zeroOf(draft: Draft, width: number): Atom {
  if (width <= WIDEST_PORTABLE_LITERAL) return literal(width, 0);
  return cellPort(draft.addLibraryCell("zero", "constant", width, 0), "out");
}
