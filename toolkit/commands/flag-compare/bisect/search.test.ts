import fc from "fast-check";
import { expect, test } from "vitest";
import { neededItems } from "./search.js";

const ITEMS = Array.from({ length: 64 }, (_, index) => index);

test("finds just the items that fail together, in a logarithmic number of tests for each", () =>
  fc.assert(
    fc.asyncProperty(fc.subarray(ITEMS, { maxLength: 4 }), async (guilty) => {
      let tests = 0;
      const found = await neededItems(ITEMS, async (chosen) => {
        tests++;
        return guilty.every((item) => chosen.includes(item));
      });
      expect(found).toEqual(guilty);
      expect(tests).toBeLessThanOrEqual(7 * guilty.length + 1);
    }),
  ));
