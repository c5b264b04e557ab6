/** Random programs give the same results however they are compiled. `npm run fuzz` checks many more. */
import { expect, test } from "vitest";
import { findingsOf } from "./support/fuzz/findings.js";

test.each([
  { from: 0, count: 3, how: "at every stage and under Icarus", options: { throughIcarus: true } },
  { from: 12, count: 7, how: "at every stage", options: {} },
  { from: 50, count: 20, how: "once compiled", options: { endsOnly: true } },
])("$count programs agree with their source $how", async ({ from, count, options }) => {
  expect(await findingsOf(from, count, options)).toEqual([]);
});
