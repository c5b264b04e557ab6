export type Language = "calyx" | "verilog" | "text";

const CALYX_KEYWORDS =
  "import|extern|component|primitive|cells|wires|control|group|comb|static|ref|seq|par|if|else|while|with|repeat|invoke" +
  // These two are names anywhere else.
  "|fsm(?= [A-Za-z_])|default(?= ->)";
const VERILOG_KEYWORDS =
  "module|endmodule|input|output|wire|logic|assign|always|posedge|if|begin|end|initial|final|string|case|endcase|default";

/** A string counts as a comment. */
const TOKENS = ["comment", "attribute", "number", "keyword"] as const;
export type Token = (typeof TOKENS)[number];

/** Its groups are in the order of TOKENS. */
function tokens(keywords: string): RegExp {
  return new RegExp(
    `(//.*|"[^"]*")|([@$\`]\\w+|%\\d+|%\\[\\d+:\\d+\\])|(?<![\\w'])(\\d+(?:'\\w+)?)|(?<![\\w.'-])(${keywords})(?![\\w.'-])`,
    "g",
  );
}

const PATTERNS = { calyx: tokens(CALYX_KEYWORDS), verilog: tokens(VERILOG_KEYWORDS), text: undefined };

/** The kind of token that each character of a line belongs to. */
export function tokensOf(text: string, language: Language): (Token | undefined)[] {
  const kinds = new Array<Token | undefined>(text.length).fill(undefined);
  const pattern = PATTERNS[language];
  for (const match of pattern ? text.matchAll(pattern) : []) {
    const kind = TOKENS[match.slice(1).findIndex((part) => part !== undefined)];
    kinds.fill(kind, match.index, match.index + match[0].length);
  }
  return kinds;
}

/** Cuts a text into runs of characters that have the same style. */
export function runsOf<Style>(text: string, styles: readonly Style[]): { text: string; style: Style }[] {
  const runs: { text: string; style: Style }[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    while (end < text.length && styles[end] === styles[start]) end++;
    runs.push({ text: text.slice(start, end), style: styles[start] });
  }
  return runs;
}

/** Where a query occurs in a text. One in lower case matches either case. */
export function matchesOf(query: string, text: string): number[] {
  if (query === "") return [];
  const searched = query === query.toLowerCase() ? text.toLowerCase() : text;
  const starts: number[] = [];
  for (let at = searched.indexOf(query); at >= 0; at = searched.indexOf(query, at + 1)) starts.push(at);
  return starts;
}
