const POSIX_CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: "0-9A-Za-z",
    alpha: "A-Za-z",
    ascii: "\\x00-\\x7f",
    blank: "\\t-\\t - ",
    cntrl: "\\x00-\\x1f\\x7f-\\x7f",
    digit: "0-9",
    graph: "!-~",
    lower: "a-z",
    print: " -~",
    punct: "!-\\/:-@\\[-`{-~",
    space: "\\t-\\r - ",
    upper: "A-Z",
    word: "0-9A-Za-z_-_",
    xdigit: "0-9A-Fa-f",
  }),
);

/** JavaScript would take these as plain letters, and quietly match something else. */
const ANCHORS: ReadonlyMap<string, string> = new Map([
  ["\\A", "(?<![^])"],
  ["\\z", "(?![^])"],
]);

/** An escape, a whole class in brackets, or the start of a named group. */
const PIECE = /\\.|\[(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\(\?P</gs;

/** Each class is written as ranges alone, so that a `-` after it stays a `-`. */
function withoutPosixClasses(brackets: string): string {
  const inside = brackets.slice(1).replace(/\\.|\[:(\^?\w+):\]/gs, (piece, name?: string) => {
    const ranges = name === undefined ? piece : POSIX_CLASSES.get(name);
    if (ranges === undefined) throw new SyntaxError(`the class ${piece} is not supported`);
    return ranges;
  });
  return `[${inside}`;
}

function translate(piece: string): string {
  if (piece === "(?P<") return "(?<";
  return piece.startsWith("[") ? withoutPosixClasses(piece) : (ANCHORS.get(piece) ?? piece);
}

/**
 * Also takes these Rust spellings: a leading `(?i)`, `(?P<name>`, `[[:digit:]]`, `\A` and `\z`. Returns the cause, in
 * words, if the text is not a regular expression.
 */
export function parseRegex(text: string, baseFlags = ""): RegExp | string {
  const [prefix, ownFlags] = /^\(\?([ims]+)\)/.exec(text) ?? ["", ""];
  const flags = [...new Set(baseFlags + ownFlags)].join("");
  try {
    const source = text.slice(prefix.length).replace(PIECE, translate);
    // Unicode mode refuses harmless escapes such as `\-`, so it is used only where its classes are.
    return new RegExp(source, /\\p\{/i.test(source) ? `${flags}u` : flags);
  } catch (error) {
    return String((error as SyntaxError).message.split(": ").at(-1)).toLowerCase();
  }
}
