/** Macros and conditional compilation, for when no simulator is at hand to expand them. Included files are not read. */
import { withoutComments } from "../../../../compiler/backends/verilog/memory-words.js";

interface Macro {
  /** Each with its default. Undefined if the macro takes no brackets. */
  readonly parameters?: readonly (readonly [name: string, fallback: string])[];
  readonly body: string;
}

/** A backtick in one of these starts no directive. */
const OPAQUE = String.raw`\\\S+|"(?:[^"\\\n]|\\[\s\S])*"|//.*|/\*[\s\S]*?\*/`;
const DIRECTIVE = `${OPAQUE}|\`(\\w[\\w$]*)`;
const OPERAND = /\s*([\w$]*)/y;
const DEFINITION = /[ \t]*([\w$]+)((?:\\\r?\n|"(?:[^"\\\n]|\\.)*"|\/\/.*\\\r?\n|\/\/.*|\/\*[\s\S]*?\*\/|.)*)/y;

/** The arguments in the brackets that open at `start`, and where those end. */
function readArguments(text: string, start: number): { values: string[]; end: number } {
  const punctuation = new RegExp(String.raw`${OPAQUE}|[()[\]{},]`, "g");
  punctuation.lastIndex = start;
  const values: string[] = [];
  let [depth, from] = [0, start];
  for (const { 0: mark, index } of text.matchAll(punctuation)) {
    if ("([{".includes(mark) && depth++ === 0) from = index + 1;
    if (")]}".includes(mark)) depth--;
    if (!(mark === "," ? depth === 1 : mark === ")" && depth === 0)) continue;
    values.push(withoutComments(text.slice(from, index)).trim());
    from = index + 1;
    if (depth === 0) return { values, end: from };
  }
  return { values, end: text.length };
}

function readMacro(definition: string): Macro {
  const text = withoutComments(definition.replace(/\\\r?\n/g, "\n"));
  if (!text.startsWith("(")) return { body: text.trim() };
  const { values, end } = readArguments(text, 0);
  const parameters = values.map((value) => {
    const [name, ...fallback] = value.split("=");
    return [name.trim(), fallback.join("=").trim()] as const;
  });
  return { parameters, body: text.slice(end).trim() };
}

function substituted({ parameters = [], body }: Macro, values: readonly string[]): string {
  const given = new Map(parameters.map(([name, fallback], index) => [name, values[index] || fallback]));
  // Two backticks join names, and one before a quote lets arguments into a string.
  return body.replace(/[\w$]+/g, (word) => given.get(word) ?? word).replace(/``|`(?=")/g, "");
}

/** `active` names the macros whose expansion this text is, which must not be expanded again. */
function expand(text: string, macros: Map<string, Macro>, active: readonly string[]): string {
  const directive = new RegExp(DIRECTIVE, "g");
  /** Of each open `ifdef`: whether its branch is yet to come, is this one, or has passed. */
  const conditions: ("waiting" | "taken" | "passed")[] = [];
  let [result, position] = ["", 0];
  const take = (pattern: RegExp): string[] => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    position += match?.[0].length ?? 0;
    return match?.slice(1) ?? [];
  };
  const use = (name: string, macro: Macro): string => {
    const { values, end } = macro.parameters ? readArguments(text, position) : { values: [], end: position };
    position = end;
    const expanded = values.map((value) => expand(value, macros, active));
    return expand(substituted(macro, expanded), macros, [...active, name]);
  };
  for (let match = directive.exec(text); match; match = directive.exec(text)) {
    const name = match[1];
    if (name === undefined) continue;
    const isKept = conditions.every((each) => each === "taken");
    if (isKept) result += text.slice(position, match.index);
    position = directive.lastIndex;
    const macro = macros.get(name);
    if (name === "ifdef" || name === "ifndef")
      conditions.push(macros.has(take(OPERAND)[0]) === (name === "ifdef") ? "taken" : "waiting");
    else if (name === "elsif" || name === "else") {
      const holds = name === "else" || macros.has(take(OPERAND)[0]);
      conditions.push(conditions.pop() !== "waiting" ? "passed" : holds ? "taken" : "waiting");
    } else if (name === "endif") conditions.pop();
    else if (name === "define") {
      const [defined, definition = ""] = take(DEFINITION);
      if (isKept) macros.set(defined, readMacro(definition));
    } else if (isKept && name === "undef") macros.delete(take(OPERAND)[0]);
    else if (isKept && name === "undefineall") macros.clear();
    else if (isKept && macro && !active.includes(name)) result += use(name, macro);
    directive.lastIndex = position;
  }
  return result + text.slice(position);
}

/** Any other directive, and any macro that is not defined, leaves only what follows its name. */
export function preprocess(verilog: string, predefined: readonly string[] = []): string {
  if (!verilog.includes("`")) return verilog;
  return expand(verilog, new Map(predefined.map((name) => [name, { body: "1" }])), []);
}
