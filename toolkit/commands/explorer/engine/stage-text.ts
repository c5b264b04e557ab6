import { ALL_COMPONENTS, type Counts, type Focus, OWN_COMPONENTS } from "./engine.js";
import type { Stage } from "./stages.js";

function inFocus(stage: Stage, focus: Focus): [string, string][] {
  return [...stage.components]
    .filter(
      ([name, { isImported }]) => focus === ALL_COMPONENTS || (focus === OWN_COMPONENTS ? !isImported : name === focus),
    )
    .map(([name, { text }]) => [name, text]);
}

export function textOf(stage: Stage, focus: Focus): string {
  return inFocus(stage, focus)
    .map(([, text]) => text)
    .join("");
}

/** The modules of the components in focus; the whole file with the library. */
export function modulesOf(verilog: string, stage: Stage, focus: Focus): string {
  if (focus === ALL_COMPONENTS) return verilog;
  const names = new Set(inFocus(stage, focus).map(([name]) => name));
  return Array.from(verilog.matchAll(/^module \\?([\w'-]+).*?^endmodule\n?/gms), ([whole, name]) =>
    names.has(name) ? whole : "",
  ).join("");
}

/** Counted in the printed text, which is all that another compiler gives. */
export function countsIn(text: string): Counts {
  const count = (section: string, pattern: RegExp): number =>
    Array.from(text.matchAll(new RegExp(`^  ${section} \\{\\n.*?^  \\}`, "gms"))).reduce(
      (sum, [body]) => sum + (body.match(pattern)?.length ?? 0),
      0,
    );
  return {
    cells: count("cells", /;$/gm),
    groups: count("wires", /\{$/gm) - count("wires", /^ {2}wires/gm),
    assignments: count("wires", /;$/gm),
  };
}
