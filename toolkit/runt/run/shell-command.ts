import { findPlaceholders, type Quoting } from "./placeholders.js";

/** Paths of these characters mean themselves anywhere in a shell command. */
const ORDINARY_PATH = /^[\w./+,:=@%\-\P{ASCII}]+$/u;
const VARIABLE = "runt_path";

/** `${v+"$v"}` is one word both inside and outside double quotes, so it holds however deep the nesting. */
const REFERENCES: Readonly<Record<Exclude<Quoting, "verbatim">, string>> = {
  bare: `"$${VARIABLE}"`,
  single: `'"$${VARIABLE}"'`,
  nested: `\${${VARIABLE}+"$${VARIABLE}"}`,
};

/**
 * Puts `path` in the place of every `{}`. An ordinary path is pasted in. Any other is assigned to a variable, whose
 * value the shell never reads as code:
 *
 *     cat {}.data   =>   runt_path='a b.in'; cat "$runt_path".data
 */
export function shellCommand(template: string, path: string): string {
  // A leading dash would make the path an option.
  const word = path.startsWith("-") ? `./${path}` : path;
  if (ORDINARY_PATH.test(word)) return template.split("{}").join(word);
  const placeholders = findPlaceholders(template);
  if (placeholders.length === 0) return template;
  // On the command's first line, since golden files record the line numbers in the shell's errors.
  let command = `${VARIABLE}='${word.replaceAll("'", "'\\''")}'; `;
  let position = 0;
  for (const { start, end, quoting } of placeholders) {
    // No variable is expanded in verbatim text, and there only a line break could let the path out.
    command += template.slice(position, start);
    command += quoting === "verbatim" ? word.replaceAll("\n", "\\n") : REFERENCES[quoting];
    position = end;
  }
  return command + template.slice(position);
}
