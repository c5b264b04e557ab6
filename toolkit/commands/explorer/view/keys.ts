import { PANE_KEYS } from "../../../terminal/screen/diff-pane.js";

export const MAIN_KEYS: readonly (readonly [string, string])[] = [
  ["a", "accept"],
  ["s", "skip"],
  ["u", "undo"],
  ["q", "quit"],
  ["?", "help"],
  ["A", "next change"],
  ["c", "continue"],
  ["/", "search"],
  ["v", "side by side"],
  ["p", "program"],
  ["V", "Verilog"],
  ["r", "run a pass"],
  ["w", "who wrote this"],
  ["tab", "list"],
];

const SECTIONS: Readonly<Record<string, readonly (readonly [string, string])[]>> = {
  Passes: [
    ["a s", "accept, skip the incoming pass"],
    ["u U", "undo, redo (also Ctrl-R)"],
    ["A", "accept, and go on to the next change"],
    ["c", "continue to a breakpoint; Esc stops"],
    ["r", "run any pass now; Tab completes"],
    ["B", "breakpoint on the incoming pass"],
    ["tab", "into the list: ↑ ↓ choose, space sets a"],
    ["", "breakpoint, Enter goes there"],
  ],
  Views: [
    ["d p V", "the diff, the program, its Verilog"],
    ["x", "the results, with --data"],
    ["C", "choose a component"],
    ["l", "hide or show the list"],
    ["/ n N", "search, next, previous"],
    ["w", "which pass wrote the cursor's line?"],
    ...PANE_KEYS,
  ],
  Leaving: [
    ["e", "the accepted passes as a command line"],
    ["g", "save this step as a golden test"],
    ["q", "quit"],
  ],
};

export function helpText(): string {
  const sections = Object.entries(SECTIONS).map(
    ([title, keys]) => `${title}\n${keys.map(([key, what]) => `  ${key.padEnd(10)}${what}\n`).join("")}`,
  );
  return `${sections.join("")}List: ✓ applied  - skipped  > incoming  · upcoming\n      ● breakpoint  ≠ changes the results\n`;
}
