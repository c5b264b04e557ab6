import { resolve } from "node:path";
import type { SourceFile } from "../../compiler/diagnostics/diagnostic.js";
import { decodeText } from "../../compiler/syntax/decode-text.js";
import { readSource } from "../../compiler/syntax/read-source.js";
import type { Io } from "../command/io.js";

/** The text file that a command was given, or standard input for no path or `-`. */
export async function readInput(path: string | undefined, io: Io): Promise<SourceFile> {
  if (path === undefined || path === "-") return { name: "<stdin>", text: decodeText(await io.readStdin()) };
  return readSource(resolve(io.cwd, path), path);
}
