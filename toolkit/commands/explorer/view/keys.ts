import { PANE_KEYS, styledContent } from "../../../terminal/screen/diff-pane.js";
import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import type { Sheet } from "./sheet.js";

export type Keys = readonly (readonly [string, string])[];

const ANYWHERE: Keys = [
  ["u", "undo"],
  ["q", "quit"],
  ["?", "help"],
];
const ONWARD: Keys = [
  ["A", "next change"],
  ["tab", "list"],
  ["P", "plot"],
  ["S", "schedule"],
  ["c", "continue"],
];
const LOOKING: Keys = [
  ["/", "search"],
  ["v", "side by side"],
  ["p", "program"],
  ["V", "Verilog"],
  ["r", "run a pass"],
  ["w", "who wrote this"],
];
const NOT_ONWARD = ONWARD.filter(([key]) => key !== "A" && key !== "c");

/** The keys worth offering in each state of the screen, the most useful first. */
export const HINTS = {
  pass: [["a", "accept"], ["s", "skip"], ...ANYWHERE, ...ONWARD, ...LOOKING],
  failure: [["s", "skip"], ...ANYWHERE, ["r", "run a pass first"], ["p", "program"], ["tab", "list"]],
  end: [...ANYWHERE, ["e", "command line"], ...NOT_ONWARD, ...LOOKING],
  list: [
    ["↑ ↓", "choose"],
    ["enter", "go there"],
    ["space", "breakpoint"],
    ["Z", "quiet passes"],
    ["tab", "back"],
  ],
  menu: [
    ["↑ ↓", "choose"],
    ["letters", "narrow"],
    ["enter", "take it"],
    ["esc", "cancel"],
  ],
  question: [
    ["enter", "go ahead"],
    ["esc", "cancel"],
  ],
  reading: [
    ["↑ ↓", "scroll"],
    ["f b", "page"],
    ["esc", "back"],
    ["q", "quit"],
  ],
} as const satisfies Record<string, Keys>;

/** As many of the keys as fit. */
export function keyLine(keys: Keys, width: number): Line {
  let room = width;
  return keys.flatMap(([key, what]) => {
    room -= key.length + what.length + 3;
    return room < -1 ? [] : [{ text: ` ${key}`, style: `1;${STYLES.cyan}` }, { text: ` ${what} ` }];
  });
}

const SECTIONS: Readonly<Record<string, Keys>> = {
  Passes: [
    ["a s", "accept, skip the incoming pass"],
    ["u U", "undo, redo (also Ctrl-R)"],
    ["A", "accept, and go on to the next change"],
    ["c", "continue to a breakpoint; Esc stops"],
    ["r", "run any pass now; Tab completes"],
    ["B", "breakpoint on the incoming pass"],
    ["tab", "into the list: ↑ ↓ choose, space sets a breakpoint, Enter goes there"],
  ],
  Views: [
    ["d p V", "the diff, the program, its Verilog"],
    ["P", "plot what the design costs after each pass"],
    ["S", "the schedule: each statement's cycles"],
    ["R m", "all the pass's remarks; hide or show those beside the diff"],
    ["x", "the results, with --data"],
    ["o", "how the other pipeline's program differs, with --against"],
    ["E", "why the last reload failed"],
    ["C", "choose a component"],
    ["l Z", "hide or show the list; fold or unfold its quiet passes"],
  ],
  Reading: [["/ n N", "search, next, previous"], ["w", "which pass wrote the cursor's line?"], ...PANE_KEYS],
  Leaving: [
    ["D", "open cider debug on the stage in view"],
    ["e", "the accepted passes as a command line"],
    ["g", "save this step as a golden test"],
    ["q", "quit"],
  ],
  Signs: [
    ["list", "✓ applied  - skipped  > incoming  · upcoming"],
    ["", "● breakpoint  ≠ changes the results"],
    ["remarks", "✓ did it  ✗ held back"],
    ["schedule", "3 static  ~3 dynamic, but of known length  ? unknown"],
    ["", "█ active  ▌ in some of these cycles  ▒ if its branch is taken"],
  ],
};

const KEY_WIDTH = 12;

export const HELP: Sheet = styledContent(
  Object.entries(SECTIONS).flatMap(([title, keys]) => [
    [{ text: title, style: STYLES.bold }],
    ...keys.map(([key, what]) => [{ text: `  ${key}`.padEnd(KEY_WIDTH), style: STYLES.cyan }, { text: what }]),
  ]),
  KEY_WIDTH,
);
