/** Random programs give the same results however they are compiled. `npm run fuzz` checks many more. */
import { expect, test } from "vitest";
import { generateProgram } from "../toolkit/simulation/random-programs/generate-program.js";
import { checkPrograms } from "./support/fuzz/check-programs.js";

test.each([
  { from: 0, count: 12, how: "at every stage and under Icarus", options: { throughIcarus: true } },
  { from: 12, count: 38, how: "at every stage", options: {} },
  { from: 50, count: 70, how: "once compiled", options: { endsOnly: true } },
])("$count programs agree with their source $how", async ({ from, count, options }) => {
  const programs = Array.from({ length: count }, (_, offset) =>
    generateProgram(from + offset, { ownPrimitives: true }),
  );
  const findings = [];
  for await (const finding of checkPrograms(programs, { env: process.env, ...options })) findings.push(finding);
  expect(findings).toEqual([]);
});
