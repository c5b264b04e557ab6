/** How the bits of a signal divide into elements and fields. */
import { derived } from "../../../compiler/ir/collections.js";
import type { Outline } from "../../simulation/simulators/verilog-text/outline.js";
import { Cursor } from "../../simulation/simulators/verilog-text/tokens.js";
import { type Constants, evaluate, NotUnderstood, notUnderstood, readValue } from "./constant-expression.js";
import { Declarations, type Expression, type Reference, readType, type TypeSyntax } from "./declarations.js";

/** Something within a signal, from the bit `offset` up. */
export interface Part {
  readonly offset: number;
  readonly type: PackedType;
}

/** A vector, whose rightmost element has the lowest bits. A struct is a vector of its bits too. */
export interface PackedType {
  readonly width: number;
  readonly left: number;
  readonly right: number;
  /** Undefined if the elements are single bits. */
  readonly element?: PackedType;
  readonly fields?: ReadonlyMap<string, Part>;
}

export function vectorType(width: number): PackedType {
  return { width, left: width - 1, right: 0 };
}

/** Definitions nested deeper than this are taken for a circle. */
const MOST_DEPTH = 64;

const declarationsIn = derived((_: Outline) => new Map<string | undefined, Declarations>());

/** Those of a module or a package, or with no name those outside any. */
export function declarationsOf(outline: Outline, name?: string): Declarations {
  const known = declarationsIn(outline);
  const body = name === undefined ? outline.outside : (outline.units.get(name)?.body ?? "");
  const declarations = known.get(name) ?? new Declarations(body, outline);
  known.set(name, declarations);
  return declarations;
}

/** The names as one module or package sees them. */
class Namespace implements Constants {
  constructor(
    private readonly outline: Outline,
    private readonly unit: string | undefined,
    /** The value that a parameter has in the instance at hand. */
    private readonly parameter: (name: string) => bigint | undefined = () => undefined,
    private readonly depth = 0,
  ) {}

  value(reference: Reference): bigint {
    const given = reference.package === undefined ? this.parameter(reference.name) : undefined;
    return given ?? evaluate(...this.find(reference, ({ constants }) => constants));
  }

  bits(type: Expression): number {
    return this.resolve(readType(new Cursor(type), true)).width;
  }

  resolve({ base, ranges }: TypeSyntax): PackedType {
    return ranges.reduceRight((element: PackedType, range) => {
      const cursor = new Cursor(range);
      const left = Number(readValue(cursor, this));
      const right = cursor.accept(":") ? Number(readValue(cursor, this)) : notUnderstood();
      const isBit = element.width === 1 && !element.fields;
      return { width: (Math.abs(left - right) + 1) * element.width, left, right, element: isBit ? undefined : element };
    }, this.resolveBase(base));
  }

  private resolveBase(base: TypeSyntax["base"]): PackedType {
    if (base.kind === "bits") return vectorType(base.width);
    if (base.kind === "enum") return this.resolve(base.type);
    if (base.kind === "named") {
      const [syntax, home] = this.find(base, ({ types }) => types);
      return home.resolve(syntax);
    }
    const types = base.fields.map(([, syntax]) => this.resolve(syntax));
    const isUnion = base.kind === "union";
    const total = types.reduce((sum, { width }) => (isUnion ? Math.max(sum, width) : sum + width), 0);
    let offset = total;
    const fields = types.map((type, index): [string, Part] => {
      offset = isUnion ? 0 : offset - type.width;
      return [base.fields[index][0], { offset, type }];
    });
    return { ...vectorType(total), fields: new Map(fields) };
  }

  private find<Found>(
    reference: Reference,
    table: (declarations: Declarations) => Map<string, Found>,
  ): [Found, Namespace] {
    const { outline, unit, depth } = this;
    const packages = [...outline.units.values()].filter(({ kind }) => kind === "package").map(({ name }) => name);
    const body = outline.units.get(unit ?? "")?.body ?? "";
    const named = packages.filter((name) => body.includes(`${name}::`));
    for (const home of reference.package ? [reference.package] : [unit, ...named, undefined, ...packages]) {
      const found = table(declarationsOf(outline, home)).get(reference.name);
      if (found && depth < MOST_DEPTH)
        return [found, new Namespace(outline, home, home === unit ? this.parameter : undefined, depth + 1)];
    }
    return notUnderstood();
  }
}

/**
 * The type of the signal at `path`, or of its words if it is an array. `parameter` looks a name up in the scope with the
 * first `depth` steps of the path. Undefined unless the source gives a type of the `width` that the simulator found.
 */
export function packedType(
  outline: Outline,
  path: readonly string[],
  width: number,
  parameter: (depth: number, name: string) => bigint | undefined,
): PackedType | undefined {
  let [module, depths] = [path[0], [1]];
  for (let depth = 2; depth < path.length; depth++) {
    const inner = declarationsOf(outline, module).instances.get(path[depth - 1].replace(/\[-?\d+\]$/, ""));
    [module, depths] = inner === undefined ? [module, [depth, ...depths]] : [inner, [depth]];
  }
  const names = new Namespace(outline, module, (name) =>
    depths.map((depth) => parameter(depth, name)).find((value) => value !== undefined),
  );
  return typesOf(outline, module, path[path.length - 1], names).find((type) => type.width === width);
}

/** The width that the source gives a signal of `module`, whose parameters have their defaults or else these values. */
export function declaredWidth(
  outline: Outline,
  module: string,
  name: string,
  parameter: (name: string) => bigint | undefined,
): number | undefined {
  return typesOf(outline, module, name, new Namespace(outline, module, parameter))[0]?.width;
}

/** Of each declaration of a signal that can be understood. */
function typesOf(outline: Outline, module: string, name: string, names: Namespace): PackedType[] {
  return (declarationsOf(outline, module).signals.get(name) ?? []).flatMap((syntax) => {
    try {
      return [names.resolve(syntax)];
    } catch (problem) {
      if (problem instanceof NotUnderstood) return [];
      throw problem;
    }
  });
}
