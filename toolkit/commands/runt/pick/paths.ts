import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** Resolves links in as much of the path as exists, so that two names for one file are seen to be one. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** An absolute path, then each folder above it. */
export function selfAndAncestors(path: string): string[] {
  return path === dirname(path) ? [path] : [path, ...selfAndAncestors(dirname(path))];
}

/** Whether one absolute path is another, or lies under it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}
