/** Between places in a program and lines of files. */
import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { isCompileError, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import { positionOf } from "../../../compiler/diagnostics/position.js";
import { memoized } from "../../../compiler/ir/collections.js";
import type { DebugRun } from "../../simulation/debugger/debug-run.js";
import { FrontEndSource } from "../../simulation/debugger/front-end-source.js";
import { labelOf, type Place, spanOf } from "../../simulation/debugger/places.js";
import type { Frame } from "./threads.js";

export interface Location {
  readonly path: string;
  /** From 1. */
  readonly line: number;
}

function locationOf(span: Span | undefined, cwd: string): Location | undefined {
  return span && { path: resolve(cwd, span.file.name), line: positionOf(span).line };
}

/** A running group shows its definition, where its assignments are. */
export function frameLocation({ instance, place }: Frame, cwd: string): Location | undefined {
  return locationOf(place?.group?.span ?? place?.node?.span ?? instance.scope.component.span, cwd);
}

/** Faulty tables cost only the front end's lines. */
function frontEndOf({ program }: DebugRun, cwd: string): FrontEndSource | undefined {
  try {
    return new FrontEndSource(program, cwd);
  } catch (problem) {
    if (isCompileError(problem)) return undefined;
    throw problem;
  }
}

/** The places at which a run can stop, by the line of the file at `path` on which each starts. */
export function placesByLine(run: DebugRun, path: string, cwd: string): Map<number, Set<Place>> {
  const realPaths = new Map<string, string>();
  const real = (name: string): string =>
    memoized(realPaths, name, () => (existsSync(name) ? realpathSync(name) : name));
  const frontEnd = frontEndOf(run, cwd);
  const found = new Map<number, Set<Place>>();
  for (const place of run.places.all) {
    const generated =
      frontEnd?.linesAt(place).map((each) => ({ ...each, path: frontEnd.locate(each.path) ?? each.path })) ?? [];
    for (const location of [locationOf(spanOf(place), cwd), ...generated]) {
      if (!location || real(location.path) !== real(resolve(cwd, path))) continue;
      const stops = (place.node ? [place] : run.places.find(labelOf(place))).filter(
        ({ occurrences }) => occurrences.length > 0,
      );
      for (const stop of stops) memoized(found, location.line, () => new Set()).add(stop);
    }
  }
  return found;
}
