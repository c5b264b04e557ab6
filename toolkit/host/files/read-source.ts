import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { fail, type SourceFile, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import { LIMITS } from "../../../compiler/limits.js";
import { decodeText } from "./decode-text.js";
import { describeFileError } from "./describe-file-error.js";

export const TOO_LARGE = `it is larger than ${LIMITS.fileBytes / 2 ** 20} MiB`;

/** A pipe or a device tells no size, and may never end. */
function readStream(descriptor: number): Uint8Array | undefined {
  const buffer = Buffer.allocUnsafe(2 ** 16);
  const chunks: Buffer[] = [];
  for (let size = 0; size <= LIMITS.fileBytes; ) {
    const count = readSync(descriptor, buffer);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
    size += count;
  }
  return undefined;
}

/** Undefined for a file past the limit. */
function readBytes(path: string): Uint8Array | undefined {
  const descriptor = openSync(path, "r");
  try {
    const file = fstatSync(descriptor);
    if (!file.isFile()) return readStream(descriptor);
    return file.size <= LIMITS.fileBytes ? readFileSync(descriptor) : undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** Reads the text file at `path`, which messages call `name`. `span` is the place that asked for it. */
export function readSource(path: string, name = path, span?: Span): SourceFile {
  let cause = TOO_LARGE;
  try {
    const bytes = readBytes(path);
    if (bytes) return { name, text: decodeText(bytes) };
  } catch (problem) {
    cause = describeFileError(problem);
  }
  return fail(`cannot read ${name}: ${cause}`, span);
}
