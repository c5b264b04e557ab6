import { CompileError } from "./diagnostics/diagnostic.js";
import { isDoneAssignment } from "./ir/assignments.js";
import { printProgram } from "./ir/print.js";
import type { Component, Program } from "./ir/program.js";
import { type LoadOptions, loadProgram } from "./syntax/load.js";

/** What the text would not show: a table's key that is not its value's name. */
function misfiled(owner: string, table: ReadonlyMap<string, { readonly name: string }>): string[] {
  return [...table]
    .filter(([key, { name }]) => key !== name)
    .map(([key, { name }]) => `${owner} keeps ${name} under the name ${key}`);
}

function componentProblems({ name, cells, groups, fsms = new Map(), ports }: Component): string[] {
  const endless = [...groups.values()].filter(
    (group) => group.kind === "dynamic" && !group.assignments.some(isDoneAssignment),
  );
  return [
    ...[cells, groups, fsms, ports].flatMap((table) => misfiled(name, table)),
    ...endless.map((group) => `the group ${group.name} of ${name} has no done condition`),
  ];
}

/** What later passes would trip on: names that do not exist, widths or latencies that disagree, text that does not parse. */
export function findIrProblems(program: Program, options: LoadOptions): string[] {
  const problems = [
    ...misfiled("the program", program.components),
    ...[...program.components.values()].flatMap(componentProblems),
  ];
  try {
    const { diagnostics } = loadProgram({ name: "<verified>", text: printProgram(program) }, options);
    return [...problems, ...diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message)];
  } catch (problem) {
    if (!(problem instanceof CompileError)) throw problem;
    return [...problems, problem.message];
  }
}
