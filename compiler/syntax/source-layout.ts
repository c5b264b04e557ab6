import { firstIndex } from "../ir/collections.js";

/** Comments, strings and sets of attribute values are matched only so that their braces are passed over. */
const PIECES = /\/\/.*|\/\*[\s\S]*?\*\/|"[^"\r\n]*"|(?:=|@\w+)\s*\{[\d,\s]*\}|[{}]|\belse\b(?!\s*;)/g;

/** The blocks of a file that has parsed. A span covers only the heading of a block, and this finds the rest. */
export class SourceLayout {
  private readonly openings: number[] = [];
  /** Where each block ends, with any `else` that follows it. */
  private readonly ends: number[] = [];

  constructor(text: string) {
    const open: number[] = [];
    const branches: { before: number; after: number }[] = [];
    let closed = 0;
    for (const { 0: piece, index } of text.matchAll(PIECES)) {
      if (piece === "{") open.push(this.openings.push(index) - 1);
      else if (piece === "else") branches.push({ before: closed, after: this.openings.length });
      else if (piece === "}") {
        closed = open.pop() ?? 0;
        this.ends[closed] = index + 1;
      }
    }
    for (const { before, after } of branches.reverse()) this.ends[before] = this.ends[after] ?? this.ends[before];
  }

  /** The end of the first block that opens at `offset` or after it. */
  blockEnd(offset: number): number {
    return this.ends[firstIndex(this.openings, (opening) => opening >= offset)] ?? offset + 1;
  }
}
