import { dirname, relative, sep } from "node:path";
import { type CodeAction, CodeActionKind, type Diagnostic, type Range, type TextEdit } from "vscode-languageserver";
import { nearestName } from "../../../compiler/diagnostics/nearest-name.js";
import { ATTRIBUTE_TABLE, RUST_ATTRIBUTES } from "../../../compiler/ir/attribute-table.js";
import type { Mention } from "../../../compiler/syntax/source-index.js";
import { addImport, importPaths, libraryDefinitions } from "./imports.js";
import type { Names } from "./names.js";

/** Each search for a name takes a while in a large program, and nobody reads a longer menu. */
const MOST_FIXED = 10;

export function isUnknown(names: Names, mention: Mention): boolean {
  const { kind, name } = mention;
  if (kind === "attribute") return !ATTRIBUTE_TABLE.has(name) && !RUST_ATTRIBUTES.includes(name);
  if (kind === "import") return !names.workspace.imported(name, names.root);
  return kind !== "keyword" && !mention.isDefinition && !names.resolve(mention);
}

/** The paths whose import would define a name: the library's, or else those of the project's files. */
async function importsDefining(names: Names, name: string): Promise<string[]> {
  const { root, workspace } = names;
  const inLibrary = libraryDefinitions(names).filter(({ prototype }) => prototype.name === name);
  if (inLibrary.length > 0) return inLibrary.map(({ path }) => path);
  return (await workspace.projectSources(root))
    .filter((source) => source.uri !== root.uri && source.text.includes(name) && source.syntax.prototypes.has(name))
    .map((source) => relative(dirname(root.path), source.path).replaceAll(sep, "/"));
}

async function fixesOf(names: Names, mention: Mention): Promise<[title: string, edit: TextEdit][]> {
  const { kind, name } = mention;
  const { root } = names;
  const paths = kind === "prototype" ? await importsDefining(names, name) : [];
  const fixes = paths.map((path): [string, TextEdit] => [`Import "${path}"`, addImport(root, path)]);
  const known =
    kind === "import" ? [...importPaths(names, ""), ...importPaths(names, name)] : names.alternatives(mention);
  const meant = nearestName(name, kind === "attribute" ? ATTRIBUTE_TABLE.keys() : known);
  if (meant !== undefined) fixes.push([`Change ${name} to ${meant}`, { range: root.range(mention), newText: meant }]);
  return fixes;
}

/** Fixes for the unknown names in a range. `diagnostics` are those that the editor shows there. */
export async function quickFixes(
  names: Names,
  range: Range,
  diagnostics: readonly Diagnostic[],
): Promise<CodeAction[]> {
  const { root } = names;
  const mentionsIn = ({ start, end }: Range): Mention[] =>
    root.mentionsIn({ start: root.offsetAt(start), end: root.offsetAt(end) });
  const mentions = new Set([range, ...diagnostics.map((each) => each.range)].flatMap(mentionsIn));
  const actions: CodeAction[] = [];
  for (const mention of [...mentions].filter((each) => isUnknown(names, each)).slice(0, MOST_FIXED)) {
    const fixed = diagnostics.filter((each) => mentionsIn(each.range).includes(mention));
    // An attribute that the compiler has not remarked on may be a front end's own.
    if (mention.kind === "attribute" && fixed.length === 0) continue;
    for (const [at, [title, edit]] of (await fixesOf(names, mention)).entries()) {
      const changes = { [root.uri]: [edit] };
      actions.push({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: fixed,
        isPreferred: at === 0,
        edit: { changes },
      });
    }
  }
  return actions;
}
