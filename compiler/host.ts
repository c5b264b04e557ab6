import type { SourceFile, Span } from "./diagnostics/diagnostic.js";

/** All that the compiler needs of the system that it runs on. */
export interface Host {
  /** The absolute path of the folder that holds the bundled `primitives/`. */
  libraryRoot(): string;
  /** `path` as seen from `folder`, made absolute and free of `.` and `..`. */
  resolve(folder: string, path: string): string;
  /** The one path that all links to a file share, or undefined if there is no such file. */
  realPath(path: string): string | undefined;
  /** Reads a file that messages call `name`, or throws a CompileError at `span`, the place that asked for it. */
  read(path: string, name?: string, span?: Span): SourceFile;
  /** The paths under a folder, at any depth, relative to it. */
  list(folder: string): string[];
  /** Milliseconds since any fixed moment. */
  now(): number;
}
