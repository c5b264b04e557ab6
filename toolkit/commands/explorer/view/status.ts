import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import type { Session } from "../session.js";
import { MAIN_KEYS } from "./keys.js";

function change(name: string, before: number | undefined, after: number | undefined): Line {
  const isSame = after === before || after === undefined;
  return [
    { text: ` ${name} `, style: STYLES.grey },
    { text: isSame ? `${before ?? "…"} ` : `${before ?? "…"}→${after} `, style: isSame ? undefined : STYLES.bold },
  ];
}

/** The size of the program, and with data its cycles, before and after the incoming pass. */
export function statusLine(session: Session): Line {
  const { pipeline } = session;
  const isAtEnd = !pipeline.incoming;
  const last = isAtEnd ? pipeline.position - 1 : pipeline.position;
  const summary = last < 0 ? undefined : session.knownSummary(last);
  const before = isAtEnd && !pipeline.entries[last]?.isSkipped ? summary?.after : summary?.before;
  const counts = (["cells", "groups", "assignments"] as const).flatMap((name) =>
    change(name, before?.[name], isAtEnd ? undefined : summary?.after[name]),
  );
  if (!session.settings.hasData) return counts;
  const now = session.knownOutcome(pipeline.pathTo(pipeline.position));
  const next = isAtEnd ? now : session.knownOutcome(pipeline.pathThrough(pipeline.position));
  const verdict = next?.differences.length
    ? { text: " ≠ differs", style: `1;${STYLES.red}` }
    : { text: next?.obstacle ? ` ${next.obstacle}` : "", style: STYLES.yellow };
  const caveat = now?.sourceFlaw ? [{ text: " the source has undefined behaviour (x)", style: STYLES.yellow }] : [];
  return [...counts, ...change("cycles", now?.cycles, next?.cycles), verdict, ...caveat];
}

/** As many of the main keys as fit. */
export function keyLine(width: number): Line {
  let room = width;
  return MAIN_KEYS.flatMap(([key, what]) => {
    room -= key.length + what.length + 3;
    return room < -1 ? [] : [{ text: ` ${key}`, style: `1;${STYLES.cyan}` }, { text: ` ${what} ` }];
  });
}
