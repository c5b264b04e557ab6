/** Finds the line of the user's script that called the builder, by way of the stack and any source map. */
import { SourceMap, type SourceMapping } from "node:module";
import { isAbsolute, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { FindCaller } from "../../compiler/builder/site.js";
import type { SourceFile, Span } from "../../compiler/diagnostics/diagnostic.js";
import { lineStartsOf } from "../../compiler/diagnostics/position.js";
import { readSource } from "../host/files/read-source.js";

/** A method that is passed to `map` or `forEach` has a frame or two with no file above it. */
const FRAMES = 3;
const FRAME = /^\s*at (?:async )?(?:.*? \()??((?:file:\/\/|\/|[A-Za-z]:[\\/]).*):(\d+):(\d+)\)?$/m;
const MAP_COMMENT = /^\/\/# sourceMappingURL=(\S+)\s*$/m;

interface Script {
  readonly file: SourceFile;
  readonly map?: SourceMap;
  /** What the paths in the map start from. */
  readonly base?: URL;
}

function stackAbove(callee: CallableFunction): string {
  const holder: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES;
  Error.captureStackTrace(holder, callee);
  Error.stackTraceLimit = limit;
  return String(holder.stack);
}

function readMap(text: string, path: string): Omit<Script, "file"> {
  const link = MAP_COMMENT.exec(text)?.[1];
  if (link === undefined) return {};
  const inline = /^data:.*?;base64,(.*)/.exec(link)?.[1];
  const home = inline ? pathToFileURL(path) : new URL(link, pathToFileURL(path));
  const payload = JSON.parse(inline ? Buffer.from(inline, "base64").toString() : readSource(fileURLToPath(home)).text);
  return { map: new SourceMap(payload), base: new URL(payload.sourceRoot?.replace(/[^/]$/, "$&/") || ".", home) };
}

/** A place is a help and no more, so a script or a map that cannot be read is not an error. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Files under `cwd` are named relative to it. */
export function callerFinder(cwd: string): FindCaller {
  const scripts = new Map<string, Script | undefined>();
  const spans = new Map<string, Span | undefined>();

  const scriptAt = (path: string): Script | undefined => {
    if (scripts.has(path)) return scripts.get(path);
    const near = relative(cwd, path);
    const file = attempt(() => readSource(path, near.startsWith("..") || isAbsolute(near) ? path : near));
    scripts.set(path, file && { file, ...attempt(() => readMap(file.text, path)) });
    return scripts.get(path);
  };

  /** The line and the column count from 0. */
  const spanAt = (path: string, line: number, column: number, followsMap: boolean): Span | undefined => {
    const script = scriptAt(path);
    if (!script) return undefined;
    const entry = (followsMap ? script.map?.findEntry(line, column) : undefined) as SourceMapping | undefined;
    // An entry is empty where the map does not reach.
    if (entry?.originalSource !== undefined) {
      const source = attempt(() => fileURLToPath(new URL(entry.originalSource, script.base)));
      const original = source && spanAt(source, entry.originalLine, entry.originalColumn, false);
      if (original) return original;
    }
    const { file } = script;
    const start = lineStartsOf(file)[line] + column;
    if (!(start < file.text.length)) return undefined;
    return { file, start, end: start + (/^[\w$]+/.exec(file.text.slice(start, start + 80))?.[0].length ?? 1) };
  };

  return (callee) => {
    const frame = FRAME.exec(stackAbove(callee));
    if (!frame) return undefined;
    const [whole, place, line, column] = frame;
    if (!spans.has(whole)) {
      const path = place.startsWith("file:") ? attempt(() => fileURLToPath(place)) : place;
      spans.set(whole, path === undefined ? undefined : spanAt(path, Number(line) - 1, Number(column) - 1, true));
    }
    return spans.get(whole);
  };
}
