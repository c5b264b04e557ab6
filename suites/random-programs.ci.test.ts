/** The seeds below 120 that random-programs.test.ts leaves out. */
import { expect, test } from "vitest";
import { findingsOf } from "./support/fuzz/findings.js";

test.each([
  { from: 3, count: 9, how: "at every stage and under Icarus", options: { throughIcarus: true } },
  { from: 19, count: 31, how: "at every stage", options: {} },
  { from: 70, count: 50, how: "once compiled", options: { endsOnly: true } },
])("$count programs agree with their source $how", async ({ from, count, options }) => {
  expect(await findingsOf(from, count, options)).toEqual([]);
});
