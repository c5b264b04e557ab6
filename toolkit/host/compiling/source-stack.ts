import { readFileSync } from "node:fs";
import type { SourceMap } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { PassCrash } from "../../../compiler/run.js";
import { packageRoot } from "../files/package-root.js";

/** The place at the end of a frame: in brackets after the function's name, or by itself. */
const PLACE = /^(\s+at (?:async )?(?:.*? \()?)((?:file:\/\/)?\/.*):(\d+):(\d+)(?=\)?$)/gm;

function readMap(bundle: string): SourceMap | null {
  try {
    const { SourceMap } = process.getBuiltinModule("node:module");
    return new SourceMap(JSON.parse(readFileSync(`${bundle}.map`, "utf8")));
  } catch {
    return null;
  }
}

/** An error's stack, with each place in dist/ as the TypeScript file and line that it was built from. */
export function sourceStack(error: Error, cwd: string): string {
  const maps = new Map<string, SourceMap | null>();
  return (error.stack ?? "").replace(PLACE, (frame, lead: string, file: string, line: string, column: string) => {
    const bundle = file.startsWith("file:") ? fileURLToPath(file) : file;
    if (!bundle.startsWith(join(packageRoot(), "dist"))) return frame;
    const entry = memoized(maps, bundle, () => readMap(bundle))?.findEntry(Number(line) - 1, Number(column) - 1);
    if (!entry || !("originalSource" in entry)) return frame;
    const source = resolve(dirname(bundle), decodeURIComponent(entry.originalSource));
    const name = source.startsWith(`${cwd}/`) ? source.slice(cwd.length + 1) : source;
    return `${lead}${name}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}

/** The frames of a crash from where it was thrown up to the pass, as a note for its diagnostic. */
export function stackNotes({ cause }: PassCrash, cwd: string): Diagnostic["related"] {
  const frames = cause instanceof Error ? (sourceStack(cause, cwd).match(/^\s+at .*/gm) ?? []) : [];
  const end = frames.findIndex((frame) => /\bcompiler\/run\.ts:/.test(frame));
  const own = end > 0 ? frames.slice(0, end) : frames;
  return own.length === 0 ? [] : [{ message: `it was thrown\n${own.join("\n")}` }];
}
