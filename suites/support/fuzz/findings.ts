import { generateProgram } from "../../../toolkit/simulation/random-programs/generate-program.js";
import { type CheckOptions, checkPrograms, type Finding } from "./check-programs.js";

/** All that goes wrong with `count` random programs, from the seed `from`. */
export async function findingsOf(from: number, count: number, options: Omit<CheckOptions, "env">): Promise<Finding[]> {
  const programs = Array.from({ length: count }, (_, offset) =>
    generateProgram(from + offset, { ownPrimitives: true }),
  );
  const findings: Finding[] = [];
  for await (const finding of checkPrograms(programs, { env: process.env, ...options })) findings.push(finding);
  return findings;
}
