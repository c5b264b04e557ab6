import { quoteWord } from "../../../host/command/shell-words.js";
import { findPlaceholders, type Quoting } from "./placeholders.js";

/** Words of these characters mean themselves anywhere in a shell command. */
const ORDINARY_WORD = /^[\w./+,:=@%\-\P{ASCII}]+$/u;

/** `${v+"$v"}` is one word both inside and outside double quotes, so it holds however deep the nesting. */
const REFERENCES: Readonly<Record<Exclude<Quoting, "verbatim">, (variable: string) => string>> = {
  bare: (variable) => `"$${variable}"`,
  single: (variable) => `'"$${variable}"'`,
  nested: (variable) => `\${${variable}+"$${variable}"}`,
};

/** A leading dash would make the path an option. */
export function pathWord(path: string): string {
  return path.startsWith("-") ? `./${path}` : path;
}

/**
 * Puts `path` in the place of every `{}`, and `args` in that of every `{args}`. An ordinary word is pasted in. Any other
 * is assigned to a variable, whose value the shell never reads as code:
 *
 *     cat {}.data   =>   runt_path='a b.in'; cat "$runt_path".data
 */
export function shellCommand(template: string, path: string, args: readonly string[] = []): string {
  const word = pathWord(path);
  if ([word, ...args].every((each) => ORDINARY_WORD.test(each)))
    return template.replace(/\{\}|(?<!\$)\{args\}/g, (found) => (found === "{}" ? word : args.join(" ")));
  const variables = new Map<string, string>();
  const spell = (text: string, variable: string, quoting: Quoting): string => {
    // No variable is expanded in verbatim text, and there only a line break could let a word out.
    if (quoting === "verbatim" || ORDINARY_WORD.test(text)) return text.replaceAll("\n", "\\n");
    variables.set(variable, text);
    return REFERENCES[quoting](variable);
  };
  let command = "";
  let position = 0;
  for (const { kind, start, end, quoting } of findPlaceholders(template)) {
    command += template.slice(position, start);
    command +=
      kind === "path"
        ? spell(word, "runt_path", quoting)
        : args.map((each, index) => spell(each, `runt_arg${index + 1}`, quoting)).join(" ");
    position = end;
  }
  // On the command's first line, since golden files record the line numbers in the shell's errors.
  const assignments = [...variables].map(([variable, text]) => `${variable}=${quoteWord(text)}; `);
  return assignments.join("") + command + template.slice(position);
}
