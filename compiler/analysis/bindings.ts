import { lookUp } from "../ir/collections.js";
import type { Program } from "../ir/program.js";
import { invokesIn } from "./activity.js";

/** What the invokes of a whole program do with `ref` cells. */
export interface RefBindings {
  /** The prototypes on either side of a binding to a subtype. Such a `ref` cell's type says nothing of its timing. */
  readonly mixedTypes: ReadonlySet<string>;
  /** Whether some invoke binds one cell to two names, so that two `ref` cells anywhere may be the same. */
  readonly mayAlias: boolean;
}

export function findRefBindings(program: Program): RefBindings {
  const mixedTypes = new Set<string>();
  let mayAlias = false;
  for (const caller of program.components.values()) {
    for (const { cell, refs } of invokesIn(caller)) {
      const callee = refs.length > 0 ? program.components.get(lookUp(caller.cells, cell).prototype) : undefined;
      mayAlias ||= new Set(refs.map(([, given]) => given)).size < refs.length;
      for (const [name, given] of refs) {
        const [wanted, found] = [callee?.cells.get(name)?.prototype, lookUp(caller.cells, given).prototype];
        if (wanted !== undefined && wanted !== found) mixedTypes.add(wanted).add(found);
      }
    }
  }
  return { mixedTypes, mayAlias };
}
