import { pathWord } from "./shell-command.js";

/** Blanks, a placeholder, ordinary characters, or quoted text in which nothing expands. */
const PIECE = /((?:[ \t]|(?<=[ \t])\\\n)+)|(\{\}|\{args\})|([\w./+,:=@%\-\P{ASCII}]+)|'([^']*)'|"([^"$`\\]*)"/uy;
const PLACEHOLDER = /\{\}|(?<!\$)\{args\}/g;

/** The words of a command that is nothing but words, as the shell would split them; undefined for any other. */
export function plainWords(template: string, path: string, args: readonly string[]): string[] | undefined {
  const text = template.replace(/^[ \t\n]+|[ \t\n]+$/g, "");
  const fill = (placeholder: string): string => (placeholder === "{}" ? pathWord(path) : args.join(" "));
  const words: string[] = [];
  let isInWord = false;
  const append = (part: string): void => {
    words.push(isInWord ? words.pop() + part : part);
    isInWord = true;
  };
  const pieces = new RegExp(PIECE);
  while (pieces.lastIndex < text.length) {
    const piece = pieces.exec(text);
    if (!piece) return undefined;
    const [, blanks, placeholder, bare, single, double] = piece;
    if (blanks) {
      isInWord = false;
    } else if (placeholder === "{args}") {
      for (const [index, word] of args.entries()) {
        if (index > 0) isInWord = false;
        append(word);
      }
    } else {
      append(bare ?? (placeholder ?? single ?? double).replace(PLACEHOLDER, fill));
    }
  }
  return words.length > 0 ? words : undefined;
}
