import { type Figures, figuresDiffer, movesFigures, plottedFigures } from "../figures.js";
import { element, placed, shape } from "./dom.js";
import type { LinkTo, Place } from "./place.js";
import type { Exploration } from "./stages.js";

const [WIDTH, HEIGHT, MARGIN] = [300, 80, 3];

/** One figure over the whole pipeline, as a line for each pipeline. Each step is a link. */
function chart(
  series: readonly (readonly (number | undefined)[])[],
  labels: readonly string[],
  place: Place,
  linkTo: LinkTo,
): SVGElement {
  const most = Math.max(1, ...series.flat().map((value) => value ?? 0));
  const slot = WIDTH / series[0].length;
  const lines = series.map((values, side) => {
    const segments = values.map((value, stage) => {
      if (value === undefined) return "";
      const y = HEIGHT - MARGIN - (value / most) * (HEIGHT - 2 * MARGIN);
      return `${values[stage - 1] === undefined ? "M" : "L"}${stage * slot} ${y}h${slot}`;
    });
    return shape("path", { class: `side-${side}`, d: segments.join("") });
  });
  const steps = labels.map((label, step) => {
    const title = shape("title", {}, `${label}: ${series.map((values) => values[step + 1] ?? "unknown").join(" vs ")}`);
    const box = { class: step === place.step ? "current" : "", x: (step + 1) * slot, width: slot, height: HEIGHT };
    return shape("a", { href: linkTo({ step }), tabindex: -1 }, shape("rect", box, title));
  });
  return shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none" }, steps, lines);
}

export function plotView(exploration: Exploration, place: Place, linkTo: LinkTo, showsQuiet: boolean): HTMLElement {
  const { hasData, steps } = exploration.data;
  const columns = plottedFigures(hasData);
  const labels = steps.filter(({ failure }) => failure === undefined).map(({ label }) => label);
  const stages = exploration.tracks.map((track) =>
    Array.from({ length: labels.length + 1 }, (_, stage) => track.at(stage).figures),
  );
  const seriesOf = (name: keyof Figures) => stages.map((figures) => figures.map((each) => each[name]));
  const charts = columns.map(([name, title]) => {
    const series = seriesOf(name);
    const ends = series.map((values) => values.findLast((value) => value !== undefined) ?? "?").join(" vs ");
    const caption = element("figcaption", "", element("b", "", title), ` ${series[0][0] ?? "?"} → ${ends}`);
    return element("figure", "", caption, chart(series, labels, place, linkTo));
  });
  const most = columns.map(([name]) =>
    Math.max(
      1,
      ...seriesOf(name)
        .flat()
        .map((value) => value ?? 0),
    ),
  );
  const row = (name: string, heading: HTMLElement | string, figures: Figures, before: Figures): HTMLElement => {
    const cells = columns.map(([figure], column) => {
      const [value, old = value] = [figures[figure], before[figure]];
      const change = (value ?? 0) - (value === undefined ? 0 : (old ?? 0));
      const bar = element(
        "span",
        "track",
        Boolean(value) && placed(element("span", "bar"), 0, (value ?? 0) / most[column]),
      );
      const delta = element("span", "delta", change === 0 ? "" : `${change > 0 ? "+" : "−"}${Math.abs(change)}`);
      const content = element("div", "", element("span", "value", String(value ?? "·")), bar, delta);
      return element("td", change < 0 ? "less" : change > 0 ? "more" : "", content);
    });
    return element("tr", name, element("th", "", heading), cells);
  };
  const [first, second] = stages;
  const rows = labels.flatMap((label, step) => {
    const isWorthARow = !exploration.isQuiet(step, place.focus) || movesFigures(stages, step);
    if (!isWorthARow && !showsQuiet && step !== place.step) return [];
    const link = element("a", { href: linkTo({ step, view: "diff" }) }, label);
    const own = row(step === place.step ? "current" : "", link, first[step + 1], first[step]);
    const differs =
      second &&
      (movesFigures(stages, step) || step === labels.length - 1) &&
      figuresDiffer(first[step + 1], second[step + 1]);
    return differs ? [own, row("second", "against", second[step + 1], second[step])] : [own];
  });
  const head = element(
    "tr",
    "",
    ["after", ...columns.map(([, title]) => title)].map((title) => element("th", "", title)),
  );
  const table = element(
    "table",
    "",
    element("thead", "", head),
    element("tbody", "", row("", "source", first[0], {}), rows),
  );
  return element("div", "plot", element("div", "charts", charts), table);
}
