import type { Schedule, Statement } from "../engine/engine.js";
import { latencyText, roundStep, type Timeline, timelinesOf } from "../schedule-chart.js";
import { element, placed } from "./dom.js";

/** A chart has room for at least this many cycles, so that short ones all have the same scale. */
const FEWEST_CYCLES = 24;
const MOST_UNROLLED_CYCLES = 120;
const MOST_LABELS = 24;
const DEEPEST_INDENT = 24;

function chart(
  { latency = 0, isLeaf }: Statement,
  { length, starts, isOutermost, isConditional }: Timeline,
): HTMLElement {
  const scale = Math.max(length, FEWEST_CYCLES);
  const step = roundStep((scale * Math.max(1, String(length).length / 2)) / MOST_LABELS);
  const labels = (): HTMLElement[] =>
    Array.from({ length: Math.ceil(length / step) }, (_, index) =>
      placed(
        element("span", "tick", String(index * step)),
        (index * step) / length,
        Math.min(step, length - index * step) / length,
      ),
    );
  const bars = (): HTMLElement[] =>
    starts.map((start) => {
      const cycles = latency === 1 ? `cycle ${start}` : `cycles ${start} to ${start + latency - 1}`;
      const name = isLeaf ? (isConditional ? "bar maybe" : "bar") : "extent";
      const title = isConditional ? `${cycles}, if its branch is taken` : cycles;
      return placed(element("span", { class: name, title }), start / length, latency / length);
    });
  const track = placed(element("span", "track", isOutermost && !isLeaf ? labels() : bars()), 0, length / scale);
  track.style.setProperty("--step", `${(100 * step) / length}%`);
  return track;
}

export function scheduleView(schedules: readonly Schedule[]): HTMLElement {
  const row = (name: string, cells: readonly (HTMLElement | string | undefined)[]): HTMLElement =>
    element(
      "div",
      `statement ${name}`,
      cells.map((cell) => element("span", "", cell)),
    );
  const sections = schedules.flatMap(({ component, statements }) => {
    const timelines = timelinesOf(statements, MOST_UNROLLED_CYCLES);
    const rows = statements.map((statement, index) => {
      const timeline = timelines[index];
      const name = element("span", { class: statement.isLeaf ? "" : "keyword", title: statement.text }, statement.text);
      name.style.marginLeft = `${2 * Math.min(statement.depth, DEEPEST_INDENT)}ch`;
      const from = timeline && !timeline.isOutermost ? String(timeline.starts[0]) : "";
      return row(timeline ? "" : "dynamic", [
        name,
        latencyText(statement),
        from,
        timeline && chart(statement, timeline),
      ]);
    });
    return [
      element("h3", "", component, rows.length === 0 && element("small", "", " has no control program")),
      ...rows,
    ];
  });
  const legend =
    "3 is a static statement's cycles, ~3 what a dynamic one would take if it were static, and ? unknown. A hatched bar is active only if its branch is taken.";
  const head = row("head", ["statement", "cycles", "from", "active in cycle"]);
  return element("div", "schedule", head, sections, element("p", "legend", legend));
}
