/**
 * Finds the writes that depend on timing, as those of a loop that polls do. A correct pass may change their values and
 * their number, so they are no evidence of a fault.
 */
import { append } from "../../../compiler/ir/collections.js";
import type { History, Unit, Write } from "./history.js";
import { mayBeSameWriter, pairCells } from "./pair-cells.js";

/** Names a write's cell and statement alike in every run of one stage. */
function keyOf({ unit, writer }: Write): string {
  const { target, source } = writer?.assignment ?? {};
  return [unit.name, writer?.instance.path, writer?.group, target?.text, source?.text].join(" ");
}

function changesByStatement({ units }: History): Map<string, Write[]> {
  const changes = new Map<string, Write[]>();
  for (const { writes } of units)
    for (const write of writes) if (write.value !== write.old) append(changes, keyOf(write), write);
  return changes;
}

/** The statements that change their cell in different ways in two runs of one stage. */
export function statementsThatVary(first: History, second: History): string[] {
  const [ours, theirs] = [first, second].map(changesByStatement);
  const isWhole = first.cutAt === undefined && second.cutAt === undefined;
  return [...new Set([...ours.keys(), ...theirs.keys()])].filter((key) => {
    const [one, other] = [ours.get(key) ?? [], theirs.get(key) ?? []];
    if (isWhole && one.length !== other.length) return true;
    return one
      .slice(0, other.length)
      .some(({ value, offset }, at) => value !== other[at].value || offset !== other[at].offset);
  });
}

/** Takes out of `unit` the writes of each statement that `isVarying`, and gives one write of each of them. */
function takeOut({ writes }: Unit, isVarying: (write: Write) => boolean): Write[] {
  const taken = new Map<Write["writer"], Write>();
  let length = 0;
  for (const write of writes) {
    if (taken.has(write.writer) || isVarying(write)) taken.set(write.writer, write);
    else writes[length++] = write;
  }
  writes.length = length;
  return [...taken.values()];
}

/** Takes the writes of the earlier stage's `varying` statements out of both histories. */
export function forgetWrites(before: History, after: History, varying: ReadonlySet<string>): void {
  const pairs = pairCells(before.units, after.units);
  const taken = new Map(before.units.map((unit) => [unit, takeOut(unit, (write) => varying.has(keyOf(write)))]));
  for (const [unit, partners] of pairs) {
    const earlier = partners.flatMap((partner) => taken.get(partner) ?? []);
    const later = takeOut(unit, ({ writer }) => earlier.some((each) => mayBeSameWriter(each.writer, writer)));
    // Where the later stage's statements cannot be told apart, the earlier stage must lose as much as it did.
    for (const partner of partners)
      takeOut(partner, ({ writer }) => later.some((each) => mayBeSameWriter(writer, each.writer)));
  }
}
