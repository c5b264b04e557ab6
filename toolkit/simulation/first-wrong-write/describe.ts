import { wordName } from "../data-format/memories.js";
import type { WriteSide, WrongWrite } from "./first-wrong-write.js";

function targetOf({ cell, index }: WriteSide): string {
  return index ? wordName(cell, index) : cell;
}

function sideLines(label: string, side: WriteSide): string[] {
  const { isWritten, value, cycle, component, group, place } = side;
  if (!isWritten)
    return [`  ${label}  no such write: ${targetOf(side)} stays ${value}, and the runs part in cycle ${cycle}`];
  const writer = group === undefined ? "" : `, by the group ${group} of ${component}`;
  const write = `  ${label}  ${targetOf(side)} = ${value} in cycle ${cycle}${writer}`;
  return place ? [write, `  ${" ".repeat(label.length)}  ${place.file}:${place.line}: ${place.text}`] : [write];
}

/** As a person reads it, a line at a time. The lines hold the program's own text, so they are not safe for a terminal. */
export function describeWrongWrite({ kind, before, after, failure }: Omit<WrongWrite, "feeds">): string[] {
  const [first, second] = [sideLines("before", before), sideLines("after ", after)];
  const isSamePlace = first.length > 1 && first[1] === second[1];
  return [
    `The first wrong write is to the ${kind} ${(after.isWritten ? after : before).cell}:`,
    ...(isSamePlace ? first.slice(0, 1) : first),
    ...second,
    ...(failure !== undefined && !after.isWritten ? [`          ${failure}`] : []),
  ];
}
