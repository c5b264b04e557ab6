/** Tells from the source whether a call's result was thrown away. At run time, that looks the same as one kept for later. */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const PLACE = /(?:\(|at (?:async )?)((?:[^()]|\([^()]*\))+):(\d+):(\d+)\)?$/;
const TEXT_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[\s\S])*`|\/\/.*|\/\*[\s\S]*?\*\//g;
/** What stands before the column, and after it, of `driver.send(` or of a transpiler's `(0, library.Timer)(`. */
const CALLEE_START = /(?:\(0, ?)?[\w$#.?![\]]*\)?$/;
const CALLEE = /^(?:[A-Za-z_$][\w$#.?![\]]*|\(0, ?[\w$.]+\))(?:<[^()]*>)?\(/;
const STATEMENT_END = /(?:^|[;{})\]"]|(?<![\w$])(?!(?:await|return|void|yield|typeof|throw|in|of|new|case)$)[\w$]+)$/;
const NEXT_STATEMENT = /^(?:\s*(?:[;}]|$)|[ \t\r]*\n\s*[\w$])/;

export interface DroppedCall {
  readonly file: string;
  readonly line: number;
  /** That line of the source. */
  readonly text: string;
}

function readScript(file: string): string | undefined {
  // The script of `node -e` is in no file.
  if (/\[eval\d*\]$/.test(file))
    return process.execArgv.find((_, index, words) => /^(?:-e|--eval)$/.test(words[index - 1]));
  try {
    return readFileSync(file.startsWith("file:") ? fileURLToPath(file) : file, "utf8");
  } catch {
    return undefined;
  }
}

/** The code from just inside a bracket on, less all up to the one that closes it. */
function afterArguments(code: string): string {
  let depth = 1;
  for (const { 0: bracket, index } of code.matchAll(/[()]/g)) {
    depth += bracket === "(" ? 1 : -1;
    if (depth === 0) return code.slice(index + 1);
  }
  return "(";
}

function isWholeStatement(code: string, offset: number): boolean {
  const lineStart = code.lastIndexOf("\n", offset - 1) + 1;
  const lead = CALLEE_START.exec(code.slice(lineStart, offset))?.[0] ?? "";
  const start = offset - (lead.endsWith(")") && code[offset] !== "(" ? 0 : lead.length);
  const callee = CALLEE.exec(code.slice(start))?.[0];
  if (callee === undefined || !STATEMENT_END.test(code.slice(0, start).trimEnd().slice(-40))) return false;
  return NEXT_STATEMENT.test(afterArguments(code.slice(start + callee.length)));
}

/** The first call that is a whole statement, among those that `offsetsIn` finds in a file's code. */
function firstDropped(file: string | undefined, offsetsIn: (code: string) => number[]): DroppedCall | undefined {
  const source = file && readScript(file);
  if (!source) return undefined;
  const code = source.replace(TEXT_OR_COMMENT, (match) => match.replace(/./g, match.startsWith("/") ? " " : '"'));
  const offset = offsetsIn(code).find((each) => isWholeStatement(code, each));
  if (offset === undefined) return undefined;
  const line = code.slice(0, offset).split("\n").length;
  return { file, line, text: source.split("\n")[line - 1].trim() };
}

/** The call at a frame of a stack trace, if it is a statement of its own. In any doubt, it is not. */
export function droppedCall(frame = ""): DroppedCall | undefined {
  const [, file, line, column] = PLACE.exec(frame) ?? [];
  return firstDropped(file, (code) => {
    const before = code.split("\n").slice(0, Number(line) - 1);
    return [before.reduce((sum, each) => sum + each.length + 1, Number(column) - 1)];
  });
}

/** Any such call of the function `name`, in the files that a stack trace passes through. */
export function droppedCallOf(name: string, frames: readonly string[]): DroppedCall | undefined {
  const files = new Set(frames.map((frame) => PLACE.exec(frame)?.[1]));
  const offsetsIn = (code: string): number[] =>
    Array.from(code.matchAll(new RegExp(`\\b${name}\\(`, "g")), ({ index }) => index);
  return Array.from(files, (file) => firstDropped(file, offsetsIn)).find(Boolean);
}
