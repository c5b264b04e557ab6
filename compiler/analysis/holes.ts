/** What assignments do with groups' `go` and `done` holes. */
import type { Port } from "../ir/atoms.js";
import { holeUses } from "../ir/hole-uses.js";
import type { Assignment, Component, Group } from "../ir/program.js";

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
