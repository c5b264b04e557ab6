import type { Io } from "../../../host/command/io.js";

export interface Call {
  readonly name: string;
  readonly argv: readonly string[];
  /** Left out while it stays as in the last call. */
  readonly env?: Io["env"];
  readonly mostBytes: number;
}

export type Reply =
  /** The streams are in base64. */
  | { readonly kind: "done"; readonly status: number; readonly stdout: string; readonly stderr: string }
  | { readonly kind: "overflow" }
  /** A process of the command's own might have behaved otherwise. The worker must not be used again. */
  | { readonly kind: "tainted" };

/**
 * A plugin is foreign code that may print, exit or keep state, and a path such as /dev/stdout means another thing in
 * each process. Either can sit inside a word, as in `-s calyx.args=…`.
 */
export function needsOwnProcess(argv: readonly string[]): boolean {
  return argv.some((word) => /--plugin|(?<![\w-])\/(?:dev\/(?!null\b)|proc\/)/.test(word));
}
