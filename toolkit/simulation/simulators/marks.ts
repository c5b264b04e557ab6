/** A simulator's words change from version to version, so what we act on is marked by us among what it prints. */

/** Control characters, which no design has cause to print in this order. A letter and a line of text follow. */
export const MARK = "\x1e\x02\x1f";

/** As Verilog, C++ and vvp write it in a string. */
export const MARK_LITERAL = String.raw`\036\002\037`;

/** The design has called `$error` or `$fatal`. The simulator's words for that follow the mark's line. */
export const ERROR_LETTER = "F";

/** When vvp cannot do as it is told, such as read a file, this prefix is all that it gives: it goes on, and exits with 0. */
export const RUN_TIME_ERROR = /^(?:ERROR|FATAL): .+:\d+:/m;

const ENDING_CALL = /(%vpi_call\S* \d+ \d+ )"\$(error|fatal|finish|stop)"(.*)/g;

/** A program for vvp, changed to mark each `$error` and `$fatal` and to end there, and to finish without a remark. */
export function withMarkedErrors(image: string): string {
  return image.replace(ENDING_CALL, (line, call: string, task: string, rest: string) => {
    const quietly = (name: string): string => `${call}"$${name}", 32'sb0 {0 0 0};`;
    if (task === "finish" || task === "stop") return rest.startsWith(" {") ? quietly(task) : line;
    return `${call}"$display", "${MARK_LITERAL}${ERROR_LETTER}" {0 0 0};\n    ${line}\n    ${quietly("finish")}`;
  });
}

/** Tidies a simulator's report of an error into its place, its message and its scope. Unknown words stay as they are. */
export function readError(text: string): { place?: string; message: string; scope?: string } {
  const [report, scopeAfter] = text.split(/\n +Time: \d+ +Scope: (.*)/);
  const pattern =
    /^(?:(?:\[[^\]]*\] )?%?[A-Za-z]+: )?(?:(.+?:\d+): ?)?(?:Assertion failed in (?:TOP\.)?(\S+?)(?:: |\s*$))?([\s\S]*)/;
  const [, place, scope = scopeAfter, rest = ""] = pattern.exec(report) ?? [];
  // With no line to end the report, more lines may be something else that the design printed.
  return { place, message: (scopeAfter === undefined ? rest.split("\n")[0] : rest).trimEnd(), scope };
}

export function describeError(text: string): string {
  const { place, message, scope } = readError(text);
  return `${[place, message].filter(Boolean).join(": ")}${scope ? ` (in ${scope})` : ""}`;
}
