/** A profile's slices in Chrome's JSON trace format, with a microsecond for each cycle. */
import type { Frame, Profile } from "../../../simulation/profiler/frames.js";

/** Until it is joined, an event's text is a tree of a dozen pieces, and keeping them all would busy the collector. */
const BATCH = 256;

/** Slices on one track must nest. So one goes on its parent's track if that is free, and otherwise on an empty one. */
export function timeline({ slices, frames, timelineEnd }: Profile): string {
  const names = new Map(frames.map((frame) => [frame, JSON.stringify(frame.label.text)]));
  const open = new Map<Frame | undefined, { track: number; busyUntil: number }>();
  const tracksBusyUntil: number[] = [];
  const batches: string[] = [];
  let events: string[] = [];
  const ordered = slices.toSorted((a, b) => a.start - b.start || a.frame.depth - b.frame.depth || b.end - a.end);
  for (const { frame, start, end: wholeEnd } of ordered) {
    const end = Math.min(wholeEnd, timelineEnd);
    const parent = open.get(frame.parent);
    let track = tracksBusyUntil.findIndex((until) => until <= start);
    if (parent && parent.busyUntil <= start) {
      parent.busyUntil = end;
      track = parent.track;
    } else {
      if (track < 0) track = tracksBusyUntil.length;
      tracksBusyUntil[track] = end;
    }
    open.set(frame, { track, busyUntil: start });
    events.push(`{"name":${names.get(frame)},"ph":"X","pid":1,"tid":${track + 1},"ts":${start},"dur":${end - start}}`);
    if (events.length < BATCH) continue;
    batches.push(events.join(",\n"));
    events = [];
  }
  const titles = [
    { name: "process_name", tid: 1, args: { name: frames[0].label.text } },
    ...tracksBusyUntil.map((_, track) => {
      return { name: "thread_name", tid: track + 1, args: { name: `Thread ${String(track).padStart(3, "0")}` } };
    }),
  ].map((title) => JSON.stringify({ ...title, ph: "M", pid: 1 }));
  return `{"traceEvents":[\n${titles.concat(batches, events).join(",\n")}\n]}\n`;
}
