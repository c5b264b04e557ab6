/** Checks what every pass takes for granted: names exist, directions and widths agree, static timing adds up. */

import { countOf } from "../diagnostics/count-of.js";
import { CompileError, type Diagnostic, error } from "../diagnostics/diagnostic.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import { inSourceOrder } from "../diagnostics/position.js";
import { forEachAssignment } from "../ir/assignments.js";
import { Attribute } from "../ir/attribute-table.js";
import { mapValues } from "../ir/collections.js";
import { flatSizes } from "../ir/flat-size.js";
import { calleesFirst } from "../ir/hierarchy.js";
import { memoryShape } from "../ir/memories.js";
import { type Cell, type Component, findEntry, type Program, prototypeNamed } from "../ir/program.js";
import { rewriteFsms, update } from "../ir/rewrite.js";
import { portWidth, Scope } from "../ir/scope.js";
import { LIMITS } from "../limits.js";
import { ConnectionChecker } from "./check-connections.js";
import { Damage } from "./damage.js";
import { linkControl } from "./link-control.js";
import { linkFsm } from "./link-fsm.js";
import { isValidWidth } from "./valid-width.js";

export const NO_ENTRY_POINT = "the program has no entry point";

/** Says how to import a name that the program does not define, if it knows. */
export type ImportAdvice = (name: string) => string | undefined;

function checkCell(program: Program, cell: Cell, advise: ImportAdvice, isBrief: boolean): Diagnostic | undefined {
  const prototype = prototypeNamed(program, cell.prototype);
  if (!prototype) {
    const known = [...program.primitives.keys(), ...program.components.keys()];
    const help = isBrief ? undefined : (advise(cell.prototype) ?? suggestName(cell.prototype, known));
    return error(`there is no component or primitive named ${cell.prototype}`, cell.span, { help });
  }
  // The Rust compiler ignores parameters given to a component, and programs exist that pass them.
  if (prototype.kind === "component") return undefined;
  const { parameters } = prototype;
  if (parameters.length !== cell.parameters.length) {
    const help = `write ${prototype.name}(${parameters.join(", ")})`;
    return error(
      `${prototype.name} takes ${countOf(parameters.length, "parameter")}, but ${cell.name} gives it ${cell.parameters.length}`,
      cell.span,
      { help },
    );
  }
  for (const port of prototype.ports.values()) {
    const width = portWidth(cell, prototype, port);
    if (!isValidWidth(width)) {
      return error(`${cell.name}.${port.name} would be ${width} bits wide`, cell.span, {
        help: `${port.width} must be from 1 to ${LIMITS.width}`,
      });
    }
  }
  const floatFormatAt = prototype.entry?.floatFormatAt;
  if (floatFormatAt !== undefined) return checkFloatFormat(cell, floatFormatAt);
  const words = memoryShape(program, cell)?.words ?? 1;
  if (words >= 1 && words <= LIMITS.memoryWords) return undefined;
  return error(`${cell.name} would have ${words} words`, cell.span, {
    help: `a memory holds from 1 to ${LIMITS.memoryWords}`,
  });
}

function checkFloatFormat({ name, parameters, span }: Cell, at: number): Diagnostic | undefined {
  const [exponent, significand, whole] = parameters.slice(at);
  const help = "the significand counts its hidden bit, so a single is (8, 24, 32) and a double is (11, 53, 64)";
  if (exponent < 2n || significand < 2n)
    return error(`${name} needs an exponent and a significand of at least 2 bits each`, span, { help });
  if (exponent + significand === whole) return undefined;
  const parts = `an exponent of ${exponent} bits and a significand of ${significand}`;
  return error(`${name} has ${parts}, which make ${exponent + significand} bits and not ${whole}`, span, { help });
}

function checkEntry(program: Program): Diagnostic | undefined {
  const [first, second] = [...program.components.values()].filter((component) =>
    component.attributes.has(Attribute.toplevel),
  );
  if (second) {
    const related = [{ message: `${first.name} is marked here`, span: first.span }];
    return error("two components are marked toplevel", second.span, { related, help: "keep one mark" });
  }
  if (findEntry(program)) return undefined;
  return error(NO_ENTRY_POINT, undefined, {
    help: 'name a component main, or mark one with <"toplevel"=1>',
  });
}

function linkComponent(
  program: Program,
  component: Component,
  advise: ImportAdvice,
  diagnostics: Diagnostic[],
  doubted: ReadonlySet<string>,
): Component {
  const checker = new ConnectionChecker(new Scope(program, component), diagnostics, doubted);
  // Cells with the same parameters mostly share the list, so most types are checked once.
  const sound = new Map<string, Cell["parameters"]>();
  component.cells.forEach((cell) => {
    if (sound.get(cell.prototype) === cell.parameters) return;
    if (doubted.has(cell.prototype) && !prototypeNamed(program, cell.prototype)) return;
    const problem = checkCell(program, cell, advise, checker.isFlooded);
    if (problem) diagnostics.push(problem);
    else sound.set(cell.prototype, cell.parameters);
  });
  forEachAssignment(component, (each, group) => checker.assignment(each, group));
  const linked = rewriteFsms(component, (fsm) => linkFsm(fsm, checker));
  return update(linked, { control: linkControl(component.control, checker) });
}

function checkSize(
  order: readonly Component[],
  unit: string,
  most: number,
  counts: (cell: Cell) => boolean,
): Diagnostic[] {
  for (const [name, size] of flatSizes(order, (cell) => (counts(cell) ? 1 : undefined))) {
    if (size <= most) continue;
    const message = `${name} holds more than ${most} ${unit}, counting those inside each of them`;
    return [error(message, order.find((component) => component.name === name)?.span)];
  }
  return [];
}

function checkHierarchy(program: Program): readonly Diagnostic[] {
  try {
    const order = calleesFirst(program);
    return [
      ...checkSize(order, "cells", LIMITS.flatCells, (cell) => !cell.isRef),
      ...checkSize(order, "ref cells", LIMITS.flatRefCells, (cell) => cell.isRef),
    ];
  } catch (problem) {
    if (problem instanceof CompileError) return problem.diagnostics;
    throw problem;
  }
}

/**
 * Returns the program with every static statement's latency filled in, and all that is wrong with it, after the
 * `earlier` problems. It throws them if the text is damaged, or if the components have no order or are too large, since
 * no pass can then run.
 */
export function link(
  program: Program,
  advise: ImportAdvice,
  earlier: readonly Diagnostic[],
  damage = new Damage(),
): { program: Program; diagnostics: Diagnostic[] } {
  const hierarchyProblems = checkHierarchy(program);
  const diagnostics = [...earlier, ...hierarchyProblems];
  const components = mapValues(program.components, (component) =>
    linkComponent(program, component, advise, damage.components.has(component.name) ? [] : diagnostics, damage.names),
  );
  const entryProblem = checkEntry(program);
  if (entryProblem && (entryProblem.span || !damage.isPresent)) diagnostics.push(entryProblem);
  if (damage.isPresent) throw new CompileError(inSourceOrder(diagnostics));
  if (hierarchyProblems.length > 0) throw new CompileError(diagnostics);
  return { program: { ...program, components }, diagnostics };
}
