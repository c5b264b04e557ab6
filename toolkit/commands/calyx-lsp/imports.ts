/** What a file could import, and the edit that does so. */
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { TextEdit } from "vscode-languageserver";
import { bundledFiles } from "../../../compiler/syntax/load.js";
import type { Definition, Names } from "./names.js";
import type { Source } from "./source.js";

export interface Importable extends Definition {
  readonly path: string;
}

/** The definitions of the standard library that the program lacks. */
export function libraryDefinitions({ workspace, root, definitions }: Names): Importable[] {
  return bundledFiles(workspace.host).flatMap((path) => {
    const source = workspace.imported(path, root);
    const lacking = source?.syntax.definitions.filter(({ name }) => !definitions.has(name)) ?? [];
    return source ? lacking.map((prototype) => ({ path, source, prototype })) : [];
  });
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).map((entry) => entry.name + (entry.isDirectory() ? "/" : ""));
  } catch {
    return [];
  }
}

/** The paths that may follow what has been typed: the library's files, and the Calyx files and folders in its folder. */
export function importPaths({ workspace, root }: Names, typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf("/") + 1);
  const nearby = [dirname(root.path), ...workspace.libraries].flatMap((base) =>
    entriesOf(workspace.host.resolve(base, folder))
      .filter((name) => /^[^.].*(?:\.futil|\/)$/.test(name) && join(base, folder, name) !== root.path)
      .map((name) => folder + name),
  );
  return [...new Set([...bundledFiles(workspace.host).filter((path) => path.startsWith(folder)), ...nearby])];
}

/** Puts an import before the first that the file has, or else at its top. */
export function addImport(source: Source, path: string): TextEdit {
  const start = source.syntax.imports[0]?.span.start ?? (source.text.startsWith("\ufeff") ? 1 : 0);
  return { range: source.range({ start, end: start }), newText: `import "${path}";${source.lineEnd}` };
}
