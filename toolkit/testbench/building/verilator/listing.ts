/** The names in a design, read from the C++ that Verilator writes: its table of public variables, and their types. */
import type { Declaration, DesignScope, Dimension, Member } from "../hierarchy.js";
import { MODEL_CLASS } from "./harness.js";
import type { ModelCode } from "./model-code.js";

export interface Variable {
  readonly declaration: Declaration;
  /** Its place in the model, such as `TOP.top__DOT__count`. */
  readonly member: string;
}

export interface Listing {
  readonly top: DesignScope;
  /** By id. */
  readonly variables: readonly Variable[];
  /** The members that only mirror another, which the model itself never reads. */
  readonly mirrors: ReadonlySet<string>;
}

const TEXT = String.raw`"((?:[^"\\]|\\.)*)"`;
const SCOPE = new RegExp(
  String.raw`__Vscopep?_(\w+)(?:\.configure\(| = new VerilatedScope\{)this, (?:name\(\), )?${TEXT}`,
  "g",
);
export const PUBLIC_VARIABLE = new RegExp(
  String.raw`^.*__Vscopep?_(\w+)(?:\.|->)varInsert\((?:__Vfinal,)?\s*${TEXT},.*?&\(+(\w+)\.(\w+).*?VLVD_(\w+)[\w|]*,(.*)\);$`,
  "gm",
);
const PORT_FIELD = /^\s*VL_(?:IN|OUT|INOUT)\w*\(\(?&?(\w+)\)?,(\d+),(\d+)/gm;
const FIELD =
  /^\s*(?:static constexpr )?((?:VlUnpacked<)*)(?:[CSIQ]Data|VlWide<\d+>)\/\*(-?\d+):(-?\d+)\*\/((?:, \d+>)*) (\w+)(?: = ([^;]*))?;/gm;
const DIRECTIONS = new Map(Object.entries({ IN: "input", OUT: "output", INOUT: "inout" }));

interface Field {
  readonly width: number;
  /** The size of each unpacked dimension. */
  readonly sizes: readonly number[];
  readonly value?: string;
}

const unescaped = (text: string): string => text.replace(/\\(.)/g, "$1");
const span = (from: number | string, to: number | string): number => Math.abs(Number(from) - Number(to)) + 1;

/** The members of a class that are made of bits. */
function fieldsOf(header: string): Map<string, Field> {
  const fields = new Map<string, Field>();
  for (const [, name, high, low] of header.matchAll(PORT_FIELD))
    fields.set(name, { width: span(high, low), sizes: [] });
  for (const [, , high, low, sizes, name, value] of header.matchAll(FIELD))
    fields.set(name, { width: span(high, low), sizes: (sizes.match(/\d+/g) ?? []).map(Number).reverse(), value });
  return fields;
}

/** `bounds` has one count and then the unpacked ranges last, or in later versions two counts and then those first. */
function dimensionsOf({ sizes }: Field, bounds: string): Dimension[] | undefined {
  if (sizes.length === 0) return undefined;
  const numbers = (bounds.match(/-?\d+/g) ?? []).map(Number);
  const ranges = numbers.length % 2 === 1 ? numbers.slice(-2 * sizes.length) : numbers.slice(2);
  return sizes.map((count, index) => ({ lowest: Math.min(ranges[2 * index], ranges[2 * index + 1]), count }));
}

function constantOf({ width, sizes, value }: Field): Member {
  if (sizes.length > 0 || value === undefined) return { kind: "other" };
  // A wide one is a list of 32-bit words, the lowest first.
  const words = value.match(/\b(?:0x[\da-f]+|\d+)/g) ?? [];
  const number = words.reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  return { kind: "constant", bits: number.toString(2).padStart(width, "0") };
}

export function readListing(code: ModelCode, topName: string): Listing {
  const tables = code.text((name) => name.startsWith(`${MODEL_CLASS}__Syms`));
  const scopeNames = new Map(Array.from(tables.matchAll(SCOPE), ([, label, name]) => [label, unescaped(name)]));
  const classes = new Map(
    Array.from(tables.matchAll(/^\s+(\w+)\s+(TOP\w*);/gm), ([, type, instance]) => [instance, type]),
  );
  const fields = new Map(
    Array.from(new Set(classes.values()), (type) => [type, fieldsOf(code.text((name) => name === `${type}.h`))]),
  );
  const top: DesignScope = { path: [topName], members: new Map() };
  const scopeAt = (steps: readonly string[]): DesignScope =>
    steps.reduce((parent, step) => {
      const known = parent.members.get(step);
      if (known?.kind === "scope") return known.scope;
      const scope = { path: [...parent.path, step], members: new Map() };
      parent.members.set(step, { kind: "scope", scope });
      return scope;
    }, top);

  const rows = Array.from(tables.matchAll(PUBLIC_VARIABLE), ([, label, name, instance, member, direction, bounds]) => {
    const scope = scopeNames.get(label) ?? "";
    const isPort = label === "TOP";
    const steps =
      isPort || scope === topName
        ? []
        : scope.startsWith(`${topName}.`)
          ? scope.slice(topName.length + 1).split(".")
          : undefined;
    return {
      name: unescaped(name),
      instance,
      member,
      isPort,
      steps,
      direction: isPort ? DIRECTIONS.get(direction) : undefined,
      bounds,
    };
  });
  // The ports first, and then from the outside in, so that what a variable mirrors is known before it.
  rows.sort((a, b) => Number(b.isPort) - Number(a.isPort) || (a.steps?.length ?? 0) - (b.steps?.length ?? 0));

  const [variables, mirrors, byMember] = [[] as Variable[], new Set<string>(), new Map<string, Declaration>()];
  for (const { name, instance, member, steps, direction, bounds } of rows) {
    if (!steps) continue;
    const [scope, field] = [scopeAt(steps), fields.get(classes.get(instance) ?? "")?.get(member)];
    const [path, known] = [[...scope.path, name], scope.members.get(name)];
    const copied = instance === "TOP" ? byMember.get(code.mirrored(member) ?? "") : undefined;
    if (known?.kind === "signal") {
      // The module's own variable for a port. An output is driven there, so that is the one to force.
      const { declaration } = known;
      if (declaration.direction === "output")
        variables[declaration.id] = { declaration, member: `${instance}.${member}` };
      else if (copied?.id === declaration.id) mirrors.add(member);
      byMember.set(member, declaration);
    } else if (!field) scope.members.set(name, { kind: "other" });
    else if (field.value !== undefined) scope.members.set(name, constantOf(field));
    else if (
      copied?.width === field.width &&
      copied.path.length < path.length &&
      !copied.dimensions &&
      field.sizes.length === 0
    ) {
      // An input of an instance. The logic inside reads the net outside, so that is the one to write.
      const declaration = { ...copied, path };
      scope.members.set(name, { kind: "signal", declaration });
      byMember.set(member, declaration);
      mirrors.add(member);
    } else {
      const isNet = direction !== undefined && direction !== "output";
      const declaration = {
        id: variables.length,
        path,
        width: field.width,
        isNet,
        direction,
        dimensions: dimensionsOf(field, bounds),
      };
      variables.push({ declaration, member: `${instance}.${member}` });
      scope.members.set(name, { kind: "signal", declaration });
      if (instance === "TOP") byMember.set(member, declaration);
    }
  }
  return { top, variables, mirrors };
}
