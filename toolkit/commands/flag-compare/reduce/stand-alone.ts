/** A reduced program is one file that can be moved anywhere: it imports the library and nothing else. */
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import { mapValues } from "../../../../compiler/ir/collections.js";
import { printProgram } from "../../../../compiler/ir/print.js";
import type { Program, Prototype } from "../../../../compiler/ir/program.js";

const CORE = "primitives/core.futil";
const COMPILE = "primitives/compile.futil";
const SYNC = "primitives/sync.futil";

function libraryFileOf({ isImported, span }: Prototype): string | undefined {
  const name = span?.file.name.replaceAll("\\", "/") ?? "";
  return isImported ? /.*(?:^|\/)(primitives\/.+)$/.exec(name)?.[1] : undefined;
}

/** Makes what the program imports from the user's own files a part of it, to be reduced with the rest. */
export function absorbImports(program: Program): Program {
  const own = <T extends Prototype>(each: T): T => (libraryFileOf(each) ? each : { ...each, isImported: false });
  return { ...program, components: mapValues(program.components, own), primitives: mapValues(program.primitives, own) };
}

/** Imports only the library files that the program's definitions come from. */
export function printStandAlone(program: Program): string {
  const files = [...program.primitives.values(), ...program.components.values()].flatMap(
    (each) => libraryFileOf(each) ?? [],
  );
  // Other compilers lower with primitives that they expect the program to have imported.
  const base = program.imports.filter((path) => path === CORE || path === COMPILE).slice(0, 1);
  const print = (more: readonly string[]): string => {
    const imports = [...new Set([...base, ...[...files, ...more].filter((file) => file !== COMPILE).sort()])];
    return printProgram({ ...program, imports, metadata: undefined, sourceInfo: undefined }, "file");
  };
  const text = print([]);
  return program.imports.includes(SYNC) && text.includes(`@${Attribute.sync}`) ? print([SYNC]) : text;
}
