import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { writeToDescriptor } from "./write-to-descriptor.js";

const STANDARD_STREAMS: ReadonlyMap<string, number> = new Map([
  ["/dev/stdout", 1],
  ["/dev/stderr", 2],
]);

/**
 * Replaces a file so that a reader, or a kill at any moment, finds it whole: old or new. Links are followed, the mode
 * is kept, and what cannot be replaced (a device, a pipe, an open descriptor) is written to. The folder must exist.
 * Throws the file system's error, which `describeFileError` puts into words.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = followLinks(path);
  if (typeof target === "number") {
    // Opening the descriptor again by name would truncate a file behind `>>`, and fails on a socket.
    writeToDescriptor(target, content);
  } else if (path.endsWith("/") || (existing && !existing.isFile())) {
    writeFileSync(path, content);
  } else {
    // Renaming would get past a read-only file's protection.
    if (existing) accessSync(target, constants.W_OK);
    replace(target, content, existing?.mode);
  }
}

function descriptorNamed(path: string): number | undefined {
  const isListed = ["/dev/fd", `/proc/${process.pid}/fd`].includes(dirname(path)) && /^\d+$/.test(basename(path));
  return isListed ? Number(basename(path)) : STANDARD_STREAMS.get(path);
}

/** The file that `path` leads to, which need not exist, or the descriptor of this process that it names. */
function followLinks(path: string): string | number {
  const real = join(realpathSync.native(dirname(path)), basename(path));
  const descriptor = descriptorNamed(real);
  if (descriptor !== undefined) return descriptor;
  if (!lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink()) return real;
  // The caller's stat has refused any loop, and any chain longer than the system's limit.
  const link = readlinkSync(real);
  return followLinks(isAbsolute(link) ? link : `${dirname(real)}/${link}`);
}

function replace(target: string, content: string | Uint8Array, mode: number | undefined): void {
  const draft = join(dirname(target), `.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    writeFileSync(draft, content, { flag: "wx", mode });
    // The umask may have narrowed it.
    if (mode !== undefined) chmodSync(draft, mode & 0o7777);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
