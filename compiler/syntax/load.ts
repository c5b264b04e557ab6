import { CompileError, type Diagnostic, fail, type SourceFile, type Span } from "../diagnostics/diagnostic.js";
import { nearestName } from "../diagnostics/nearest-name.js";
import type { Host } from "../host.js";
import { byName, memoized } from "../ir/collections.js";
import type { PrimitiveModel } from "../ir/primitive-model.js";
import { type LibraryEntry, libraryEntryFor } from "../ir/primitive-table.js";
import { type Primitive, type Program, type Prototype, prototypeNamed } from "../ir/program.js";
import { LIMITS } from "../limits.js";
import { attachModels } from "./attach-models.js";
import { Damage } from "./damage.js";
import { link } from "./link.js";
import { definedTwice } from "./parse-component.js";
import { type ParsedFile, parseFile } from "./parse-file.js";
import { type LibraryFiles, recognise, verilogFilesOf } from "./recognise-library.js";

export interface LoadOptions {
  readonly host: Host;
  /** The folder that relative paths start from, the source's name included. */
  readonly cwd: string;
  /** Folders that hold `primitives/`, searched before the bundled library. */
  readonly libraries?: readonly string[];
  /** Models for the program's own primitives, as a plugin exports them. */
  readonly primitives?: readonly PrimitiveModel[];
  readonly importCache?: ImportCache;
}

/** Imported files as they were last parsed, by path. An entry serves only while the file's text is the same. */
export type ImportCache = Map<string, { readonly file: SourceFile; readonly parsed: ParsedFile }>;

/** Enough for the library, and few enough that a long run stays small. */
const MOST_CACHED_IMPORTS = 64;

export interface LoadedProgram {
  /** Usable only if `diagnostics` holds no error. */
  readonly program: Program;
  readonly diagnostics: readonly Diagnostic[];
}

/** The primitives that lowering builds with. Every program has them, imported or not. */
export const COMPILER_PRIMITIVES = libraryEntryFor("register").file;

export function bundledFiles(host: Host): string[] {
  return host
    .list(host.resolve(host.libraryRoot(), "primitives"))
    .filter((name) => name.endsWith(".futil"))
    .map((name) => `primitives/${name}`);
}

/** The file of the bundled library that defines a name. */
function libraryFileDefining(name: string, host: Host): string | undefined {
  const declaration = new RegExp(`(primitive|component) ${name}[<[(]`);
  return bundledFiles(host).find((file) => declaration.test(host.read(host.resolve(host.libraryRoot(), file)).text));
}

/** Advice for a cell whose primitive is in the bundled library but was not imported. */
function importAdvice(name: string, host: Host): string | undefined {
  const path = libraryFileDefining(name, host);
  return path && `add import "${path}";`;
}

/** The path that an import means: the first that exists, from these folders. */
export function findImport(wanted: string, folders: readonly string[], host: Host): string | undefined {
  return folders.map((folder) => host.resolve(folder, wanted)).find((each) => host.realPath(each));
}

class Importer implements LibraryFiles {
  readonly definitions = new Map<string, Prototype>();
  diagnostics: readonly Diagnostic[] = [];
  readonly damage = new Damage();
  /** Whether a file could not be found or read. Its names are then missing, and would all be reported. */
  private isIncomplete = false;
  private readonly seen = new Set<string>();
  private readonly host: Host;
  private readonly roots: readonly string[];
  /** What each imported file defines, by its real path. */
  private readonly defined = new Map<string, readonly Prototype[]>();
  private readonly libraryFiles = new Map<string, string[]>();

  constructor(private readonly options: LoadOptions) {
    const { host, cwd, libraries = [] } = options;
    this.host = host;
    this.roots = [...libraries.map((folder) => host.resolve(cwd, folder)), host.libraryRoot()];
  }

  /** Takes in a file's imports, and then its own definitions. */
  add(file: SourceFile, path: string, depth: number, yields: boolean): ParsedFile {
    const real = this.host.realPath(path);
    if (real) this.seen.add(real);
    const parsed = depth > 0 ? this.parseImport(file, path) : this.parse(file, path, false);
    if (real && depth > 0) this.defined.set(real, parsed.definitions);
    this.damage.include(parsed.damage);
    const clashes: Diagnostic[] = [];
    for (const { path: wanted, span } of parsed.imports) {
      try {
        this.import(wanted, [this.host.resolve(path, "..")], depth + 1, yields, span);
      } catch (problem) {
        if (!(problem instanceof CompileError)) throw problem;
        this.diagnostics = this.diagnostics.concat(problem.diagnostics);
        this.isIncomplete = true;
      }
    }
    for (const definition of parsed.definitions) {
      const earlier = this.definitions.get(definition.name);
      if (!earlier) this.definitions.set(definition.name, definition);
      else if (!yields) clashes.push(definedTwice(definition, earlier));
    }
    this.diagnostics = this.diagnostics.concat(parsed.diagnostics, clashes);
    return parsed;
  }

  private parse(file: SourceFile, path: string, isImported: boolean): ParsedFile {
    const folder = this.host.resolve(path, "..");
    return parseFile(file, { isImported, locate: (extern) => this.host.resolve(folder, extern) });
  }

