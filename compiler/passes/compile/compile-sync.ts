import { findBarriers } from "../../analysis/barriers.js";
import { raise } from "../../ir/assignments.js";
import { cellPort } from "../../ir/atoms.js";
import { NO_ATTRIBUTES } from "../../ir/attributes.js";
import { type Control, EMPTY, par, seq } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import type { Assignment } from "../../ir/program.js";
import { mapControl } from "../../ir/traverse.js";
import { definePass } from "../pass.js";

/**
 * Builds barriers from `std_sync_reg` channels. The first thread collects a token from each of the others, and then
 * hands one back to each. This is slower than compile-sync-without-sync-reg, but no wire runs from thread to thread.
 *
 *     par { @sync(1); @sync(1); }   =>   par { seq { take_arrival; put_permit; } seq { put_arrival; take_permit; } }
 */
export const compileSync = definePass({
  name: "compile-sync",
  role: "lower",
  summary: "Turn @sync barriers into groups that pass tokens through std_sync_reg",
  component: (component) => {
    const draft = new Draft(component);
    const replacements = new Map<Control, Control>();
    for (const { threads } of findBarriers(component.control)) {
      const [leader, ...followers] = threads;
      // With one channel for both ways, a thread could take back its own token.
      const arrivals = followers.map(() => addChannel(draft, "arrival"));
      const permits = followers.map(() => addChannel(draft, "permit"));
      const lead = [arrivals.map(({ take }) => take), permits.map(({ put }) => put)];
      for (const statement of leader)
        replacements.set(statement, followers.length > 0 ? seq(lead.map(together)) : EMPTY);
      followers.forEach((statements, index) => {
        const follow = [[arrivals[index].put], [permits[index].take]];
        for (const statement of statements) replacements.set(statement, seq(follow.map(together)));
      });
    }
    return draft.finish({ control: mapControl(component.control, (node) => replacements.get(node) ?? node) });
  },
});

/** The groups that fill and empty a one-token channel. Each waits until it can. */
interface Channel {
  readonly put: string;
  readonly take: string;
}

function addChannel(draft: Draft, baseName: string): Channel {
  const cell = draft.addLibraryCell(baseName, "channel", 1);
  const high = (...ports: string[]): Assignment[] => ports.map((port) => raise(cellPort(cell, port)));
  return {
    put: draft.addGroup(`put_${cell}`, high("in_0", "write_en_0"), cellPort(cell, "write_done_0")).name,
    take: draft.addGroup(`take_${cell}`, high("read_en_0"), cellPort(cell, "read_done_0")).name,
  };
}

function together(groups: readonly string[]): Control {
  const enables = groups.map((group): Control => ({ kind: "enable", group, attributes: NO_ATTRIBUTES }));
  return enables.length === 1 ? enables[0] : par(enables);
}
