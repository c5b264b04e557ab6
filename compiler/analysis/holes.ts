/** What assignments do with groups' `go` and `done` holes. */
import { forEachRead, isDoneAssignment } from "../ir/assignments.js";
import type { Port } from "../ir/atoms.js";
import { derived } from "../ir/collections.js";
import type { Assignment, Component, Group } from "../ir/program.js";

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

/** Visits the holes that groups and continuous assignments name, other than by driving a `done`. */
export function forEachNamedHole(component: Component, visit: (hole: Port) => void): void {
  component.groups.forEach((group) => void holeUses(group.assignments).named.forEach(visit));
  holeUses(component.continuous).named.forEach(visit);
}

export function doneAssignments(group: Group): readonly Assignment[] {
  return holeUses(group.assignments).dones;
}

export function startsGroups(group: Group): boolean {
  return holeUses(group.assignments).started.length > 0;
}

/** The groups whose `go` hole some assignment drives. */
export function startedGroups({ groups, continuous }: Component): string[] {
  return [...groups.values(), { assignments: continuous }].flatMap(({ assignments }) => holeUses(assignments).started);
}

/** The groups whose `go` hole some assignment drives or reads. Such a group cannot be swapped for a copy. */
export function groupsWithNamedGo(component: Component): Set<string> {
  const groups = new Set<string>();
  forEachNamedHole(component, (port) => port.name === "go" && groups.add(port.parent));
  return groups;
}
