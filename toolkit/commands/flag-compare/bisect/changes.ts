/** The difference between two pipelines, as changes that can be made one by one. */
import { labelsOf } from "../../../host/compiling/flag-words.js";
import { matchSequences } from "../../../terminal/diff/match-sequences.js";
import { passOfOption } from "../compilers/compiler.js";
import type { Pipeline } from "../sides.js";

export interface Change {
  /** Such as `cell-share`, `collapse-control#2`, `-x tdcc:early-transitions` or `without canonicalize`. */
  readonly label: string;
  /** Whether it adds, drops or moves a lowering pass, so that a pipeline may not lower with only some such changes. */
  readonly isStructural: boolean;
  /** The pass that it bears on, and where that is among the suspect's passes. */
  readonly pass?: string;
  readonly position?: number;
}

/** A pass, option or switch of either pipeline. With no `change`, both have it. */
interface Slot {
  readonly text: string;
  readonly position?: number;
  readonly isAdded?: boolean;
  /** For a pass that only the base has, its label there. */
  readonly oldLabel?: string;
  change?: Change;
}

function alignPasses(from: readonly string[], to: readonly string[]): Slot[] {
  const slots: Slot[] = [];
  const oldLabels = labelsOf(from);
  let [old, position] = [0, 0];
  for (const [oldEnd, end] of [...matchSequences(from, to), [from.length, to.length]]) {
    for (; old < oldEnd; old++) slots.push({ text: from[old], isAdded: false, oldLabel: oldLabels[old] });
    for (; position < end; position++) slots.push({ text: to[position], position, isAdded: true });
    if (end < to.length) slots.push({ text: to[end], position: end });
    [old, position] = [oldEnd + 1, end + 1];
  }
  return slots;
}

function passSlots(base: Pipeline, suspect: Pipeline): Slot[] {
  const { passes } = suspect.compiler.registry;
  const labels = labelsOf(suspect.passes);
  const slots = alignPasses(
    base.passes.filter((name) => passes.has(name)),
    suspect.passes,
  );
  const isStructural = (name: string): boolean => passes.get(name)?.role === "lower";
  for (const slot of slots) {
    const { text: pass, position } = slot;
    if (position === undefined || !slot.isAdded) continue;
    const origin = slots.find((other) => other.text === pass && other.isAdded === false && !other.change);
    const label = origin ? `moving ${labels[position]}` : labels[position];
    slot.change = { label, isStructural: isStructural(pass), pass, position };
    if (origin) origin.change = slot.change;
  }
  for (const slot of slots.filter(({ isAdded }) => isAdded === false))
    slot.change ??= { label: `without ${slot.oldLabel}`, isStructural: isStructural(slot.text), pass: slot.text };
  return slots;
}

function flagSlots(from: readonly string[], to: readonly string[], describe: (text: string) => Change): Slot[] {
  const dropped = from.filter((text) => !to.includes(text));
  return [
    ...dropped.map((text) => {
      const change = describe(text);
      return { text, isAdded: false, change: { ...change, label: `without ${change.label}` } };
    }),
    ...to.map((text) => (from.includes(text) ? { text } : { text, isAdded: true, change: describe(text) })),
  ];
}

export interface Candidate extends Pipeline {
  /** For each of its passes, where that is among the suspect's. */
  readonly positions: readonly (number | undefined)[];
}

export class Changes {
  /** Passes in the order in which they run, then options, then switches. */
  readonly all: readonly Change[];
  private readonly passes: readonly Slot[];
  private readonly options: readonly Slot[];
  private readonly switches: readonly Slot[];

  constructor(
    base: Pipeline,
    private readonly suspect: Pipeline,
  ) {
    this.passes = passSlots(base, suspect);
    this.options = flagSlots(base.options, suspect.options, (option) => {
      const pass = passOfOption(option);
      const position = suspect.passes.indexOf(pass);
      return { label: `-x ${option}`, isStructural: false, pass, position: position < 0 ? undefined : position };
    });
    this.switches = flagSlots(base.switches, suspect.switches, (label) => ({ label, isStructural: false }));
    this.all = [...new Set([...this.passes, ...this.options, ...this.switches].flatMap(({ change }) => change ?? []))];
  }

  /** The base with these changes, on the suspect's compiler and simulator. */
  apply(chosen: readonly Change[]): Candidate {
    const [passes, options, switches] = [this.passes, this.options, this.switches].map((slots) =>
      slots.filter(({ change, isAdded }) => !change || chosen.includes(change) === isAdded),
    );
    return {
      ...this.suspect,
      request: undefined,
      passes: passes.map(({ text }) => text),
      positions: passes.map(({ position }) => position),
      options: options.map(({ text }) => text),
      switches: switches.map(({ text }) => text),
    };
  }
}
