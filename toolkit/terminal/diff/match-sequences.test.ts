import fc from "fast-check";
import { expect, test } from "vitest";
import { matchSequences } from "./match-sequences.js";

test("pairs only equal items, in order, however little it may search", () => {
  const items = fc.array(fc.integer({ min: 0, max: 15 }).map(String), { size: "medium" });
  fc.assert(
    fc.property(items, items, fc.integer({ min: 1, max: 20 }), (before, after, mostEdits) => {
      let last = [-1, -1];
      for (const match of matchSequences(before, after, mostEdits)) {
        expect(before[match[0]]).toBe(after[match[1]]);
        expect(match[0] > last[0] && match[1] > last[1]).toBe(true);
        last = match;
      }
    }),
  );
});
