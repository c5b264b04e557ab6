import { statSync } from "node:fs";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import type { Host } from "../../../compiler/host.js";
import { DISK } from "../../host/compiling/on-disk.js";

/** What identifies a file: its real path, or the path as given if it has not been saved yet. */
export function fileKey(path: string): string {
  return DISK.realPath(path) ?? path;
}

/** The disk, with the editor's text in place of each file that is open. `unsaved` takes a file's key. */
export function unsavedHost(unsaved: (key: string) => string | undefined): Host {
  return {
    ...DISK,
    realPath: (path) => DISK.realPath(path) ?? (unsaved(path) === undefined ? undefined : path),
    read(path, name = path, span) {
      const text = unsaved(fileKey(path));
      if (text !== undefined) return { name, text };
      // A pipe may never end, and standard input carries the editor's messages.
      if (DISK.realPath(path) && !statSync(path).isFile()) fail(`cannot read ${name}: it is not a plain file`, span);
      return DISK.read(path, name, span);
    },
  };
}
