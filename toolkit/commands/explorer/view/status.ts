import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import type { Counts } from "../engine/engine.js";
import type { Session } from "../session.js";
import type { Track } from "../track.js";

function pair(name: string, first: number | undefined, second: number | undefined, joint: string): Line {
  const isSame = second === first || second === undefined;
  return [
    { text: ` ${name} `, style: STYLES.grey },
    { text: `${first ?? "…"}${isSame ? "" : joint + second} `, style: isSame ? undefined : STYLES.bold },
  ];
}

/** The size of the program after the first `count` entries, from the summary of a pass on either side of that stage. */
function countsAt(session: Session, track: Track, count: number): Counts | undefined {
  const { entries } = session.pipeline;
  const next = entries.findIndex((_, index) => index >= count && track.runs(index));
  const last = entries.findLastIndex(({ isSkipped }, index) => index < count && !isSkipped && track.runs(index));
  return track.knownSummary(last, session.focus)?.after ?? track.knownSummary(next, session.focus)?.before;
}

/** The program's size, and with data its cycles: before and after the incoming pass, or after it in both pipelines. */
export function statusLine(session: Session, isComparing: boolean): Line {
  const { entries, position } = session.pipeline;
  const broken = entries.find(
    ({ isSkipped }, index) => index < position && !isSkipped && session.knownSummary(index)?.failure !== undefined,
  );
  if (broken) return [{ text: ` The earlier pass ${broken.label} now fails. u goes back.`, style: `1;${STYLES.red}` }];
  const stages = isComparing
    ? session.tracks.map((track) => ({ track, count: position + 1 }))
    : [position, position + 1].map((count) => ({ track: session.trackAt(position), count }));
  const joint = isComparing ? " vs " : "→";
  const [first, second] = stages.map(({ track, count }) => countsAt(session, track, count));
  const counts = (["cells", "groups", "assignments"] as const).flatMap((name) =>
    pair(name, first?.[name], second?.[name], joint),
  );
  if (!session.settings.hasData) return counts;
  const [now, next] = stages.map(({ track, count }) => track.knownOutcome(track.pathTo(count)));
  const verdict =
    next?.differences.length || (isComparing && now?.differences.length)
      ? { text: " ≠ differs", style: `1;${STYLES.red}` }
      : { text: next?.obstacle ? ` ${next.obstacle}` : "", style: STYLES.yellow };
  const caveat = now?.sourceFlaw ? [{ text: " the source has undefined behaviour (x)", style: STYLES.yellow }] : [];
  return [...counts, ...pair("cycles", now?.cycles, next?.cycles, joint), verdict, ...caveat];
}
