/** Puts calls of the harness into the C++ of a Verilated model, so that the harness can mark what happens there. */

/** `$error` and `$fatal` print their place and then stop, while `$stop` only stops. */
const PRINT_AND_STOP = /VL_WRITEF\w*\(("(?:[^"\\]|\\.)*")[^;]*;\s*VL_STOP_MT\("(?:[^"\\]|\\.)*",\s*(\d+)/g;
/** Each loop that settles the signals counts its rounds, and gives up past a limit. */
const ROUND_LIMIT = /(IterCount\)+ \{[^{}]*?)(VL_FATAL_MT\()/g;

/** This goes before the model, and the harness defines both. */
export const MARK_HOOKS = "static void mark_error();\n[[noreturn]] static void stop_unsettled();\n";

export function markedModel(code: string): string {
  return code
    .replace(PRINT_AND_STOP, (calls, format, line) =>
      format.includes(`:${line}: `) ? `mark_error(); ${calls}` : calls,
    )
    .replace(ROUND_LIMIT, "$1stop_unsettled(); $2");
}
