/** Works out which cells of two stages hold the same values, since passes rename, merge and split cells. */
import { append } from "../../../compiler/ir/collections.js";
import type { Statement } from "./dataflow.js";
import type { Unit } from "./history.js";

/** Inlining turns `f.total` into `f_total`. */
function flatName({ name }: Unit): string {
  return name.replaceAll(".", "_");
}

/** A name, less the number that a compiler adds to keep it unique. */
function stemOf(name: string): string {
  return name.replace(/\d+$/, "");
}

/** Whether two statements have places in one text. Another compiler's stages are each read from a text of their own. */
function shareText({ assignment: first }: Statement, { assignment: second }: Statement): boolean {
  return first.span !== undefined && first.span.file === second.span?.file;
}

function isSameGroup({ instance, group: first }: Statement, { group: second }: Statement): boolean {
  if (first === undefined || second === undefined) return false;
  // Inlining puts a prefix on a group's name, and pipelining makes `load_p` of `load`.
  const isKernelOf = stemOf(second) === `${first}_p` && !instance.scope.component.groups.has(second);
  return first === second || second.endsWith(`_${first}`) || isKernelOf;
}

/** Whether two stages' statements are versions of one. Where nothing tells, as once groups are gone, they may be. */
export function mayBeSameWriter(first: Statement | undefined, second: Statement | undefined): boolean {
  if (!first || !second || isSameGroup(first, second)) return true;
  if ([first, second].some(({ instance }) => instance.scope.component.groups.size === 0)) return true;
  if (shareText(first, second)) return first.assignment.span?.start === second.assignment.span?.start;
  return first.group === undefined || second.group === undefined;
}

function positionOf({ instance, assignment, group }: Statement): number | undefined {
  return group === undefined ? undefined : instance.scope.group(group).assignments.indexOf(assignment);
}

/** Whether a pass has only pointed one statement at another cell, or moved it into the caller under a fresh name. */
function isRedirected(first: Statement, second: Statement): boolean {
  if (shareText(first, second)) return first.assignment.span?.start === second.assignment.span?.start;
  const [one, other] = [first, second].map(({ instance }) => instance.scope.component);
  if (first.group === undefined || second.group === undefined || one.span?.file === other.span?.file) return false;
  const isSameName =
    one.name === other.name ? first.group === second.group : stemOf(first.group) === stemOf(second.group);
  return isSameName && positionOf(first) === positionOf(second);
}

interface Written {
  readonly unit: Unit;
  readonly type: string;
  readonly writers: readonly Statement[];
}

function written(unit: Unit): Written {
  const writers = [...new Set(unit.writes.flatMap(({ writer }) => writer ?? []))];
  return { unit, type: `${unit.cell.prototype}(${unit.cell.parameters})`, writers };
}

/**
 * For each cell after the pass, the earlier cells whose writes it may have taken over, its namesake first. Besides by
 * name, two cells are paired if the same statement writes both, and the earlier is no longer written, or the later is
 * new. A cell that only one stage has, such as a state register, is paired with none.
 */
export function pairCells(before: readonly Unit[], after: readonly Unit[]): Map<Unit, Unit[]> {
  const exact = new Map(before.map((unit) => [unit.name, unit]));
  const kept = new Set(after.map(({ name }) => name));
  const flat = new Map(before.filter(({ name }) => !kept.has(name)).map((unit) => [flatName(unit), unit]));
  const namesakeOf = (unit: Unit): Unit | undefined => exact.get(unit.name) ?? flat.get(flatName(unit));
  const continued = new Set(after.filter(({ writes }) => writes.length > 0).map(namesakeOf));
  const [left, all] = [new Map<string, Written[]>(), new Map<string, Written[]>()];
  for (const each of before.map(written)) {
    append(all, each.type, each);
    if (!continued.has(each.unit)) append(left, each.type, each);
  }
  return new Map(
    after.map(written).map(({ unit, type, writers }) => {
      const namesake = namesakeOf(unit);
      const isSplitFrom = (old: Unit): boolean => unit.cell.name.includes(stemOf(old.cell.name));
      const others = ((namesake ? left : all).get(type) ?? []).filter(
        (old) =>
          old.unit !== namesake &&
          (!continued.has(old.unit) || isSplitFrom(old.unit)) &&
          old.writers.some((first) => writers.some((second) => isRedirected(first, second))),
      );
      return [unit, [...(namesake ? [namesake] : []), ...others.map((old) => old.unit)]];
    }),
  );
}
