import type { Design } from "./instance.js";
import type { Values } from "./netlist.js";

/** The paths of the groups that the control program is running in this cycle. */
export function activeGroups({ sites }: Design, values: Values): string[] {
  return [...new Set(sites.flatMap(({ group, active }) => (group && values.isHigh(active) ? [group] : [])))];
}

/** An observer that writes a line for each cycle in which groups run. Cycles that are run again get none. */
export function cycleLog(design: Design, values: Values, write: (line: string) => void): () => void {
  let next = 0;
  return () => {
    if (values.cycle < next) return;
    next = values.cycle + 1;
    const groups = activeGroups(design, values);
    if (groups.length > 0) write(`debug: cycle ${values.cycle}: ${groups.join(", ")}\n`);
  };
}
