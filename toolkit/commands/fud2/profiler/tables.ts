/** The profiler's CSV files. Every name in them starts with a Calyx name, so none needs quoting. */
import { isNothing } from "../../../../compiler/ir/control.js";
import type { Profile, Row } from "../../../simulation/profiler/frames.js";
import type { Label } from "../../../simulation/profiler/origins.js";
import type { Stages } from "../../../simulation/profiler/stages.js";

const rounded = (value: number): number => Number(value.toFixed(2));
const percent = (part: number, whole: number): number => rounded((100 * part) / Math.max(whole, 1));
const sum = (rows: readonly Row[], measure: (row: Row) => number): number =>
  rows.reduce((total, row) => total + measure(row), 0);

function csv(heading: string, rows: readonly (readonly (string | number)[])[]): string {
  return [heading, ...rows.map((row) => row.join())].map((line) => `${line}\n`).join("");
}

function rowsOf({ rows }: Profile, ...kinds: Label["kind"][]): Row[] {
  return [...rows.values()]
    .filter(({ label, active }) => kinds.includes(label.kind) && active.cycles > 0)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

const longestFirst = (a: Row, b: Row): number => b.active.cycles - a.active.cycles;

function groupStats(profile: Profile): string {
  return csv(
    "group-name,num-times-active,total-cycles,min,max,avg,can-static",
    rowsOf(profile, "group").map(({ name, active: { runs, cycles, shortest, longest } }) => [
      name,
      runs,
      cycles,
      shortest,
      longest,
      rounded(cycles / runs),
      shortest === longest ? "Y" : "N",
    ]),
  );
}

function cellStats(profile: Profile, stages: Stages): string {
  const line = (name: string, rows: readonly Row[]): (string | number)[] => {
    const [cycles, runs] = [sum(rows, (row) => row.active.cycles), sum(rows, (row) => row.active.runs)];
    const useful = sum(rows, (row) => row.useful.cycles);
    const structural = sum(rows, (row) => (isNothing(row.label.component.control) ? row.useful.cycles : 0));
    // No register remembers the end of a `par`'s arm, so every cycle of control is a state machine's.
    const kinds = [useful - structural, cycles - useful, 0, 0, structural];
    const machines = sum(rows, (row) => stages.stateRegisters(row.label.component.name));
    const average = rounded(cycles / Math.max(runs, 1));
    return [name, machines, cycles, runs, average, useful, ...[useful, ...kinds].map((each) => percent(each, cycles))];
  };
  const rows = rowsOf(profile, "instance").sort(longestFirst);
  return csv(
    "cell-name,num-fsms,total-cycles,times-active,avg,useful-cycles,useful-cycles (%)," +
      "GROUP_OR_PRIMITIVE (%),FSM_UPDATE (%),PD_UPDATE (%),MULT_CONTROL (%),OTHER (%)",
    [...rows.map((row) => line(`${row.name} [${row.label.component.name}]`, [row])), line("TOTAL", rows)],
  );
}

function controlStats(rows: readonly Row[]): string {
  const line = (name: string, some: readonly Row[]): (string | number)[] => {
    const [own, useful, total] = (["innermost", "useful", "active"] as const).map((measure) =>
      sum(some, (row) => row[measure].cycles),
    );
    return [name, own, useful, total, percent(own, total), percent(useful, total), sum(some, (row) => row.active.runs)];
  };
  return csv(
    "group-name,flattened-cycles,useful-cycles,total-cycles,flattened-cycles (%),useful-cycles (%),times-active",
    [...rows.map((row) => line(row.name, [row])), line("TOTAL", rows)],
  );
}

/** The text of each file, by its name. */
export function tables(profile: Profile, stages: Stages): Record<string, string> {
  const control = rowsOf(profile, "loop", "control").sort(longestFirst);
  return {
    "group-stats.csv": groupStats(profile),
    "cell-stats.csv": cellStats(profile, stages),
    ...(control.length > 0 && { "ctrl-group-stats.csv": controlStats(control) }),
  };
}
