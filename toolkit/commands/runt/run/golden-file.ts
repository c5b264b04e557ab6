import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import type { Verdict } from "../results.js";

/** What a golden file holds for a command. No newline is added between the parts. */
export function goldenBytes(stdout: Buffer, status: number, stderr: Buffer): Buffer {
  const parts = [stdout];
  if (status !== 0) parts.push(Buffer.from(`---CODE---\n${status}\n`));
  if (stderr.length > 0) parts.push(Buffer.from("---STDERR---\n"), stderr);
  return parts.length === 1 ? stdout : Buffer.concat(parts);
}

/** The standard output in a golden file, unless it records a failure. */
export function expectedOutputOfSuccess(golden: Buffer): Buffer | undefined {
  const text = golden.toString("latin1");
  if (/---CODE---\r?\n-?\d+\r?\n(?:$|---STDERR---)/.test(text)) return undefined;
  const end = text.indexOf("---STDERR---\n");
  return end < 0 ? golden : golden.subarray(0, end);
}

export function compareWithGolden(actual: Buffer, folder: string, goldenPath: string): Verdict {
  try {
    const expected = readFileSync(resolve(folder, goldenPath));
    return expected.equals(actual) ? { kind: "pass" } : { kind: "differs", expected, actual };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return { kind: "missing", actual };
    return { kind: "error", cause: `cannot read ${goldenPath}: ${describeFileError(error)}` };
  }
}
