import { type Io, wantsColor } from "../../host/command/io.js";
import { type DiffLine, groupIntoHunks } from "../../terminal/diff/diff-texts.js";
import { renderAnsi } from "../../terminal/diff/render-ansi.js";
import { visibleLines } from "../../terminal/diff/visible-text.js";
import { type Change, isChanging } from "./engine/engine.js";
import type { Session } from "./session.js";

interface Section {
  readonly title: string;
  readonly notes: readonly string[];
  readonly diff: readonly DiffLine[];
}

function sizeNote(change: Change, otherwise: string): string {
  return isChanging(change) ? `+${change.added} -${change.removed}` : otherwise;
}

async function passSection(session: Session, index: number): Promise<Section> {
  const track = session.trackAt(index);
  const path = track.pathThrough(index);
  const { cycles, obstacle } = track.knownOutcome(path) ?? {};
  const size = sizeNote(await session.summary(index), "no change");
  return {
    title: session.pipeline.entries[index].label,
    notes: [size, ...(cycles === undefined ? [] : [`${cycles} cycles`]), ...(obstacle ? [obstacle] : [])],
    diff: await track.engine.diff(path, session.focus),
  };
}

async function comparisonSection(session: Session, index: number): Promise<Section> {
  const { tracks, focus } = session;
  const [ours, theirs] = tracks.map((track) => track.pathThrough(index));
  const cycles = tracks.map((track) => track.knownOutcome(track.pathThrough(index))?.cycles);
  const size = sizeNote(await session.distance(index), "no difference");
  return {
    title: `first against second, after ${session.pipeline.entries[index].label}`,
    notes: [size, ...(cycles.includes(undefined) ? [] : [`${cycles.join(" vs ")} cycles`])],
    diff: await tracks[0].engine.diffWith(ours, focus, await tracks[1].engine.text(theirs, focus)),
  };
}

/** How a message names an entry, in the pipeline where it has most to show. */
export function nameEntry(session: Session, index: number): string {
  return session.pipeline.entries[index].label + (session.trackAt(index).side > 0 ? " of the second pipeline" : "");
}

/**
 * Writes each changing pass's diff, or with breakpoints, only theirs. With two pipelines it writes how they differ where
 * they part, and at the end. Returns 1 at a pass that fails or changes the results, and if no pass matches `--break-on`.
 */
export async function printPasses(session: Session, io: Io): Promise<number> {
  const { pipeline, settings, tracks } = session;
  const lastBreakpoint = pipeline.entries.findLastIndex(({ isBreakpoint }) => isBreakpoint);
  const isSelective = lastBreakpoint >= 0 || settings.breakOn !== undefined;
  const color = wantsColor(io, io.stdout);
  const print = ({ title, notes, diff }: Section): void => {
    const heading = `=== ${title} (${notes.join(", ")}) ===`;
    io.stdout.write(
      `${color ? `\x1b[1m${heading}\x1b[0m` : heading}\n${renderAnsi(groupIntoHunks(diff, 3), { color })}`,
    );
  };
  const sourceFlaw = settings.hasData ? (await tracks[0].outcome([])).sourceFlaw : undefined;
  if (sourceFlaw) io.stderr.write(sourceFlaw);
  let hasParted = false;
  for (const index of pipeline.entries.keys()) {
    const [reason, summary] = [await session.reasonToStop(index), await session.summary(index)];
    const name = nameEntry(session, index);
    if (summary.failure !== undefined) {
      io.stderr.write(`the pass ${name} fails:\n${summary.failure}`);
      return 1;
    }
    if (tracks.length > 1 && reason !== "results") {
      const parts: boolean = !isSelective && !hasParted && isChanging(await session.distance(index));
      hasParted ||= parts;
      if (reason || parts || (!isSelective && index === pipeline.entries.length - 1))
        print(await comparisonSection(session, index));
    } else if (reason || (!isSelective && isChanging(summary))) print(await passSection(session, index));
    if (reason === "results") {
      const track = session.trackAt(index);
      const { differences } = await track.outcome(track.pathThrough(index));
      const verdict = sourceFlaw
        ? `The results change at ${name}, but the source has undefined behaviour, so the pass need not be wrong`
        : `${name} changes the results`;
      io.stdout.write(visibleLines(`${verdict}:\n${differences.map((line) => `  ${line}\n`).join("")}`));
      const write = await track.engine.wrongWrite(track.pathThrough(index));
      if (write) io.stdout.write(visibleLines(`${write.text}\n`));
      return 1;
    }
    if (reason === "pattern" || (index === lastBreakpoint && settings.breakOn === undefined)) return 0;
  }
  if (settings.breakOn === undefined) return 0;
  io.stderr.write("no pass adds or removes a line that matches --break-on\n");
  return 1;
}
