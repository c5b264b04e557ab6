import { unescaped } from "./outline.js";

const TOKEN =
  /`.*|\\\S+|[A-Za-z_$][\w$]*|(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\w?]+|\d[\d_]*|::|\*\*|<<<?|>>>?|[<>=!]=|&&|\|\||\S/g;

export function tokenize(text: string): string[] {
  return (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("`"));
}

export function isName(token = ""): boolean {
  return /^[A-Za-z_\\]/.test(token);
}

/** A place in a list of tokens. */
export class Cursor {
  position = 0;

  constructor(private readonly tokens: readonly string[]) {}

  peek(ahead = 0): string {
    return this.tokens[this.position + ahead] ?? "";
  }

  next(): string {
    return this.tokens[this.position++] ?? "";
  }

  name(): string {
    return unescaped(this.next());
  }

  /** Passes the next token if it is one of these. */
  accept(...choices: readonly string[]): boolean {
    const isThere = choices.includes(this.peek());
    if (isThere) this.position++;
    return isThere;
  }

  /** The tokens before the first of `stops` that is in no brackets, or before a bracket that was opened earlier. */
  until(...stops: readonly string[]): string[] {
    const start = this.position;
    for (let depth = 0; this.peek() !== ""; this.position++) {
      const token = this.peek();
      if (depth === 0 && stops.includes(token)) break;
      if ("([{".includes(token)) depth++;
      else if (")]}".includes(token) && --depth < 0) break;
    }
    return this.tokens.slice(start, this.position);
  }

  /** What is inside the brackets that open here. */
  bracketed(): string[] {
    this.position++;
    const inside = this.until();
    this.position++;
    return inside;
  }
}
