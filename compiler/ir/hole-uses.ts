import { forEachRead, isDoneAssignment } from "./assignments.js";
import type { Port } from "./atoms.js";
import { derived } from "./collections.js";
import type { Assignment } from "./program.js";

interface HoleUses {
  readonly dones: readonly Assignment[];
  /** Each hole that is read, and each `go` that is driven. */
  readonly named: readonly Port[];
  /** The groups whose `go` is driven. */
  readonly started: readonly string[];
}

export const holeUses = derived((assignments: readonly Assignment[]): HoleUses => {
  const dones: Assignment[] = [];
  const named: Port[] = [];
  const started: string[] = [];
  const note = (port: Port): unknown => port.kind === "hole" && named.push(port);
  for (let index = 0; index < assignments.length; index++) {
    const assignment = assignments[index];
    const { target } = assignment;
    if (isDoneAssignment(assignment)) {
      dones.push(assignment);
    } else if (target.kind === "hole") {
      named.push(target);
      started.push(target.parent);
    }
    forEachRead(assignment, note);
  }
  return { dones, named, started };
});
