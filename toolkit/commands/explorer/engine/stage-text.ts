import { type Counts, type Focus, isInFocus } from "./engine.js";

/** Each component's text, by name. */
export type ComponentTexts = ReadonlyMap<string, { readonly text: string; readonly isImported: boolean }>;

interface Stage {
  readonly components: ComponentTexts;
}

export function inFocus(stage: Stage, focus: Focus): [string, string][] {
  const named = stage.components.get(focus);
  if (named) return [[focus, named.text]];
  return [...stage.components]
    .filter(([name, { isImported }]) => isInFocus({ name, isImported }, focus))
    .map(([name, { text }]) => [name, text]);
}

export function textOf(stage: Stage, focus: Focus): string {
  return inFocus(stage, focus)
    .map(([, text]) => text)
    .join("");
}

export function modulesOf(verilog: string, components: readonly string[]): string {
  const names = new Set(components);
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
    groups: count("wires", /^ {4}\S.*\{$/gm),
    assignments: count("wires", /;$/gm),
  };
}
