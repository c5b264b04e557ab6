import { invokeBindings, invokesIn, usedGroups } from "../../analysis/activity.js";
import { doneAssignments } from "../../analysis/holes.js";
import { error } from "../../diagnostics/diagnostic.js";
import { nearestName } from "../../diagnostics/nearest-name.js";
import { isDoneAssignment } from "../../ir/assignments.js";
import { Attribute } from "../../ir/attribute-table.js";
import { numberAttribute } from "../../ir/attributes.js";
import { isNothing } from "../../ir/control.js";
import { isAlways, mapGuardLeaves } from "../../ir/guards.js";
import { RESERVED_CELL_NAMES } from "../../ir/names.js";
import { printGuard } from "../../ir/print.js";
import { type Component, findEntry, type Group, wrappedComponent } from "../../ir/program.js";
import { portsWith, type Scope } from "../../ir/scope.js";
import { definePass, rewriteComponents } from "../pass.js";
import { checkConflicts } from "./well-formed/conflicts.js";
import { checkControl, checkLoopConditions, type Report } from "./well-formed/control.js";

/** Each guess at a misspelt name reads every group's name. */
const MOST_GUESSES = 50;

/** Refuses programs that break the language's rules, beyond the names and widths that loading has checked. */
export const wellFormed = definePass({
  name: "well-formed",
  role: "validate",
  summary: "Check the language's rules for groups, drivers, invokes and static timing",
  program: (program, { report }) => {
    const entry = findEntry(program);
    const mayHoldExternals = new Set([entry?.name, entry && wrappedComponent(entry)]);
    return rewriteComponents(program, (component, scope) => {
      checkSignature(component, report);
      checkCells(scope, mayHoldExternals.has(component.name), report);
      const used = usedGroups(component);
      // A misspelt name has its own error, and may well mean the group that looks unused.
      const meant = new Set(
        [...used]
          .filter((name) => !component.groups.has(name))
          .slice(0, MOST_GUESSES)
          .map((name) => nearestName(name, component.groups.keys())),
      );
      for (const group of component.groups.values())
        checkGroup(component, group, used.has(group.name) || meant.has(group.name), report);
      checkStrayDones(component, report);
      checkControl(scope, report);
      checkLoopConditions(scope, report);
      checkConflicts(scope, report);
      return component;
    });
  },
});

function checkSignature(component: Component, report: Report): void {
  const { name, control, span } = component;
  for (const port of component.ports.values()) {
    for (const role of ["go", "clk", "reset", "done"]) {
      const direction = role === "done" ? "output" : "input";
      if (port.attributes.has(role) && (port.width !== 1 || port.direction !== direction))
        report(error(`a @${role} port must be a 1-bit ${direction}`, port.span));
    }
  }
  if (isNothing(control)) return;
  if (component.isComb) {
    report(
      error(`${name} is a comb component, so it cannot have control`, span, {
        help: "remove comb, or the control section",
      }),
    );
    return;
  }
  const goPorts = portsWith(component, Attribute.go);
  const intervals = goPorts.map((port) => numberAttribute(port.attributes, Attribute.interval));
  const promised = component.latency ?? intervals.find((interval) => interval !== undefined);
  if (promised === undefined || Number.isNaN(control.latency)) return;
  const promise = component.latency === undefined ? `@interval(${promised})` : `static<${promised}>`;
  if (control.latency === undefined) {
    report(
      error(`${name} is declared ${promise}, but its control is dynamic`, span, { help: "make the control static" }),
    );
  } else if (control.latency !== promised) {
    report(
      error(`${name} is declared ${promise}, but its control takes ${control.latency}`, span, {
        help: "make the two agree",
      }),
    );
  } else if (component.latency === undefined && intervals.some((interval) => interval !== promised)) {
    report(
      error(`not every @go port of ${name} has ${promise}`, span, {
        help: "they all start the same control, so give each the same interval",
      }),
    );
  }
}

