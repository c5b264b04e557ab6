import { getSystemErrorMap } from "node:util";

/** The cause of a failed system call in plain words ("permission denied"), without Node's code, call and path. */
export function describeFileError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { code, errno } = error as NodeJS.ErrnoException;
  if (code === "EISDIR") return "it is a folder";
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || error.message;
}
