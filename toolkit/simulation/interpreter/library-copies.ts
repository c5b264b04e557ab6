import { type Diagnostic, warning } from "../../../compiler/diagnostics/diagnostic.js";
import { mapValues } from "../../../compiler/ir/collections.js";
import type { Program } from "../../../compiler/ir/program.js";

/** `program` with each copy of a library primitive taken for the original, unless a plugin has given it a model. */
export function trustLibraryCopies(program: Program, onWarning?: (warning: Diagnostic) => void): Program {
  const copy = [...program.components.values()]
    .flatMap(({ cells }) => Array.from(cells.values(), (cell) => program.primitives.get(cell.prototype)))
    .find((primitive) => primitive?.copyOf && !primitive.entry);
  if (!copy) return program;
  const message = `${copy.name} is from a copy of the library, which the interpreter takes to behave as the bundled one`;
  onWarning?.(warning(message, copy.span, { help: "if it does, give -l the folder that holds this primitives/" }));
  const primitives = mapValues(program.primitives, (each) => ({ ...each, entry: each.entry ?? each.copyOf }));
  return { ...program, primitives };
}
