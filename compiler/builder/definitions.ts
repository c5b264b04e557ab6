/** The files that a program imports, and the names that they and its own components take. */
import { CompileError } from "../diagnostics/diagnostic.js";
import { type Program, type Prototype, prototypeNamed } from "../ir/program.js";
import { type LoadOptions, loadImports } from "../syntax/load.js";
import type { ImportedType } from "./cell-type.js";
import { locatedError, type Site } from "./site.js";

export class Definitions {
  /** The imports so far, as a program of their own. */
  imported: Program;
  private readonly own = new Set<string>();
  private readonly options: LoadOptions;

  constructor(options: LoadOptions) {
    this.options = { importCache: new Map(), ...options };
    this.imported = { imports: [], ...loadImports([], this.options) };
  }

  import(path: string, site: Site): void {
    if (this.imported.imports.includes(path)) return;
    if (typeof path !== "string" || /["\r\n]/.test(path)) site.expected("a path with no quote or line break", path);
    const imports = [...this.imported.imports, path];
    let imported: Program;
    try {
      imported = { imports, ...loadImports(imports, this.options, site.span) };
    } catch (problem) {
      throw problem instanceof CompileError ? locatedError(problem.diagnostics) : problem;
    }
    const clash = [...this.own].find((name) => prototypeNamed(imported, name));
    if (clash) site.refuse(`this needs ${path}, which also defines ${clash}`, `rename your component ${clash}`);
    this.imported = imported;
  }

  prototypeOf({ name, file }: ImportedType, site: Site): Prototype {
    this.import(file, site);
    return prototypeNamed(this.imported, name) ?? site.refuse(`${file} does not define ${name}`);
  }

  claim(name: string, site: Site): void {
    if (this.own.has(site.name(name)) || prototypeNamed(this.imported, name))
      site.refuse(`${name} is defined twice`, "give this component another name");
    this.own.add(name);
  }
}
