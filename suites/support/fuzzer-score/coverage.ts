/** Which branches of the optimiser have run. */
import type { CoverageMapData, FileCoverageData } from "istanbul-lib-coverage";
import { createInstrumenter } from "istanbul-lib-instrument";

/** The optimisations, the analyses, and the files that passes share, less the two that only define what a pass is. */
const MEASURED = /^compiler\/(analysis\/|passes\/optimize\/|passes\/(?!pass\.ts|options\.ts)[^/]+$)/;

export function instrument(file: string, source: string): string {
  if (!MEASURED.test(file)) return source;
  const options = { esModules: true, parserPlugins: ["typescript"] };
  return createInstrumenter(options).instrumentSync(source, file);
}

export function share(part: number, whole: number): string {
  // Rounded down, so that a figure never claims a goal that was not reached.
  return `${part} of ${whole}${whole > 0 ? ` (${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%)` : ""}`;
}

function missedBranches({ path, b, branchMap }: FileCoverageData): string[] {
  return Object.entries(branchMap).flatMap(([id, { type, loc, locations }]) =>
    locations.flatMap(({ start }, arm) => {
      if (b[id][arm] > 0) return [];
      const { line, column } = type === "if" ? loc.start : start;
      const what = type === "if" ? `the condition is never ${arm === 0}` : "never reached";
      return [`  ${path}:${line}:${column + 1}: ${what}`];
    }),
  );
}

export function coverageReport(coverage: CoverageMapData, listsMissed: boolean): string[] {
  const files = Object.keys(coverage).sort();
  const width = Math.max(...files.map((file) => file.length));
  let [allReached, all] = [0, 0];
  const lines = files.flatMap((file) => {
    const count = Object.values(coverage[file].b).flat().length;
    const missed = missedBranches(coverage[file]);
    allReached += count - missed.length;
    all += count;
    return [`${file.padEnd(width)}  ${share(count - missed.length, count)}`, ...(listsMissed ? missed : [])];
  });
  return [...lines, `branches reached: ${share(allReached, all)}`];
}
