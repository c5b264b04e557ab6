import { warning } from "../diagnostics/diagnostic.js";
import { nearestName } from "../diagnostics/nearest-name.js";
import { ATTRIBUTE_TABLE, Attribute, RUST_ATTRIBUTES } from "../ir/attribute-table.js";
import { type Attributes, type AttributeValue, NO_ATTRIBUTES, omitAttributes, SET_SUFFIX } from "../ir/attributes.js";
import { addIfNew } from "../ir/collections.js";
import type { Lexer } from "./lexer.js";

function parseSet(lexer: Lexer): number[] {
  return lexer.list("}", () => lexer.integer("an attribute value"));
}

/** An attribute that we do not know may be a front end's or a plugin's own, so only a very near miss is remarked on. */
function checkSpelling(lexer: Lexer, name: string, start: number): void {
  if (ATTRIBUTE_TABLE.has(name) || RUST_ATTRIBUTES.includes(name)) return;
  const meant = nearestName(name, ATTRIBUTE_TABLE.keys(), name.length < 3 ? 0 : name.length < 8 ? 1 : 2);
  if (meant === undefined) return;
  const message = `the attribute ${name} is unknown, and has no effect`;
  lexer.diagnostics.push(warning(message, lexer.spanFrom(start), { help: `did you mean ${meant}?` }));
}

function store(
  lexer: Lexer,
  into: Map<string, AttributeValue>,
  name: string,
  value: AttributeValue,
  start: number,
): void {
  const key = typeof value === "number" ? name : `${name}${SET_SUFFIX}`;
  if (name === "static") {
    const help = "write static<N> for a guarantee, or promotable for a hint";
    // Old front ends put it on every group, and once is enough to hear of it.
    if (lexer.hasIgnoredStatic) return;
    lexer.hasIgnoredStatic = true;
    lexer.diagnostics.push(warning("the static attribute is ignored", lexer.spanFrom(start), { help }));
  } else if (into.has(key)) {
    lexer.report(`the attribute ${name} is given twice`, lexer.spanFrom(start), "remove one of them");
  } else {
    into.set(key, value);
    if (addIfNew(lexer.attributeNames, name)) checkSpelling(lexer, name, start);
  }
}

/** `@name @name(1) @name{1, 2}` */
export function parseAtAttributes(lexer: Lexer): Attributes {
  if (lexer.text !== "@") return NO_ATTRIBUTES;
  const attributes = new Map<string, AttributeValue>();
  for (let { start } = lexer; lexer.accept("@"); start = lexer.start) {
    const name = lexer.name("an attribute name", "attribute");
    let value: AttributeValue = 1;
    if (lexer.accept("{")) {
      value = parseSet(lexer);
    } else if (lexer.accept("(")) {
      value = lexer.integer("an attribute value");
      lexer.expect(")");
    }
    store(lexer, attributes, name, value, start);
  }
  return attributes;
}

/** `<"name"=1, "name"={1, 2}>` */
export function parseAngleAttributes(lexer: Lexer): Attributes {
  if (!lexer.accept("<")) return NO_ATTRIBUTES;
  const attributes = new Map<string, AttributeValue>();
  lexer.list(">", () => {
    const { start } = lexer;
    const name = lexer.string("an attribute name", "attribute");
    lexer.expect("=");
    store(lexer, attributes, name, lexer.accept("{") ? parseSet(lexer) : lexer.integer("an attribute value"), start);
  });
  return attributes;
}

/** Programs printed in format version 1 spell three of our attributes `fast`. This gives each its own name. */
export function withCurrentNames(place: "component" | "while", attributes: Attributes): Attributes {
  const value = attributes.get(Attribute.fast);
  if (value === undefined) return attributes;
  const ofLoop = value === 0 ? Attribute.may_idle : Attribute.back_to_back;
  return new Map(omitAttributes(attributes, Attribute.fast)).set(place === "while" ? ofLoop : Attribute.overlapped, 1);
}

/** The `<N>` after `static`. */
export function parseLatency(lexer: Lexer, least = 1): number {
  lexer.expect("<");
  const latency = lexer.integer("a latency", least);
  lexer.expect(">");
  return latency;
}

/** `comb`, `static<N>` or neither, ahead of a component, a primitive or a group. */
export function parseQualifier(lexer: Lexer): { isComb: boolean; latency?: number } {
  const { start } = lexer;
  let isComb = lexer.acceptBeforeName("comb");
  const isStatic = lexer.text === "static" && lexer.peek() === "<" && lexer.accept("static");
  const latency = isStatic ? parseLatency(lexer) : undefined;
  isComb ||= latency !== undefined && lexer.acceptBeforeName("comb");
  if (isComb && latency !== undefined) {
    lexer.fail(
      "comb and static cannot go together",
      lexer.spanFrom(start),
      "combinational logic takes no cycles: keep one of the two",
    );
  }
  return { isComb, latency };
}
