/**
 * Also takes the Rust spellings of flags and named groups: a leading `(?i)`, and `(?P<name>`. Returns the cause, in
 * words, if the text is not a regular expression.
 */
export function parseRegex(text: string, baseFlags = ""): RegExp | string {
  const [prefix, ownFlags] = /^\(\?([ims]+)\)/.exec(text) ?? ["", ""];
  const source = text.slice(prefix.length).replaceAll("(?P<", "(?<");
  const flags = [...new Set(baseFlags + ownFlags)].join("");
  try {
    // Unicode mode refuses harmless escapes such as `\-`, so it is used only where its classes are.
    return new RegExp(source, /\\p\{/i.test(source) ? `${flags}u` : flags);
  } catch (error) {
    return String((error as SyntaxError).message.split(": ").at(-1)).toLowerCase();
  }
}
