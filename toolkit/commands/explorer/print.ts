import { type Io, wantsColor } from "../../host/command/io.js";
import { groupIntoHunks } from "../../terminal/diff/diff-texts.js";
import { renderAnsi } from "../../terminal/diff/render-ansi.js";
import { visibleLines } from "../../terminal/diff/visible-text.js";
import { isChanging, type Session } from "./session.js";

/**
 * Writes each changing pass's diff, or with breakpoints, only theirs. Returns 1 at a pass that fails or changes the
 * results, and if no pass matches `--break-on`.
 */
export async function printPasses(session: Session, io: Io): Promise<number> {
  const { pipeline, settings, engine, focus } = session;
  const lastBreakpoint = pipeline.entries.findLastIndex(({ isBreakpoint }) => isBreakpoint);
  const isSelective = lastBreakpoint >= 0 || settings.breakOn !== undefined;
  const color = wantsColor(io, io.stdout);
  const sourceFlaw = settings.hasData ? (await session.outcome([])).sourceFlaw : undefined;
  if (sourceFlaw) io.stderr.write(sourceFlaw);
  for (const [index, { label }] of pipeline.entries.entries()) {
    const [reason, summary, path] = [
      await session.reasonToStop(index),
      await session.summary(index),
      pipeline.pathThrough(index),
    ];
    if (summary.failure !== undefined) {
      io.stderr.write(`the pass ${label} fails:\n${summary.failure}`);
      return 1;
    }
    const { cycles, differences = [], obstacle } = session.knownOutcome(path) ?? {};
    if (reason || (!isSelective && isChanging(summary))) {
      const notes = [
        isChanging(summary) ? `+${summary.added} -${summary.removed}` : "no change",
        ...(cycles === undefined ? [] : [`${cycles} cycles`]),
        ...(obstacle ? [obstacle] : []),
      ];
      const heading = `=== ${label} (${notes.join(", ")}) ===`;
      io.stdout.write(
        `${color ? `\x1b[1m${heading}\x1b[0m` : heading}\n${renderAnsi(groupIntoHunks(await engine.diff(path, focus), 3), { color })}`,
      );
    }
    if (reason === "results") {
      const verdict = sourceFlaw
        ? `The results change at ${label}, but the source has undefined behaviour, so the pass need not be wrong`
        : `${label} changes the results`;
      io.stdout.write(visibleLines(`${verdict}:\n${differences.map((line) => `  ${line}\n`).join("")}`));
      return 1;
    }
    if (reason === "pattern" || (index === lastBreakpoint && settings.breakOn === undefined)) return 0;
  }
  if (settings.breakOn === undefined) return 0;
  io.stderr.write("no pass adds or removes a line that matches --break-on\n");
  return 1;
}
