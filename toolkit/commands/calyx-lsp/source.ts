import type { Location, Position, Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { firstIndex } from "../../../compiler/ir/collections.js";
import type { Component, Prototype } from "../../../compiler/ir/program.js";
import { type ParsedFile, parseFile } from "../../../compiler/syntax/parse-file.js";
import { type Block, type Mention, SourceIndex } from "../../../compiler/syntax/source-index.js";

export interface Extent {
  readonly start: number;
  readonly end: number;
}

interface Syntax extends ParsedFile {
  readonly index: SourceIndex;
  readonly prototypes: ReadonlyMap<string | undefined, Prototype>;
}

/** One version of one file. It is parsed when a request first needs it. Offsets and columns both count UTF-16 units. */
export class Source {
  private readonly document: TextDocument;
  private parsed: Syntax | undefined;
  /** Until this version is parsed, the last one that was. */
  private lastParsed: Source | undefined;

  constructor(
    readonly uri: string,
    readonly path: string,
    readonly text: string,
    previous?: Source,
  ) {
    this.lastParsed = previous?.parsed ? previous : previous?.lastParsed;
    this.document = TextDocument.create(uri, "calyx", 0, text);
  }

  get syntax(): Syntax {
    if (this.parsed) return this.parsed;
    const index = new SourceIndex();
    const file = parseFile({ name: this.path, text: this.text }, { locate: (path) => path, isImported: false, index });
    const prototypes = new Map(file.definitions.toReversed().map((each) => [each.name, each]));
    this.parsed = { ...file, index, prototypes };
    this.lastParsed = undefined;
    return this.parsed;
  }

  /** The innermost block around an offset. */
  blockAt(offset: number): Block | undefined {
    return this.syntax.index.blocks.findLast(
      ({ start, end, isClosed }) => start < offset && (offset < end || (offset === end && !isClosed)),
    );
  }

  /**
   * A version to complete from, and the offset in it that matches one in this. Typing inside a component's section, away
   * from any brace, changes no name that could be offered there, so the last parse serves and a large file need not wait.
   */
  parsedAround(offset: number): { source: Source; offset: number } {
    const { text, lastParsed } = this;
    if (!lastParsed) return { source: this, offset };
    const old = lastParsed.text;
    let start = 0;
    while (start < offset && text[start] === old[start]) start++;
    let [end, oldEnd] = [text.length, old.length];
    for (; end > offset && oldEnd > start && text[end - 1] === old[oldEnd - 1]; end--) oldEnd--;
    const kind = lastParsed.blockAt(start)?.kind ?? "definition";
    const isLocal =
      kind !== "definition" && kind !== "extern" && !/[{}/*]/.test(text.slice(start, end) + old.slice(start, oldEnd));
    return isLocal ? { source: lastParsed, offset: start } : { source: this, offset };
  }

  get lineEnd(): string {
    return /\r\n?|\n/.exec(this.text)?.[0] ?? "\n";
  }

  offsetAt(position: Position): number {
    return this.document.offsetAt(position);
  }

  positionAt(offset: number): Position {
    return this.document.positionAt(offset);
  }

  range({ start, end }: Extent): Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  location(extent: Extent): Location {
    return { uri: this.uri, range: this.range(extent) };
  }

  /** The names that overlap or touch a stretch of the text. */
  mentionsIn({ start, end }: Extent): Mention[] {
    const { mentions } = this.syntax.index;
    return mentions.slice(
      firstIndex(mentions, (each) => each.end >= start),
      firstIndex(mentions, (each) => each.start > end),
    );
  }

  mentionAt(position: Position): Mention | undefined {
    const offset = this.offsetAt(position);
    return this.mentionsIn({ start: offset, end: offset }).at(-1);
  }

  /** The component that was begun last before an offset. */
  componentAt(offset: number): Component | undefined {
    const last = this.syntax.definitions.findLast(({ span }) => span && span.start <= offset);
    return last?.kind === "component" ? last : undefined;
  }
}
