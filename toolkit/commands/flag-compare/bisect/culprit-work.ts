/** What the guilty pass did, narrowed to the components in which it went wrong. */
import { printComponent } from "../../../../compiler/ir/print.js";
import type { Component, Program } from "../../../../compiler/ir/program.js";
import { diffTexts, type Hunk } from "../../../terminal/diff/diff-texts.js";
import { isFault, prefixOf } from "../compilers/compiler.js";
import { differenceOf, isSameFailure } from "../outcome.js";
import type { Blame } from "./bisect.js";
import { neededItems } from "./search.js";

export interface ComponentDiff {
  readonly component: string;
  readonly hunks: readonly Hunk[];
}

export function textIn({ components }: Program, name: string): string {
  const component = components.get(name);
  return component ? printComponent(component) : "";
}

function interfaceOf(component: Component | undefined): string {
  const refs = [...(component?.cells.values() ?? [])].filter(({ isRef }) => isRef).map(({ name }) => name);
  return JSON.stringify([component?.latency, [...(component?.ports.keys() ?? [])], refs]);
}

/** Tries the pass's version of some components among the earlier versions of the rest, where the two fit together. */
async function guiltyAmong(changed: string[], before: Program, after: Program, blame: Blame): Promise<string[]> {
  const fits = (name: string): boolean =>
    interfaceOf(before.components.get(name)) === interfaceOf(after.components.get(name));
  const swappable = changed.filter((name) => before.components.has(name));
  if (changed.length < 2 || !swappable.every(fits)) return changed;
  const { trial, dispute } = blame;
  const failure = differenceOf(dispute.expected, await trial.interpret(after));
  if (!failure) return changed;
  const guilty = await neededItems(swappable, async (chosen) => {
    const earlier = [...before.components].filter(([name]) => !chosen.includes(name));
    const mixed = { ...after, components: new Map([...after.components, ...earlier]) };
    return isSameFailure(failure, differenceOf(dispute.expected, await trial.interpret(mixed)));
  });
  return guilty.length > 0 ? guilty : changed;
}

/** The program just before the culprit and just after it, if the pass gave one. */
export async function stagesAround({ place, trial }: Blame): Promise<{ before: Program; after: Program } | undefined> {
  if (!place) return undefined;
  const before = await trial.compile(prefixOf(place.pipeline, place.index));
  const after = await trial.compile(prefixOf(place.pipeline, place.index + 1));
  return isFault(before) || isFault(after) ? undefined : { before, after };
}

/** Empty if the pass gave no program. */
export async function culpritWork(blame: Blame): Promise<ComponentDiff[]> {
  const stages = await stagesAround(blame);
  if (!stages) return [];
  const { before, after } = stages;
  try {
    const changed = [...after.components.keys()].filter((name) => textIn(before, name) !== textIn(after, name));
    const guilty = await guiltyAmong(changed, before, after, blame);
    return guilty.map((name) => ({ component: name, hunks: diffTexts(textIn(before, name), textIn(after, name)) }));
  } catch (problem) {
    // A plugin can return something that is too far from a program to print.
    if (problem instanceof TypeError) return [];
    throw problem;
  }
}
