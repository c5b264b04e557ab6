/** What the Rust compiler cannot take. This reads the text, and shares no code with what keeps our programs within it. */

function components(text: string): string[] {
  return text
    .replace(/\/\/.*/g, "")
    .split(/\bcomponent\s/)
    .slice(1);
}

function holeBeforeGroup(component: string): string | undefined {
  const wires = component.split(/\bcontrol\s*\{/)[0];
  const defined = new Set<string>();
  const groups = /\b(?:group|fsm)\s+([\w'-]+)[^{]*\{([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}/g;
  for (const [, name, body] of wires.matchAll(groups)) {
    defined.add(name);
    const early = [...body.matchAll(/([\w'-]+)\[(?:go|done)\]/g)].find(([, group]) => !defined.has(group));
    if (early) return `Undefined group name: ${early[1]}`;
  }
  return undefined;
}

/** Why it would not load `text`, under any passes. */
export function loadingRefusal(text: string): string | undefined {
  const bodies = components(text);
  const code = bodies.join("\n");
  const wide = [...code.matchAll(/\b(\d+)'[dbxo]\w+/g)].find(([, width]) => Number(width) > 64);
  if (wide) return `the literal ${wide[0]} is wider than 64 bits`;
  if (/@fast\(0\)|"fast"\s*=\s*0/.test(code)) return "the attribute fast takes no value but 1";
  if (/@sync\b/.test(code) && !/import "primitives\/sync.futil"|primitive std_sync_reg\b/.test(text))
    return "Undefined primitive name: std_sync_reg";
  return bodies.map(holeBeforeGroup).find(Boolean);
}

/** Why it would not make hardware of `text`. Validation does not see this, so only a full compile shows it. */
export function loweringRefusal(text: string): string | undefined {
  for (const component of components(text)) {
    const wires = Array.from(component.matchAll(/([\w'-]+)\s*=\s*std_wire\(/g), ([, name]) => name);
    const endings = Array.from(component.matchAll(/(?:\[done\]|(?<![.\w])done)\s*=([^=;][^;]*);/g), ([, read]) => read);
    const wire = wires.find((name) => endings.some((read) => read.split(/[^\w.'-]+/).includes(`${name}.out`)));
    if (wire) return `a done is routed through the wire ${wire}, which closes a combinational loop`;
  }
  return undefined;
}
