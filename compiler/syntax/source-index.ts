/** Where each name and each block stands in a file. Only an editor asks for this, so a compile pays nothing for it. */

export type MentionKind = "prototype" | "parameter" | "port" | "cell" | "group" | "attribute" | "import" | "keyword";

/** One name, where it is defined or used. The name of an fsm counts as a group's. */
export interface Mention {
  readonly kind: MentionKind;
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly isDefinition: boolean;
  /** The component or primitive in whose text it stands. */
  readonly within: string | undefined;
  /** The cell whose port or `ref` cell it names. */
  readonly of: string | undefined;
}

export type BlockKind = "definition" | "extern" | "cells" | "wires" | "assignments" | "fsm" | "control";

/** A pair of braces and their contents, or the whole of a definition. */
export interface Block {
  readonly kind: BlockKind;
  readonly start: number;
  end: number;
  /** False if it was cut short by the end of the file, or by something that cannot stand in it. */
  isClosed: boolean;
}

/** Both lists are in the order of the text. */
export class SourceIndex {
  readonly mentions: Mention[] = [];
  readonly blocks: Block[] = [];
  within: string | undefined;
  private readonly open: Block[] = [];

  add(kind: MentionKind, name: string, start: number, isDefinition = false, of?: string): void {
    this.mentions.push({ kind, name, start, end: start + name.length, isDefinition, within: this.within, of });
  }

  /** For text that is about to be read again. */
  forgetFrom(offset: number): void {
    while ((this.mentions.at(-1)?.start ?? -1) >= offset) this.mentions.pop();
  }

  openBlock(kind: BlockKind, start: number): void {
    const block = { kind, start, end: start, isClosed: false };
    this.blocks.push(block);
    this.open.push(block);
  }

  closeBlock(end: number, isClosed: boolean): void {
    const block = this.open.pop() as Block;
    block.end = end;
    block.isClosed = isClosed;
  }
}
