import { resolve } from "node:path";
import { fail, type SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import { LIMITS } from "../../../compiler/limits.js";
import type { Io } from "../command/io.js";
import { decodeText } from "./decode-text.js";
import { readSource, TOO_LARGE } from "./read-source.js";

/** The text file that a command was given, or standard input for no path or `-`. */
export async function readInput(path: string | undefined, io: Io): Promise<SourceFile> {
  if (path !== undefined && path !== "-") {
    io.filesRead?.add(path);
    return readSource(resolve(io.cwd, path), path);
  }
  const bytes = await io.readStdin();
  if (bytes.length > LIMITS.fileBytes) fail(`cannot read standard input: ${TOO_LARGE}`);
  return { name: "<stdin>", text: decodeText(bytes) };
}
