import { STYLES } from "./styled-text.js";

export type Language = "calyx" | "verilog" | "text";

const CALYX_KEYWORDS =
  "import|extern|component|primitive|cells|wires|control|group|comb|static|ref|seq|par|if|else|while|with|repeat|invoke|fsm(?= \\w)|default(?= ->)";
const VERILOG_KEYWORDS =
  "module|endmodule|input|output|wire|logic|assign|always|posedge|if|begin|end|initial|final|string";

/** Its groups are a comment or a string, an attribute, a number and a keyword, in the order of TOKEN_STYLES. */
function tokens(keywords: string): RegExp {
  return new RegExp(
    `(//.*|"[^"]*")|([@$\`]\\w+|%\\d+|%\\[\\d+:\\d+\\])|(?<![\\w'])(\\d+(?:'\\w+)?)|(?<![\\w.'-])(${keywords})(?![\\w.'-])`,
    "g",
  );
}

const PATTERNS = { calyx: tokens(CALYX_KEYWORDS), verilog: tokens(VERILOG_KEYWORDS), text: undefined };
const TOKEN_STYLES = [STYLES.grey, STYLES.yellow, STYLES.cyan, STYLES.purple];

/** The syntax colour of each character of a line. */
export function syntaxStyles(text: string, language: Language): (string | undefined)[] {
  const styles = new Array<string | undefined>(text.length).fill(undefined);
  const pattern = PATTERNS[language];
  for (const match of pattern ? text.matchAll(pattern) : []) {
    const style = TOKEN_STYLES[match.slice(1).findIndex((part) => part !== undefined)];
    styles.fill(style, match.index, match.index + match[0].length);
  }
  return styles;
}
