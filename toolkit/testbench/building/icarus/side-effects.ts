/** Whether a program for vvp can be run a second time, to the same state, with no one the wiser. */
import { HARNESS_MODULE } from "./harness.js";

/** In a second run, what the design prints is held back, and its random numbers repeat. That leaves its files. */
const FILE_TASK = /\d "\$(?:fopen\w*|system|dump\w+|sdf_annotate|table_model|ivlh_file_open|(?:read|write)mem[bh])"/g;
/** Each process follows a line that names its scope. */
const PROCESS = /^ +\.scope (\w+);\nT_\d+ ;$[\s\S]*?^ +\.thread .*/gm;
/** A task that it calls may wait too. */
const WAIT = /%(?:wait|delay|fork TD_)/;

function isHarmless(process: string): boolean {
  // A simulator that is replaced is killed, and never runs its final blocks.
  if (process.endsWith("$final;")) return true;
  // Files that are read at the start are checked before a second run. Later ones may well be written by the test.
  return (process.match(FILE_TASK) ?? []).every((task) => task.includes("$readmem") && !WAIT.test(process));
}

export function canRunTwice(program: string): boolean {
  const declaration = program.indexOf(` .scope module, "${HARNESS_MODULE}" `);
  const harness = declaration < 0 ? "" : program.slice(program.lastIndexOf("\n", declaration) + 1, declaration);
  const firstProcess = program.lastIndexOf("\n    .scope ", program.search(/\nT_\d+ ;/));
  // Tasks and functions come first, and can be called at any time.
  if (program.slice(0, firstProcess).search(FILE_TASK) >= 0) return false;
  for (const [process, scope] of program.slice(firstProcess).matchAll(PROCESS))
    if (scope !== harness && !isHarmless(process)) return false;
  return true;
}
