/** A simulator's words change from version to version, so what we act on is marked by us among what it prints. */

/** Control characters, which no design has cause to print in this order. A letter and a line of text follow. */
export const MARK = "\x1e\x02\x1f";

/** As Verilog, C++ and vvp write it in a string. */
export const MARK_LITERAL = String.raw`\036\002\037`;

export const MARK_LETTER = {
  /** The design has called `$error` or `$fatal`. The simulator's words for that follow the mark's line. */
  error: "F",
  /** The design has called `$finish` or `$stop`. */
  finish: "Q",
  /** The signals never settle. */
  unsettled: "U",
  /** A memory is about to be loaded or saved. The text is for `readMemoryTask`. */
  memoryTask: "M",
  /** That is over, and anything printed since was the simulator's complaint. */
  memoryTaskEnd: "N",
} as const;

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
