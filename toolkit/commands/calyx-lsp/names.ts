import type { Cell, Prototype } from "../../../compiler/ir/program.js";
import { COMPILER_PRIMITIVES } from "../../../compiler/syntax/load.js";
import type { Mention, MentionKind } from "../../../compiler/syntax/source-index.js";
import type { Source } from "./source.js";
import type { Workspace } from "./workspace.js";

export interface Definition {
  readonly source: Source;
  readonly prototype: Prototype;
}

/** What a name stands for: `prototype` itself, or something that is defined in it. */
export interface Entity extends Definition {
  readonly kind: MentionKind;
  readonly name: string;
  /** The cell through which it was reached. */
  readonly instance?: Cell;
}

export function isSameEntity(a: Entity, b: Entity | undefined): boolean {
  return (
    a.name === b?.name && a.kind === b.kind && a.prototype.name === b.prototype.name && a.source.uri === b.source.uri
  );
}

/** Where an entity is defined. A port that the compiler adds, such as `go`, has no such place. */
export function definingMention({ source, prototype, kind, name }: Entity): Mention | undefined {
  return source.syntax.index.mentions.find(
    (each) => each.isDefinition && each.name === name && each.kind === kind && (each.within ?? name) === prototype.name,
  );
}

/** The tables of a component or primitive in which a name of this kind is looked up. */
export function tablesOf(
  prototype: Prototype,
  kind: MentionKind,
): (ReadonlyMap<string, unknown> | ReadonlySet<string>)[] {
  if (kind === "port") return [prototype.ports];
  if (prototype.kind === "primitive") return kind === "parameter" ? [new Set(prototype.parameters)] : [];
  if (kind === "group") return prototype.fsms ? [prototype.groups, prototype.fsms] : [prototype.groups];
  return kind === "cell" ? [prototype.cells] : [];
}

/** What names mean in the program that starts from one file. It works on broken programs too, which do not link. */
export class Names {
  readonly sources: readonly Source[];
  readonly definitions = new Map<string, Definition>();

  constructor(
    readonly workspace: Workspace,
    readonly root: Source,
  ) {
    this.sources = workspace.withImports(root);
    const implicit = workspace.imported(COMPILER_PRIMITIVES);
    for (const source of implicit ? [...this.sources, implicit] : this.sources)
      for (const prototype of source.syntax.definitions)
        if (!this.definitions.has(prototype.name)) this.definitions.set(prototype.name, { source, prototype });
  }

  /** The component or primitive that ought to define a name. */
  private ownerOf({ within, of }: Mention, source: Source): (Definition & Pick<Entity, "instance">) | undefined {
    const prototype = source.syntax.prototypes.get(within);
    if (!prototype || of === undefined) return prototype && { source, prototype };
    const instance = prototype.kind === "component" ? prototype.cells.get(of) : undefined;
    const definition = instance && this.definitions.get(instance.prototype);
    return definition && { ...definition, instance };
  }

  resolve(mention: Mention, source = this.root): Entity | undefined {
    const { kind, name } = mention;
    if (kind === "prototype") {
      const prototype = source.syntax.prototypes.get(name);
      const definition = prototype ? { source, prototype } : this.definitions.get(name);
      return definition && { ...definition, kind, name };
    }
    const owner = this.ownerOf(mention, source);
    return owner && tablesOf(owner.prototype, kind).some((table) => table.has(name))
      ? { ...owner, kind, name }
      : undefined;
  }

  /** The names that could stand in the place of a mention in the root file. */
  alternatives(mention: Mention): string[] {
    if (mention.kind === "prototype") return [...this.definitions.keys()];
    const owner = this.ownerOf(mention, this.root);
    return owner ? tablesOf(owner.prototype, mention.kind).flatMap((table) => [...table.keys()]) : [];
  }
}
