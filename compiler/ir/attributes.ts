import { ATTRIBUTE_TABLE, type Place } from "./attribute-table.js";

/** `@name(3)` holds a number and `@name{1, 2}` a set of numbers. A bare `@name` is 1. */
export type AttributeValue = number | readonly number[];
export type Attributes = ReadonlyMap<string, AttributeValue>;

/** A set is kept under its name with this behind it, since front ends give one statement both `@pos{2}` and `@pos(0)`. */
export const SET_SUFFIX = "{}";

export const NO_ATTRIBUTES: Attributes = new Map();

export function attributesOf(values: Readonly<Record<string, AttributeValue>>): Attributes {
  return new Map(Object.entries(values));
}

export function numberAttribute(attributes: Attributes, name: string): number | undefined {
  const value = attributes.get(name);
  return typeof value === "number" ? value : undefined;
}

export function withAttribute<T extends { readonly attributes: Attributes }>(node: T, name: string, value = 1): T {
  if (node.attributes.get(name) === value) return node;
  return { ...node, attributes: new Map(node.attributes).set(name, value) };
}

export function omitAttributes(attributes: Attributes, ...names: string[]): Attributes {
  if (attributes.size === 0 || !names.some((name) => attributes.has(name))) return attributes;
  const kept = new Map(attributes);
  for (const name of names) kept.delete(name);
  return kept.size === 0 ? NO_ATTRIBUTES : kept;
}

export function withoutAttributes<T extends { readonly attributes: Attributes }>(node: T, ...names: string[]): T {
  const attributes = omitAttributes(node.attributes, ...names);
  return attributes === node.attributes ? node : { ...node, attributes };
}

/** The attributes that go on to a node of another form, which a pass puts in the place of theirs. Unknown ones all do. */
export function carriedTo(place: Place, attributes: Attributes): Attributes {
  if (attributes.size === 0) return attributes;
  const isDropped = (name: string): boolean => {
    const entry = ATTRIBUTE_TABLE.get(name);
    return (
      entry?.isDroppedByRewrites === true || (entry?.on.length === 1 && entry.on[0] === "while" && place !== "while")
    );
  };
  return omitAttributes(attributes, ...[...attributes.keys()].filter(isDropped));
}
