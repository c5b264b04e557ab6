/** What each view shows at a place. */
import type { DiffLine } from "../../../terminal/diff/diff-texts.js";
import { unchangedLines } from "../../../terminal/screen/diff-rows.js";
import type { Language } from "../../../terminal/screen/highlight.js";
import { ALL_COMPONENTS, isChanging } from "../engine/engine.js";
import { modulesOf } from "../engine/stage-text.js";
import { plottedFigures } from "../figures.js";
import { type Child, element, prose } from "./dom.js";
import { changeFigures } from "./pass-list.js";
import type { LinkTo, Place } from "./place.js";
import { plotView } from "./plot.js";
import { remarkList } from "./remarks.js";
import { scheduleView } from "./schedule.js";
import type { Exploration } from "./stages.js";

export interface Code {
  readonly lines: readonly DiffLine[];
  readonly language: Language;
}

export function contentOf(
  exploration: Exploration,
  place: Place,
  linkTo: LinkTo,
  showsQuiet: boolean,
): Code | HTMLElement {
  const { step, view, focus } = place;
  const track = exploration.trackAt(step, focus);
  const failure = exploration.data.steps[step]?.failure;
  const calyx = (lines: readonly DiffLine[]): Code | HTMLElement =>
    lines.length > 0 ? { lines, language: "calyx" } : prose(`There is no component ${focus} at this stage.`);
  if (view === "program") return calyx(track.program(step, focus));
  if (view === "plot") return plotView(exploration, place, linkTo, showsQuiet);
  if (view === "verilog") {
    const { verilog } = track.data;
    if ("problem" in verilog) return prose(verilog.problem);
    const text = focus === ALL_COMPONENTS ? verilog.text : modulesOf(verilog.text, track.names(focus));
    return { lines: unchangedLines(text.trimEnd().split("\n")), language: "verilog" };
  }
  if (failure !== undefined) return prose(failure);
  const { results = "", scheduleProblem } = track.at(step + 1);
  const remarks = track.remarks(step, focus);
  switch (view) {
    case "results":
      return prose(results);
    case "schedule":
      return scheduleProblem ? prose(scheduleProblem) : scheduleView(track.schedules(step + 1, focus));
    case "remarks":
      return remarks.length > 0 ? remarkList(remarks) : prose("This pass makes no remarks on these components.");
    case "against":
      return calyx(exploration.tracks[0].diffWith(exploration.tracks[1], step + 1, focus));
    default:
      return calyx(track.diff(step, focus));
  }
}

/** The step's name, what it does, and the design's figures before and after it, or after it in both pipelines. */
export function headingOf(exploration: Exploration, { step, view, focus }: Place): Child[] {
  const { steps, hasData } = exploration.data;
  const { label = "the end", summary = "The program after the last pass", failure, altersResults } = steps[step] ?? {};
  const [track, change] = [exploration.trackAt(step, focus), exploration.change(step, focus)];
  const isComparing = view === "against";
  const [first, second] = isComparing
    ? exploration.tracks.map((each) => each.at(step + 1))
    : [track.at(step), track.at(step + 1)];
  const figures = plottedFigures(hasData).map(([name, title]) => {
    const [a = "?", b = "?"] = [first.figures[name], second.figures[name]];
    return element(
      "span",
      "",
      `${title} `,
      a === b ? String(a) : element("b", "", `${a} ${isComparing ? "vs" : "→"} ${b}`),
    );
  });
  const side =
    exploration.tracks.length > 1 ? ` in the ${track === exploration.tracks[0] ? "first" : "second"} pipeline` : "";
  const effect =
    failure !== undefined
      ? [element("b", "minus", "fails"), side]
      : isComparing
        ? [element("span", "minus", "− first pipeline"), " ", element("span", "plus", "+ second pipeline")]
        : [isChanging(change) ? changeFigures(change) : "changes nothing", `${side}, ${second.milliseconds} ms`];
  return [
    element("h2", "", label),
    step < steps.length && element("span", "", effect),
    altersResults && element("b", "minus", "changes the results"),
    element("span", { class: "totals", title: "In the whole design" }, figures),
    element("p", "", summary),
  ];
}
