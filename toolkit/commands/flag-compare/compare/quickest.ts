/** A search runs a failure many times over, so it pays to find the cheapest way to see it. */
import { differenceOf, isSameFailure } from "../outcome.js";
import { interpreted, isInterpreted } from "../sides.js";
import type { Trial } from "../trial.js";
import type { Dispute } from "./compare.js";

/** The same dispute in the interpreter, if the interpreter shows it too. */
export async function inInterpreter(trial: Trial, dispute: Dispute): Promise<Dispute> {
  if (isInterpreted(dispute.trusted) && isInterpreted(dispute.suspect)) return dispute;
  const [trusted, suspect] = [dispute.trusted, dispute.suspect].map(interpreted);
  const { countsCycles } = trial.sides.settings;
  const expected = await trial.run(trusted);
  if (expected.kind !== "finished" || differenceOf(dispute.expected, expected, countsCycles)) return dispute;
  const difference = differenceOf(expected, await trial.run(suspect), countsCycles);
  return isSameFailure(dispute.difference, difference) ? { ...dispute, trusted, suspect, expected } : dispute;
}

/** How long to wait for a compiler that is known to hang, given the time that one which does not has just taken. */
export async function patience(trial: Trial, { trusted, suspect, difference }: Dispute): Promise<number> {
  const { timeoutSeconds } = trial.sides.settings;
  if (difference.kind !== "compiler-hang") return timeoutSeconds;
  const { subject } = trial;
  const start = performance.now();
  // A copy of the program is in no cache.
  const yardstick = trusted.name === "source" ? { ...suspect, passes: [], request: undefined } : trusted;
  await yardstick.compiler.program({ ...subject, program: { ...subject.program } }, yardstick, timeoutSeconds);
  const least = suspect.compiler.path === undefined ? 0.25 : 1;
  return Math.min(timeoutSeconds, least + (5 * (performance.now() - start)) / 1000);
}
