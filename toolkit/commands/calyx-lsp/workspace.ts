import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isCompileError } from "../../../compiler/diagnostics/diagnostic.js";
import { findImport } from "../../../compiler/syntax/load.js";
import { Source } from "./source.js";
import { fileKey, unsavedHost } from "./unsaved-host.js";

/** Few enough that a search of a large project does not keep all of it in memory. */
const MOST_CACHED_FILES = 300;

/** The path of a `file:` address; undefined for any other. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The files that the editor has open, and behind them those on disk. */
export class Workspace {
  /** The editor's project folders, which are searched for uses of a name. */
  folders: readonly string[] = [];
  libraries: readonly string[] = [];
  /** The open files, by their addresses. */
  readonly open = new Map<string, Source>();
  readonly host = unsavedHost((key) => this.openByKey.get(key)?.text);
  private readonly openByKey = new Map<string, Source>();
  private readonly saved = new Map<string, { readonly stamp: string; readonly source: Source }>();

  constructor(private readonly cwd: string) {}

  /** The folder that relative paths in the settings start from. */
  get root(): string {
    return this.folders[0] ?? this.cwd;
  }

  /** The folders in which an import is looked for, after that of the importing file. */
  get importRoots(): string[] {
    return [...this.libraries, this.host.libraryRoot()];
  }

  /** A buffer that is no file, such as a new one, is taken to be in the root folder. */
  setText(uri: string, text: string): void {
    const previous = this.open.get(uri);
    this.close(uri);
    const source = new Source(uri, pathOf(uri) ?? join(this.root, encodeURIComponent(uri)), text, previous);
    this.open.set(uri, source);
    this.openByKey.set(fileKey(source.path), source);
  }

  close(uri: string): void {
    this.open.delete(uri);
    for (const [key, source] of this.openByKey) if (source.uri === uri) this.openByKey.delete(key);
  }

  unsavedTexts(): Map<string, string> {
    return new Map(Array.from(this.openByKey, ([key, { text }]) => [key, text]));
  }

  /** Undefined if the file cannot be read. */
  sourceAt(path: string): Source | undefined {
    const key = fileKey(path);
    const open = this.openByKey.get(key);
    if (open || !this.host.realPath(path)) return open;
    const { mtimeMs, size } = statSync(key);
    const stamp = `${mtimeMs} ${size}`;
    const known = this.saved.get(key);
    if (known?.stamp === stamp) return known.source;
    try {
      const source = new Source(pathToFileURL(path).href, path, this.host.read(path).text);
      if (this.saved.size >= MOST_CACHED_FILES) this.saved.clear();
      this.saved.set(key, { stamp, source });
      return source;
    } catch (problem) {
      if (isCompileError(problem)) return undefined;
      throw problem;
    }
  }

  /** The file that an import means, in the file `from` or else in the libraries alone. */
  imported(wanted: string, from?: Source): Source | undefined {
    const path = findImport(wanted, [...(from ? [dirname(from.path)] : []), ...this.importRoots], this.host);
    return path === undefined ? undefined : this.sourceAt(path);
  }

  /** A file and all that it imports, however indirectly. */
  withImports(root: Source): Source[] {
    const found = new Map([[root.uri, root]]);
    for (const source of found.values()) {
      for (const { path } of source.syntax.imports) {
        const imported = this.imported(path, source);
        if (imported && !found.has(imported.uri)) found.set(imported.uri, imported);
      }
    }
    return [...found.values()];
  }

  /** The open files, the Calyx files of the project folders, and those beside `near`. */
  async projectSources(near: Source): Promise<Source[]> {
    const { default: glob } = await import("fast-glob");
    const options = { absolute: true, ignore: ["**/node_modules"], followSymbolicLinks: false, suppressErrors: true };
    const found = await Promise.all([
      ...this.folders.map((cwd) => glob("**/*.futil", { ...options, cwd })),
      glob("*.futil", { ...options, cwd: dirname(near.path) }),
    ]);
    const sources = [...this.open.values(), ...found.flat().flatMap((path) => this.sourceAt(path) ?? [])];
    return [...new Map(sources.map((source) => [source.uri, source])).values()];
  }

  isInLibrary({ path }: Source): boolean {
    return this.importRoots.some((root) => fileKey(path).startsWith(join(fileKey(root), "primitives", "/")));
  }
}
