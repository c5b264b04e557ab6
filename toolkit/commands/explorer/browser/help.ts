import { element } from "./dom.js";

const KEYS: readonly (readonly [string, string])[] = [
  ["a u", "the next pass, the one before"],
  ["A", "the next pass that changes something"],
  ["c", "continue to a pass that fails or changes the results, or to the end"],
  ["d p V", "the diff, the program before the pass, the Verilog at the end"],
  ["P S", "the plot of the whole design, the schedule after the pass"],
  ["R m", "all the pass's remarks; hide or show those beside the diff"],
  ["x o", "the results on the data; how the other pipeline's program differs"],
  ["C", "choose a component"],
  ["l Z", "hide or show the list; fold or unfold its quiet passes"],
  ["v z W", "side by side; fold unchanged lines; wrap long lines"],
  ["/ n N", "search, next, previous"],
  ["] [", "the next change, the one before"],
  ["f b", "page forward, back"],
  ["j k w", "move the line cursor; which pass wrote that line?"],
  ["e", "the command line that runs the passes before this one"],
  ["t", "light or dark"],
];

export function helpDialog(version: string): HTMLDialogElement {
  const rows = KEYS.flatMap(([keys, meaning]) => [
    element(
      "dt",
      "",
      keys.split(" ").map((key) => element("kbd", "", key)),
    ),
    element("dd", "", meaning),
  ]);
  const about = `The address names the pass and the view, so it can be shared. Written by calyx-pass-explorer ${version}.`;
  const dialog = element(
    "dialog",
    { "aria-label": "Keys" },
    element("h2", "", "Keys"),
    element("dl", "", rows),
    element("p", "about", about),
  );
  dialog.addEventListener("click", () => dialog.close());
  return dialog;
}
