import { type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import {
  CompileError,
  type Diagnostic,
  error,
  fail,
  type SourceFile,
  type Span,
} from "../../../compiler/diagnostics/diagnostic.js";
import { LIMITS } from "../../../compiler/limits.js";
import { type JsonNode, parseWithRowsApart } from "./integer-rows.js";

export type { JsonNode };

export interface JsonField {
  readonly key: JsonNode;
  readonly value: JsonNode;
}

const SYNTAX_ADVICE: Readonly<Record<string, string>> = {
  InvalidSymbol: "names and strings need double quotes, and so do 0x… and 0b… numbers",
  InvalidCommentToken: "JSON has no comments",
  PropertyNameExpected: "a name in double quotes belongs here; no comma may follow the last entry",
  ValueExpected: "a value belongs here; no comma may follow the last entry",
};

function syntaxAdvice(code: string, found: string): string | undefined {
  return /^-?(NaN|Infinity)\b/.test(found)
    ? 'JSON has no such number; write "NaN", "Infinity" or "-Infinity", in double quotes'
    : SYNTAX_ADVICE[code];
}

/** The tree of a file that is all short values would not fit in memory, though the file does. */
function hasTooManyValues(text: string): boolean {
  // Formats add a few values to each memory's words.
  let left = LIMITS.dataWords + 2 ** 20;
  if (text.length < left) return false;
  for (let at = text.indexOf(","); at >= 0 && left > 0; at = text.indexOf(",", at + 1)) left--;
  return left === 0;
}

/** A JSON file whose values keep their place and their text, and the errors found in it so far. */
export class JsonDocument {
  readonly root: JsonNode;
  private readonly errors: Diagnostic[] = [];

  constructor(readonly file: SourceFile) {
    if (hasTooManyValues(file.text)) fail(`${file.name} has more than ${LIMITS.dataWords} values, which is the limit`);
    const problems: ParseError[] = [];
    let root: JsonNode | undefined;
    try {
      root = parseWithRowsApart(file.text) ?? parseTree(file.text, problems, { disallowComments: true });
    } catch (problem) {
      if (!(problem instanceof RangeError)) throw problem;
      fail(`${file.name} nests too deeply to be a data file`);
    }
    const [first] = problems;
    if (first) {
      const code = printParseErrorCode(first.error);
      const cause = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
      const help =
        file.text.trim() === ""
          ? "the file is empty; data-gen PROGRAM writes one"
          : syntaxAdvice(code, file.text.slice(first.offset));
      fail(`${file.name} is not valid JSON: ${cause}`, this.span(first), { help });
    }
    this.root = root ?? fail(`${file.name} is empty`);
  }

  span({ offset, length }: Pick<JsonNode, "offset" | "length">): Span {
    return { file: this.file, start: offset, end: offset + length };
  }

  /** A value as it was written, which for a number is all its digits. */
  text({ offset, length }: JsonNode): string {
    return this.file.text.slice(offset, offset + length);
  }

  /** An object's entries; nothing for any other value. */
  fields(node: JsonNode): Map<string, JsonField> {
    const fields = new Map<string, JsonField>();
    for (const property of node.type === "object" ? (node.children ?? []) : []) {
      const [key, value] = property.children ?? [];
      if (fields.has(key.value)) this.reject(`${key.value} is given twice`, key, "remove one of them");
      fields.set(key.value, { key, value });
    }
    return fields;
  }

  /** Notes an error, so that reading can go on to find the others. */
  reject(message: string, node: JsonNode | undefined, help?: string): undefined {
    this.errors.push(error(message, node && this.span(node), { help }));
    return undefined;
  }

  throwIfRejected(): void {
    if (this.errors.length > 0) throw new CompileError(this.errors);
  }
}