function checkCells(scope: Scope, mayHoldExternals: boolean, report: Report): void {
  const { component } = scope;
  for (const { name, span, attributes, isRef } of component.cells.values()) {
    if (RESERVED_CELL_NAMES.has(name))
      report(error(`a cell cannot be named ${name}, which is a keyword`, span, { help: "choose another name" }));
    if (attributes.has(Attribute.external) && !mayHoldExternals) {
      report(
        error(`${name} is @external, but ${component.name} is not the entry point`, span, {
          help: "declare it in the entry point and pass it by ref",
        }),
      );
    }
    if (isRef && scope.findPrototype(name)?.entry?.operation === "constant")
      report(error("a constant cannot be a ref cell", span, { help: "pass its value through an input port" }));
    if (component.isComb && scope.findPrototype(name)?.isComb === false) {
      report(
        error(`${component.name} is a comb component, but its cell ${name} is not combinational`, span, {
          help: "remove comb from the component",
        }),
      );
    }
  }
}

function checkStrayDones(component: Component, report: Report): void {
  const outside = component.continuous.concat(invokesIn(component).flatMap(invokeBindings));
  for (const { target, span } of outside.filter(isDoneAssignment)) {
    if (component.groups.get(target.parent)?.kind !== "dynamic") continue;
    report(
      error(`${target.text} is driven outside its group`, span, { help: `move the condition into ${target.parent}` }),
    );
  }
}

function checkDone({ groups }: Component, group: Group, report: Report): void {
  const dones = doneAssignments(group);
  // Loading has reported the name, which is likely this group's own, misspelt.
  if (dones.some(({ target }) => !groups.has(target.parent))) return;
  for (const { target, span } of dones) {
    if (target.parent !== group.name) {
      report(
        error(`${group.name} drives ${target.text}, the done of another group`, span, {
          help: "a group says only when it is done itself",
        }),
      );
    }
  }
  if (group.kind !== "dynamic") return;
  const [first, ...others] = dones.filter(({ target }) => target.parent === group.name);
  if (!first) {
    report(
      error(`${group.name} never says when it is done`, group.span, {
        help: `add ${group.name}[done] = ...; with a done port, or make it a comb group`,
      }),
    );
  } else if (
    others.length === 0 &&
    first.source.kind === "literal" &&
    isAlways(first.guard) &&
    !group.attributes.has(Attribute.early_done)
  ) {
    report(
      error(`${group.name} has a constant done condition`, group.span, {
        help: "use a comb group for logic that takes no cycle, or a static<1> group for one cycle",
      }),
    );
  }
  for (const { span } of others) {
    const related = [{ message: "this is the first", span: first.span }];
    report(
      error(`${group.name} has more than one done condition`, span, {
        related,
        help: "join them into one guard with |",
      }),
    );
  }
}

function checkGroup(component: Component, group: Group, isUsed: boolean, report: Report): void {
  const { name, span, latency } = group;
  if (component.isComb) {
    report(
      error(`${component.name} is a comb component, so it cannot have groups`, span, {
        help: `make the assignments of ${name} continuous`,
      }),
    );
  } else if (!isUsed) {
    report(
      error(`the group ${name} is never used`, span, {
        help: "use it in the control program, or remove it",
      }),
    );
  }
  checkDone(component, group, report);
  if (latency === undefined) return;
  for (const assignment of group.assignments) {
    mapGuardLeaves(assignment.guard, (leaf) => {
      if (leaf.kind === "time" && leaf.start >= leaf.end) {
        report(
          error(`${printGuard(leaf)} holds in no cycle`, assignment.span, {
            help: "%[A:B] runs from A up to, but not including, B",
          }),
        );
      } else if (leaf.kind === "time" && leaf.end > latency) {
        report(
          error(`${printGuard(leaf)} lies outside ${name}, which is static<${latency}>`, assignment.span, {
            help: `its last cycle is %${latency - 1}`,
          }),
        );
      }
      return leaf;
    });
  }
}