  private parseImport(file: SourceFile, path: string): ParsedFile {
    const cache = this.options.importCache;
    const known = cache?.get(path);
    if (known?.file.name === file.name && known.file.text === file.text) return known.parsed;
    const parsed = this.parse(file, path, true);
    if (cache && cache.size >= MOST_CACHED_IMPORTS) cache.clear();
    cache?.set(path, { file, parsed });
    return parsed;
  }

  /** The real paths of a file under each library folder that has it. The bundled one is last. */
  private inLibraries(file: string): string[] {
    return memoized(this.libraryFiles, file, () =>
      this.roots.flatMap((root) => this.host.realPath(this.host.resolve(root, file)) ?? []),
    );
  }

  original({ name, file }: LibraryEntry): Primitive | undefined {
    const path = this.inLibraries(file).at(-1) ?? file;
    const definitions = memoized(this.defined, path, () => this.parseImport(this.host.read(path), path).definitions);
    return definitions.find((each): each is Primitive => each.name === name && each.kind === "primitive");
  }

  isDeclaredIn(primitive: Primitive, { file }: LibraryEntry): boolean {
    return this.inLibraries(file).some((path) => this.defined.get(path)?.includes(primitive));
  }

  isInCopyOf({ span }: Primitive, { file }: LibraryEntry): boolean {
    return span !== undefined && this.host.resolve(this.options.cwd, span.file.name).endsWith(`/${file}`);
  }

  isVerilogOf(path: string, entry: LibraryEntry): boolean {
    if (!this.host.realPath(path)) return false;
    const { text } = this.host.read(path);
    return verilogFilesOf(entry)
      .flatMap((file) => this.inLibraries(file))
      .some((each) => this.host.read(each).text === text);
  }

  /** The definitions so far, each primitive with its entry if it has one. */
  collect(): Pick<Program, "primitives" | "components"> {
    const definitions = [...this.definitions.values()];
    return {
      primitives: byName(definitions.filter((each) => each.kind === "primitive").map((each) => recognise(each, this))),
      components: byName(definitions.filter((each) => each.kind === "component")),
    };
  }

  requireComplete(): void {
    if (this.isIncomplete || this.damage.hidesImport) throw new CompileError(this.diagnostics);
  }

  /** With `yields`, a name that is already defined keeps its definition, where it would otherwise be an error. */
  import(wanted: string, nearby: readonly string[], depth: number, yields: boolean, span?: Span): void {
    if (depth > LIMITS.hierarchyDepth) fail(`imports nest more than ${LIMITS.hierarchyDepth} levels deep`, span);
    const { host } = this;
    const path = findImport(wanted, [...nearby, ...this.roots], host);
    if (path === undefined) {
      const nearest = nearestName(wanted, bundledFiles(host));
      const help = nearest
        ? `did you mean ${nearest}?`
        : "imports are looked for beside the importing file, then under each -l folder";
      fail(`cannot find ${wanted}`, span, { help });
    }
    if (this.seen.has(host.realPath(path) ?? path)) return;
    const here = host.resolve(this.options.cwd, ".").replace(/\/?$/, "/");
    const name = path.startsWith(here) ? path.slice(here.length) : path;
    this.add(host.read(path, name, span), path, depth, yields);
  }
}

/** Parses `source` and all that it imports, and checks its names and widths. Throws only where it cannot read on. */
export function loadProgram(source: SourceFile, options: LoadOptions): LoadedProgram {
  const importer = new Importer(options);
  const { imports, metadata, sourceInfo } = importer.add(
    source,
    options.host.resolve(options.cwd, source.name),
    0,
    false,
  );
  importer.import(COMPILER_PRIMITIVES, [], 1, true);
  importer.requireComplete();
  const definitions = importer.collect();
  const program = { imports: imports.map(({ path }) => path), ...definitions, metadata, sourceInfo };
  return link(
    attachModels(program, options.primitives),
    (name) => importAdvice(name, options.host),
    importer.diagnostics,
    importer.damage,
  );
}

/** What a file in `cwd` would get from importing these paths. The components are not yet linked. */
export function loadImports(
  paths: readonly string[],
  options: LoadOptions,
  span?: Span,
): Pick<Program, "primitives" | "components"> {
  const importer = new Importer(options);
  for (const path of paths) importer.import(path, [options.cwd], 1, false, span);
  importer.import(COMPILER_PRIMITIVES, [], 1, true);
  const errors = importer.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new CompileError(errors);
  return importer.collect();
}

/** `program` with the primitives of one more library file, for a pass that builds with them. */
export function withLibrary(program: Program, path: string, options: LoadOptions): Program {
  const importer = new Importer(options);
  importer.import(path, [], 1, true);
  importer.requireComplete();
  if (importer.damage.isPresent) throw new CompileError(importer.diagnostics);
  const added = [...importer.collect().primitives].filter(([name]) => !prototypeNamed(program, name));
  if (added.length === 0) return program;
  return { ...program, imports: [...program.imports, path], primitives: new Map([...program.primitives, ...added]) };
}

export function bundledPrimitive(entry: LibraryEntry, options: LoadOptions): Primitive {
  return new Importer(options).original(entry) ?? fail(`the bundled library lacks ${entry.name}`);
}
