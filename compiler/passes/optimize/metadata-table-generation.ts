import type { SourceFile, Span } from "../../diagnostics/diagnostic.js";
import { positionOf } from "../../diagnostics/position.js";
import { Attribute } from "../../ir/attribute-table.js";
import { type Attributes, SET_SUFFIX } from "../../ir/attributes.js";
import { memoized } from "../../ir/collections.js";
import { type Control, childrenOf, isNothing, withChildren } from "../../ir/control.js";
import { rewriteGroups } from "../../ir/rewrite.js";
import { parseSourceInfo, positionIds, printSourceInfo } from "../../ir/source-info.js";
import { type Recursion, recurse } from "../../ir/traverse.js";
import { SourceLayout } from "../../syntax/source-layout.js";
import { definePass, rewriteComponents } from "../pass.js";

function nextId(table: ReadonlyMap<number, unknown>): number {
  return [...table.keys()].reduce((next, id) => Math.max(next, id + 1), 0);
}

/**
 * Records where each component, group and statement stands in its Calyx file, as a front end does for its own source.
 * Tools can then point at those lines from a program that has been compiled further.
 *
 *     group g { ... }   =>   group g<"pos"={1}> { ... }   sourceinfo #{ FILES 0: f.futil POSITIONS 1: 0 7:11 }#
 */
export const metadataTableGeneration = definePass({
  name: "metadata-table-generation",
  role: "optimize",
  summary: "Give components, groups and statements a pos, and list their lines in sourceinfo",
  program: (program) => {
    const known = parseSourceInfo(program.sourceInfo);
    const [files, positions] = [new Map(known.files), new Map(known.positions)];
    const fileIds = new Map([...files].map(([id, path]) => [path, id]));
    const layouts = new Map<SourceFile, SourceLayout>();
    let id = nextId(positions);
    const placed = <T extends { attributes: Attributes; span?: Span }>(node: T, hasBlock: boolean): T => {
      const { span, attributes } = node;
      if (!span) return node;
      const layout = memoized(layouts, span.file, () => new SourceLayout(span.file.text));
      const file = memoized(fileIds, span.file.name, () => nextId(files));
      const end = hasBlock ? layout.blockEnd(span.start) : span.end;
      files.set(file, span.file.name);
      positions.set(id, { file, line: positionOf(span).line, endLine: positionOf({ ...span, start: end - 1 }).line });
      return {
        ...node,
        attributes: new Map(attributes).set(Attribute.pos + SET_SUFFIX, [...positionIds(attributes), id++]),
      };
    };
    function* visit(original: Control): Recursion<Control> {
      const node = isNothing(original)
        ? original
        : placed(original, !["enable", "invoke", "empty"].includes(original.kind));
      const children: Control[] = [];
      for (const child of childrenOf(node)) children.push(yield visit(child));
      return withChildren(node, children);
    }
    const marked = rewriteComponents(program, (original) => {
      const component = rewriteGroups(placed(original, true), (group) => placed(group, true));
      return { ...component, control: recurse(visit(component.control)) };
    });
    return { ...marked, sourceInfo: printSourceInfo({ ...known, files, positions }) };
  },
});
