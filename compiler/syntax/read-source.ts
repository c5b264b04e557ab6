import { readFileSync, statSync } from "node:fs";
import { describeFileError } from "../diagnostics/describe-file-error.js";
import { fail, type SourceFile, type Span } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { decodeText } from "./decode-text.js";

/** Reads the text file at `path`, which messages call `name`. `span` is the place that asked for it. */
export function readSource(path: string, name = path, span?: Span): SourceFile {
  let cause = `it is larger than ${LIMITS.fileBytes / 2 ** 20} MB`;
  try {
    if (statSync(path).size <= LIMITS.fileBytes) return { name, text: decodeText(readFileSync(path)) };
  } catch (problem) {
    cause = describeFileError(problem);
  }
  return fail(`cannot read ${name}: ${cause}`, span);
}
