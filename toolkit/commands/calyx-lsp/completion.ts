import {
  type CompletionItem,
  InsertTextFormat,
  CompletionItemKind as Kind,
  type Position,
} from "vscode-languageserver";
import { ATTRIBUTE_TABLE } from "../../../compiler/ir/attribute-table.js";
import type { Cell, Component, Group, PortDefinition } from "../../../compiler/ir/program.js";
import { interfacePort, interfaceRole, isClockOrReset } from "../../../compiler/ir/scope.js";
import { describeAttribute, describePrototype, markdown, summarisePort } from "./hover.js";
import { addImport, importPaths, libraryDefinitions } from "./imports.js";
import { type Definition, Names } from "./names.js";
import { type Place, placeAt } from "./place.js";
import type { Source } from "./source.js";
import type { Workspace } from "./workspace.js";

/** How a primitive is inserted: alone, before the names of its parameters, or before blanks to fill in. */
type Form = "name" | "call" | "snippet";

const STATEMENT_KEYWORDS = ["seq", "par", "if", "else", "while", "repeat", "invoke", "static"];

const keywordItem = (label: string): CompletionItem => ({ label, kind: Kind.Keyword });
const groupItem = ({ name, kind }: Group): CompletionItem => ({
  label: name,
  kind: Kind.Function,
  detail: `${kind} group`,
});
const cellItem = ({ name, prototype, parameters }: Cell): CompletionItem => ({
  label: name,
  kind: Kind.Variable,
  detail: `${prototype}(${parameters.join(", ")})`,
});

/** The compiler connects the clock and the reset, so those come last. */
function portItems(
  { prototype }: Pick<Definition, "prototype">,
  direction: PortDefinition["direction"],
  instance?: Cell,
): CompletionItem[] {
  return [...prototype.ports.values()]
    .filter((port) => port.direction === direction)
    .map((port) => ({
      label: port.name,
      kind: Kind.Field,
      detail: summarisePort(port, prototype, instance),
      sortText: isClockOrReset(port) ? `~${port.name}` : undefined,
    }));
}

function prototypeItems(names: Names, component: Component, form: Form): CompletionItem[] {
  const itemOf = (definition: Definition): CompletionItem => {
    const { prototype } = definition;
    const parameters = prototype.kind === "primitive" ? prototype.parameters : [];
    const blanks = parameters.map((name, at) => (form === "snippet" ? `\${${at + 1}:${name}}` : name));
    return {
      label: prototype.name,
      kind: Kind.Class,
      detail: `${prototype.name}(${parameters.join(", ")})`,
      documentation: markdown(describePrototype(names, definition)),
      insertText: form === "name" ? undefined : `${prototype.name}(${blanks.join(", ")})`,
      insertTextFormat: form === "snippet" ? InsertTextFormat.Snippet : undefined,
    };
  };
  return [
    ...[...names.definitions.values()].filter(({ prototype }) => prototype !== component).map(itemOf),
    ...libraryDefinitions(names).map((definition) => {
      const item = itemOf(definition);
      const additionalTextEdits = [addImport(names.root, definition.path)];
      return {
        ...item,
        detail: `${item.detail}, from ${definition.path}`,
        sortText: `~${item.label}`,
        additionalTextEdits,
      };
    }),
  ];
}

function memberItems(names: Names, component: Component, place: Extract<Place, { cell: string }>): CompletionItem[] {
  const cell = component.cells.get(place.cell);
  const type = cell && names.definitions.get(cell.prototype);
  if (!type) return [];
  if (place.kind === "port") return portItems(type, place.use === "driven" ? "input" : "output", cell);
  const { prototype } = type;
  const refs = prototype.kind === "component" ? [...prototype.cells.values()].filter(({ isRef }) => isRef) : [];
  const items = place.list === "ref" ? refs.map(cellItem) : portItems(type, place.list, cell);
  // An invoke drives the handshake itself.
  return items.filter(
    ({ label }) => !place.bound.includes(label) && (place.list === "ref" || !interfaceRole(prototype.ports.get(label))),
  );
}

function componentItems(names: Names, component: Component, place: Place): CompletionItem[] {
  const cells = [...component.cells.values()];
  const groups = [...component.groups.values()];
  const enabled = (): CompletionItem[] => [
    ...groups.filter(({ kind }) => kind !== "comb").map(groupItem),
    ...[...(component.fsms?.keys() ?? [])].map((label) => ({ label, kind: Kind.Function, detail: "fsm" })),
  ];
  switch (place.kind) {
    case "port":
    case "binding":
      return memberItems(names, component, place);
    case "hole": {
      const kind = component.fsms?.has(place.group) ? "fsm" : component.groups.get(place.group)?.kind;
      const holes = { fsm: ["start", "done"], dynamic: ["go", "done"], static: ["go"], comb: [] };
      return (kind ? holes[kind] : []).map((label) => ({ label, kind: Kind.Field }));
    }
    case "operand":
      return [
        ...cells.map(cellItem),
        ...portItems({ prototype: component }, place.use === "driven" ? "output" : "input"),
        ...(place.hasHoles ? enabled() : []),
        ...(place.words ?? []).map(keywordItem),
      ];
    case "statement":
      return [...enabled(), ...STATEMENT_KEYWORDS.map(keywordItem)];
    case "comb group":
      return groups.filter(({ kind }) => kind === "comb").map(groupItem);
    case "callee":
      return cells
        .filter((cell) => {
          const type = names.definitions.get(cell.prototype);
          return type && interfacePort(type.prototype, "go");
        })
        .map(cellItem);
    default:
      return cells.map(cellItem);
  }
}

function itemsAt(names: Names, offset: number, place: Place, typed: string, form: Form): CompletionItem[] {
  if (place.kind === "keyword") return place.words.map(keywordItem);
  if (place.kind === "import")
    return importPaths(names, typed).map((label) => ({ label, kind: label.endsWith("/") ? Kind.Folder : Kind.File }));
  if (place.kind === "attribute") {
    return [...ATTRIBUTE_TABLE]
      .filter(([, { on }]) => on.some((each) => place.on.includes(each)))
      .map(([label, { trust }]) => ({
        label,
        kind: Kind.Property,
        documentation: markdown(describeAttribute(label)),
        sortText: trust === "note" ? `~${label}` : undefined,
      }));
  }
  const component = names.root.componentAt(offset);
  if (!component) return [];
  return place.kind === "prototype" ? prototypeItems(names, component, form) : componentItems(names, component, place);
}

export function completionsAt(
  workspace: Workspace,
  source: Source,
  position: Position,
  takesSnippets: boolean,
): CompletionItem[] {
  const offset = source.offsetAt(position);
  const parsed = source.parsedAround(offset);
  const found = placeAt(source.text.slice(0, offset), parsed.source, parsed.offset);
  if (!found) return [];
  // Editors differ on where a word starts, in a path above all, so each item says what it replaces.
  const range = source.range({ start: offset - found.typed.length, end: offset });
  const hasParameters = /^[\w'-]*\s*\(/.test(source.text.slice(offset, offset + 200));
  const form = hasParameters ? "name" : takesSnippets ? "snippet" : "call";
  const items = itemsAt(new Names(workspace, parsed.source), parsed.offset, found.place, found.typed, form);
  return items.map(({ insertText, ...item }) => ({
    ...item,
    textEdit: { range, newText: insertText ?? item.label },
  }));
}
