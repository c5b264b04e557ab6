/** Puts marks into a program for vvp, which otherwise tells of an error only in words, goes on, and exits with 0. */
import { MARK_LETTER, MARK_LITERAL } from "./marks.js";

const MARKED_CALL = /(%vpi_call\S* \d+ \d+ )"\$(error|fatal|finish|stop|(?:read|write)mem[bh])"(.*)/g;
const ARGUMENT = /, ((?:"[^"]*"|<(?:[^<>]|<[^<>]*>)*>|[^,{"<])+?)(?=,| \{)/g;

/** The two ends of an array's addresses. */
function boundsOf(program: string, label: string): string {
  const start = program.indexOf(`\n${label} .array`);
  const line = start < 0 ? "" : program.slice(start + 1, program.indexOf("\n", start + 1));
  return /", (-?\d+ -?\d+)[,;]/.exec(line)?.[1] ?? "- -";
}

/** It marks and ends at each `$error` and `$fatal`, finishes without a remark, and names each memory file. */
export function markedProgram(program: string): string {
  return program.replace(MARKED_CALL, (line, call: string, task: string, rest: string) => {
    // Its arguments stay on the stack, for the call itself.
    const mark = (text: string, values: readonly string[] = []): string =>
      `${call}${['"$display"', `"${MARK_LITERAL}${text}"`, ...values].join(", ")} {0 0 0};`;
    const quietly = (name: string): string => `${call}"$${name}", 32'sb0 {0 0 0};`;
    const lines = (...each: readonly string[]): string => each.join("\n    ");
    if (task === "error" || task === "fatal") return lines(mark(MARK_LETTER.error), line, quietly("finish"));
    if (task === "finish" || task === "stop")
      return lines(mark(MARK_LETTER.finish), rest.startsWith(" {") ? quietly(task) : line);
    const [file, array, ...range] = Array.from(rest.matchAll(ARGUMENT), ([, argument]) => argument);
    if (array === undefined) return line;
    const [start = "-", finish = "-"] = range.map(() => "%0d");
    const text = `${MARK_LETTER.memoryTask}${task} ${boundsOf(program, array)} ${start} ${finish} %0s`;
    return lines(mark(text, [...range.slice(0, 2), file]), line, mark(MARK_LETTER.memoryTaskEnd));
  });
}
