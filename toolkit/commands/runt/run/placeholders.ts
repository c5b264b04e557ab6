/**
 * How the shell reads the text at some point: outside all quotes, in single quotes, in anything that expands variables
 * (double quotes, a substitution, a here-document), or in a here-document that expands nothing.
 */
export type Quoting = "bare" | "single" | "nested" | "verbatim";

export interface Placeholder {
  readonly kind: "path" | "arguments";
  readonly start: number;
  readonly end: number;
  readonly quoting: Quoting;
}

interface HereDocument {
  readonly kind: "document";
  readonly delimiter: string;
  readonly stripsTabs: boolean;
  readonly expands: boolean;
}

type Scope =
  { readonly kind: "single" | "double" | "parentheses" | "arithmetic" | "backquotes" | "comment" } | HereDocument;

/** After a `$` it is the shell's own variable. */
export const ARGUMENTS_PLACEHOLDER = /(?<!\$)\{args\}/;

const HERE_DOCUMENT = /^<<(-?)[ \t]*((?:'[^']*'|"[^"]*"|[^\s;&|<>()'"])+)/;

/** Finds each `{}` and `{args}` in a POSIX shell command, with the quoting that it stands in. */
export function findPlaceholders(command: string): Placeholder[] {
  const found: Placeholder[] = [];
  const scopes: Scope[] = [];
  /** Here-documents that begin on the next line. */
  const announced: HereDocument[] = [];
  let position = 0;
  while (position < command.length) {
    const scope = scopes.at(-1);
    const rest = command.slice(position);
    const quoting = quotingIn(scope);
    const escapes = quoting !== "single" && quoting !== "verbatim" && scope?.kind !== "comment";
    const [placeholder, isArguments] = (escapes ? /^\\?\{(args)?\}/ : /^\{(args)?\}/).exec(rest) ?? [];
    const lastLine =
      scope?.kind === "document" && command[position - 1] === "\n" ? closingLine(rest, scope) : undefined;
    if (lastLine !== undefined) {
      scopes.pop();
      position += lastLine.length + 1;
    } else if (placeholder && !(isArguments && command[position - 1] === "$")) {
      found.push({
        kind: isArguments ? "arguments" : "path",
        start: position,
        end: position + placeholder.length,
        quoting,
      });
      position += placeholder.length;
    } else if (escapes && rest[0] === "\\") {
      position += 2;
    } else {
      position += step(rest, command[position - 1] ?? "\n", scopes, announced);
    }
  }
  return found;
}

function quotingIn(scope: Scope | undefined): Quoting {
  if (!scope) return "bare";
  if (scope.kind === "single") return "single";
  return scope.kind === "document" && !scope.expands ? "verbatim" : "nested";
}

function closingLine(rest: string, { delimiter, stripsTabs }: HereDocument): string | undefined {
  const [line] = rest.split("\n", 1);
  return (stripsTabs ? line.replace(/^\t+/, "") : line) === delimiter ? line : undefined;
}

/** Opens or closes the scope that `rest` starts with, if any, and returns how many characters that took. */
function step(rest: string, previous: string, scopes: Scope[], announced: HereDocument[]): number {
  const scope = scopes.at(-1);
  const [character] = rest;
  const open = (kind: Exclude<Scope, HereDocument>["kind"], length = 1): number => {
    scopes.push({ kind });
    return length;
  };
  const close = (length = 1): number => {
    scopes.pop();
    return length;
  };

  if (scope?.kind === "single") return character === "'" ? close() : 1;
  if (scope?.kind === "comment") return character === "\n" ? close(0) : 1;
  if (scope?.kind === "document" && !scope.expands) return 1;

  if (rest.startsWith("$((")) return open("arithmetic", 2);
  if (rest.startsWith("$(")) return open("parentheses", 2);
  if (character === "`") return scope?.kind === "backquotes" ? close() : open("backquotes");
  if (scope?.kind === "document") return 1;
  if (scope?.kind === "double") return character === '"' ? close() : 1;
  if (scope?.kind === "arithmetic") return character === "(" ? open("arithmetic") : character === ")" ? close() : 1;

  if (character === "'") return open("single");
  if (character === '"') return open("double");
  if (character === "(") return open("parentheses");
  if (character === ")" && scope?.kind === "parentheses") return close();
  if (character === "#" && /[\s;&|(]/.test(previous)) return open("comment");
  if (character === "\n") scopes.push(...announced.splice(0).reverse());
  if (rest.startsWith("<<<")) return 3;
  const document = HERE_DOCUMENT.exec(rest);
  if (!document) return 1;
  const [operator, dash, word] = document;
  const delimiter = word.replace(/['"\\]/g, "");
  announced.push({ kind: "document", delimiter, stripsTabs: dash === "-", expands: delimiter === word });
  return operator.length;
}
