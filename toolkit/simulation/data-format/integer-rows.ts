/**
 * Most of a large data file is rows of integers. `JSON.parse` reads those many times as fast as a parser that keeps the
 * place of each value, so they are read apart, and get a node for each value only if someone asks for one.
 */
import { type Node, type ParseError, parseTree } from "jsonc-parser";

export interface JsonNode extends Omit<Node, "colonOffset"> {
  /** The values of an array that was read apart. One beyond the safe range may have been rounded. */
  readonly integers?: readonly number[];
  readonly children?: JsonNode[];
}

/** A shorter row is not worth it. */
const ROW = /\[[\d\s,-]{32}[\d\s,-]*\]/g;

interface Row {
  readonly text: string;
  readonly integers: readonly number[];
  /** Where its stand-in, `[]`, is in the shortened text. */
  readonly place: number;
}

function integersIn(row: string): number[] | undefined {
  try {
    return JSON.parse(row);
  } catch {
    return undefined;
  }
}

function attach(node: JsonNode, { text, integers }: Row): void {
  let children: JsonNode[] | undefined;
  const parse = (): JsonNode[] =>
    (parseTree(text)?.children ?? []).map((child) => ({ ...child, offset: node.offset + child.offset, parent: node }));
  Object.defineProperties(node, { integers: { value: integers }, children: { get: () => (children ??= parse()) } });
}

/** The tree that `parseTree` would give. Undefined if the text has no such rows, or has a fault for that to report. */
export function parseWithRowsApart(text: string): JsonNode | undefined {
  const rows: Row[] = [];
  let removed = 0;
  const shortened = text.replace(ROW, (row: string, offset: number) => {
    const integers = integersIn(row);
    if (!integers) return row;
    rows.push({ text: row, integers, place: offset - removed });
    removed += row.length - "[]".length;
    return "[]";
  });
  if (rows.length === 0) return undefined;
  const problems: ParseError[] = [];
  const root = parseTree(shortened, problems, { disallowComments: true });
  if (!root || problems.length > 0) return undefined;

  let [next, restored] = [0, 0];
  const restorePlaces = (node: JsonNode): void => {
    const [place, before] = [node.offset, restored];
    const row = rows.at(next);
    if (row?.place === place && node.type === "array") {
      attach(node, row);
      restored += row.text.length - "[]".length;
      next++;
    } else {
      node.children?.forEach(restorePlaces);
    }
    Object.assign(node, { offset: place + before, length: node.length + restored - before });
  };
  restorePlaces(root);
  // A row that is no node was part of a string.
  return next === rows.length ? root : undefined;
}
