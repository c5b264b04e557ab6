/** Gives the library cells that a pass has added their definitions. */
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute } from "../ir/attributes.js";
import { lookUp, mapValues } from "../ir/collections.js";
import { LIBRARY, type LibraryEntry } from "../ir/primitive-table.js";
import { type Cell, type Primitive, type Program, prototypeNamed } from "../ir/program.js";
import { update } from "../ir/rewrite.js";
import { bundledPrimitive, COMPILER_PRIMITIVES, type LoadOptions, withLibrary } from "./load.js";

function isLibrarys(program: Program, name: string): boolean {
  return program.primitives.get(name)?.entry?.operation !== undefined;
}

/** The bundled primitive under a free name, with its Verilog inline so that the module takes that name too. */
function renamedCopy(program: Program, entry: LibraryEntry, options: LoadOptions): Primitive {
  const earlier = [...program.primitives.values()].find((each) => each.entry === entry);
  if (earlier) return earlier;
  const original = bundledPrimitive(entry, options);
  const file = original.verilog.kind === "extern" ? options.host.read(original.verilog.path).text : "";
  const body = new RegExp(String.raw`^module ${entry.name}\b[^;]*;(.*?)^endmodule`, "ms").exec(file)?.[1].trim() ?? "";
  let number = 0;
  while (prototypeNamed(program, `${entry.name}_${number}`)) number++;
  const name = `${entry.name}_${number}`;
  return withAttribute(
    { ...original, name, isImported: false, verilog: { kind: Attribute.inline, body }, entry },
    Attribute.library,
  );
}

/** Imports the files that define them. Where the program has taken a name in such a file, the cells get a copy. */
export function supplyLibraryCells(before: Program, after: Program, options: LoadOptions): Program {
  const missing = new Set<string>();
  after.components.forEach(({ name, cells }) => {
    if (cells === before.components.get(name)?.cells) return;
    cells.forEach(({ wantsLibrary, prototype }) => {
      if (wantsLibrary && !isLibrarys(after, prototype)) missing.add(prototype);
    });
  });
  let program = after;
  for (const wanted of missing) {
    if (isLibrarys(program, wanted)) continue;
    const entry = lookUp(LIBRARY, wanted);
    // With the import in it, the printed program would define a name twice.
    const isTaken = ({ name, file }: LibraryEntry): boolean =>
      prototypeNamed(program, name) !== undefined &&
      (file === entry.file || (file === COMPILER_PRIMITIVES && !isLibrarys(program, name)));
    const imported = [...LIBRARY.values()].some(isTaken) ? program : withLibrary(program, entry.file, options);
    if (isLibrarys(imported, wanted)) {
      program = imported;
      continue;
    }
    const copy = renamedCopy(program, entry, options);
    const redirected = (cell: Cell): Cell =>
      cell.wantsLibrary && cell.prototype === wanted ? { ...cell, prototype: copy.name } : cell;
    program = {
      ...program,
      primitives: new Map(program.primitives).set(copy.name, copy),
      components: mapValues(program.components, (each) => update(each, { cells: mapValues(each.cells, redirected) })),
    };
  }
  return program;
}
