import type { Hover, MarkupContent, Position } from "vscode-languageserver";
import { countOf } from "../../../compiler/diagnostics/count-of.js";
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { ATTRIBUTE_TABLE } from "../../../compiler/ir/attribute-table.js";
import { lookUp } from "../../../compiler/ir/collections.js";
import { LIBRARY } from "../../../compiler/ir/primitive-table.js";
import { printSignature } from "../../../compiler/ir/print.js";
import type { Cell, PortDefinition, Prototype } from "../../../compiler/ir/program.js";
import { portWidth } from "../../../compiler/ir/scope.js";
import { BEHAVIOURS } from "./behaviours.js";
import type { Definition, Entity, Names } from "./names.js";

const code = (text: string): string => `\`\`\`calyx\n${text}\n\`\`\``;
const textOf = (span?: Span): string => span?.file.text.slice(span.start, span.end) ?? "";

export function markdown(paragraphs: readonly (string | undefined)[]): MarkupContent {
  return { kind: "markdown", value: paragraphs.filter(Boolean).join("\n\n") };
}

/** The `//` lines just above a definition that starts its line. */
function commentAbove(span?: Span): string {
  const lines = span?.file.text.slice(Math.max(0, span.start - 2000), span.start).split(/\r\n?|\n/) ?? [];
  if (!/^\s*(?:@\S+\s+)*$/.test(lines.pop() ?? "")) return "";
  const comment = lines.slice(lines.findLastIndex((line) => !/^\s*\/\//.test(line)) + 1);
  return comment.map((line) => line.replace(/^\s*\/+ ?/, "")).join("\n");
}

/** The signature, and what the library's table or else the author's comment says of it. */
export function describePrototype(names: Names, { source, prototype }: Definition): string[] {
  const entry = names.workspace.isInLibrary(source) ? LIBRARY.get(prototype.name) : undefined;
  const isFixedPoint = entry && prototype.kind === "primitive" && prototype.parameters.includes("FRAC_WIDTH");
  return [
    code(printSignature(prototype)),
    entry ? BEHAVIOURS[entry.operation] : commentAbove(prototype.span),
    isFixedPoint ? "The numbers are fixed-point, with `FRAC_WIDTH` bits of fraction." : "",
  ];
}

/** Such as `input, 32 bits`. With no instance, a primitive's port may have a parameter for its width. */
export function summarisePort(port: PortDefinition, prototype: Prototype, instance?: Cell): string {
  const width = instance ? portWidth(instance, prototype, port) : Number(port.width);
  return `${port.direction}, ${Number.isNaN(width) ? `${port.width} bits` : countOf(width, "bit")}`;
}

export function describeAttribute(name: string): string[] {
  const entry = ATTRIBUTE_TABLE.get(name);
  if (!entry) return [];
  const trust = {
    promise: "It is a promise: the compiler believes it, so a false one gives wrong hardware.",
    hint: "It is a hint, which a pass checks before acting on it.",
    instruction: "It is an instruction to the compiler.",
    note: "It is a note from one pass to a later one.",
  }[entry.trust];
  return [
    code(`@${name}${entry.value ? `(${entry.value})` : ""}`),
    entry.meaning,
    `${trust} It stands on: ${entry.on.join(", ")}.`,
  ];
}

function describe(names: Names, entity: Entity): string[] {
  const { kind, name, prototype, instance } = entity;
  if (kind === "port") {
    const port = lookUp(prototype.ports, name);
    const meanings = [...port.attributes.keys()].flatMap((attribute) => {
      const entry = ATTRIBUTE_TABLE.get(attribute);
      return entry ? `\`@${attribute}\`: ${entry.meaning}` : [];
    });
    const subject = instance ? `${instance.name}.${name}` : name;
    return [`\`${subject}\`: ${summarisePort(port, prototype, instance)}`, commentAbove(port.span), ...meanings];
  }
  if (kind === "prototype" || prototype.kind === "primitive") return describePrototype(names, entity);
  if (kind === "group") {
    const { span } = prototype.groups.get(name) ?? prototype.fsms?.get(name) ?? {};
    return [code(textOf(span)), commentAbove(span)];
  }
  const cell = lookUp(prototype.cells, name);
  const type = names.definitions.get(cell.prototype);
  return [code(textOf(cell.span)), commentAbove(cell.span), ...(type ? describePrototype(names, type) : [])];
}

export function hoverAt(names: Names, position: Position): Hover | undefined {
  const { root, workspace } = names;
  const mention = root.mentionAt(position);
  if (!mention) return undefined;
  const entity = names.resolve(mention);
  let paragraphs: (string | undefined)[] = entity ? describe(names, entity) : [];
  if (mention.kind === "attribute") paragraphs = describeAttribute(mention.name);
  if (mention.kind === "import") paragraphs = [workspace.imported(mention.name, root)?.path.replace(/.+/s, "`$&`")];
  return paragraphs.some(Boolean) ? { contents: markdown(paragraphs), range: root.range(mention) } : undefined;
}
