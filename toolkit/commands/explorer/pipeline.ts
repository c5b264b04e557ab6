import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { labelsOf } from "../../host/compiling/flag-words.js";
import type { Path } from "./engine/engine.js";

export interface Entry {
  readonly pass: string;
  /** `PASS`, or `PASS#2` for a second occurrence; a pass that was run by hand has a `*`. */
  readonly label: string;
  readonly isByHand?: boolean;
  isBreakpoint?: boolean;
  isSkipped?: boolean;
}

/** The list of passes, how far along it the user is, and the way back and forward again. */
export class Pipeline {
  readonly entries: Entry[];
  /** The index of the incoming pass; the length of the list at the end. */
  position = 0;
  private readonly undone: { readonly entry: Entry; readonly wasSkipped?: boolean }[] = [];

  constructor(plan: readonly string[]) {
    this.entries = labelsOf(plan).map((label, index) => ({ pass: plan[index], label }));
  }

  get incoming(): Entry | undefined {
    return this.entries[this.position];
  }

  /** The passes that run before the entry at `index`, taking it that all the upcoming ones are accepted. */
  pathTo(index: number): Path {
    return this.entries.slice(0, index).flatMap(({ pass, isSkipped }) => (isSkipped ? [] : [pass]));
  }

  /** The same, and then the entry's own pass, whether or not it was skipped. */
  pathThrough(index: number): Path {
    return [...this.pathTo(index), this.entries[index].pass];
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
    this.incoming.isSkipped = isSkipped;
    this.position++;
    this.undone.length = 0;
  }

  /** Makes any pass the incoming one. */
  insert(pass: string): void {
    this.entries.splice(this.position, 0, { pass, label: `${pass}*`, isByHand: true });
    this.undone.length = 0;
  }

  /** A pass that was run by hand leaves the list again. */
  undo(): boolean {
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
    const last = this.undone.pop();
    if (!last) return false;
    if (last.entry.isByHand) this.entries.splice(this.position, 0, last.entry);
    last.entry.isSkipped = last.wasSkipped;
    this.position++;
    return true;
  }
}
