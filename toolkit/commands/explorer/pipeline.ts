import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { labelsOf } from "../../host/compiling/flag-words.js";
import { matchSequences } from "../../terminal/diff/match-sequences.js";
import type { Path } from "./engine/engine.js";

export interface Entry {
  readonly pass: string;
  /** `PASS`, or `PASS#2` for a second occurrence; a pass that was run by hand has a `*`. */
  readonly label: string;
  /** With two pipelines, the one that runs it, unless both do. */
  readonly only?: number;
  readonly isByHand?: boolean;
  isBreakpoint?: boolean;
  isSkipped?: boolean;
}

/** The passes of one or two pipelines as one list, in which those that they have in common stand once. */
function merged([first, second = first]: readonly Path[]): Entry[] {
  const steps: Pick<Entry, "pass" | "only">[] = [];
  let [ours, theirs] = [0, 0];
  for (const [ourEnd, theirEnd] of [...matchSequences(first, second), [first.length, second.length]]) {
    for (const pass of first.slice(ours, ourEnd)) steps.push({ pass, only: 0 });
    for (const pass of second.slice(theirs, theirEnd)) steps.push({ pass, only: 1 });
    if (ourEnd < first.length) steps.push({ pass: first[ourEnd] });
    [ours, theirs] = [ourEnd + 1, theirEnd + 1];
  }
  return labelsOf(steps.map(({ pass }) => pass)).map((label, index) => ({ ...steps[index], label }));
}

/** The list of passes, how far along it the user is, and the way back and forward again. */
export class Pipeline {
  entries: Entry[] = [];
  /** The index of the incoming pass; the length of the list at the end. */
  position = 0;
  /** Goes up whenever the passes that run have changed. */
  version = 0;
  private readonly undone: { readonly entry: Entry; readonly wasSkipped?: boolean }[] = [];

  get incoming(): Entry | undefined {
    return this.entries[this.position];
  }

  /** Takes the passes to run. If they have changed, the place, the skips and the breakpoints stay with their passes. */
  replan(plans: readonly Path[]): void {
    const fresh = merged(plans);
    const names = (entries: readonly Entry[]): string[] => entries.map(({ pass, only }) => `${pass} ${only}`);
    const planned = this.entries.filter(({ isByHand }) => !isByHand);
    if (names(planned).join() === names(fresh).join()) return;
    const places = new Map(matchSequences(names(planned), names(fresh)).map(([old, now]) => [planned[old], now]));
    const entries: Entry[] = [];
    let [taken, position] = [0, this.entries.length > 0 ? Infinity : 0];
    for (const [index, entry] of this.entries.entries()) {
      const place = places.get(entry);
      if (place !== undefined) entries.push(...fresh.slice(taken, place));
      if (index === this.position) position = entries.length;
      if (entry.isByHand) entries.push(entry);
      if (place === undefined) continue;
      entries.push({ ...entry, ...fresh[place] });
      taken = place + 1;
    }
    this.version++;
    this.entries = [...entries, ...fresh.slice(taken)];
    this.position = Math.min(position, this.entries.length);
    this.undone.length = 0;
  }

  /** Sets a breakpoint on `PASS` or `PASS#N`. */
  breakAt(name: string): void {
    const labels = this.entries.map(({ label }) => label);
    const index = labels.indexOf(name.replace(/#1$/, ""));
    if (index < 0) fail(`${name} is not among the passes to run`, undefined, { help: suggestName(name, labels) });
    this.entries[index].isBreakpoint = true;
  }

  decide(isSkipped: boolean): void {
    if (!this.incoming) return;
    if (isSkipped) this.version++;
    this.incoming.isSkipped = isSkipped;
    this.position++;
    this.undone.length = 0;
  }

  /** Makes any pass the incoming one. */
  insert(pass: string, only?: number): void {
    this.version++;
    this.entries.splice(this.position, 0, { pass, label: `${pass}*`, only, isByHand: true });
    this.undone.length = 0;
  }

  /** A pass that was run by hand leaves the list again. */
  undo(): boolean {
    this.version++;
    if (this.incoming?.isByHand) this.entries.splice(this.position, 1);
    else if (this.position === 0) return false;
    else {
      const entry = this.entries[--this.position];
      this.undone.push({ entry, wasSkipped: entry.isSkipped });
      entry.isSkipped = false;
      if (entry.isByHand) this.entries.splice(this.position, 1);
    }
    return true;
  }

  redo(): boolean {
    this.version++;
    const last = this.undone.pop();
    if (!last) return false;
    if (last.entry.isByHand) this.entries.splice(this.position, 0, last.entry);
    last.entry.isSkipped = last.wasSkipped;
    this.position++;
    return true;
  }
}
