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
import { INTERFACE_PORTS, portsWith, type Scope } from "../../ir/scope.js";
import { definePass, rewriteComponents } from "../pass.js";
import { checkConflicts, checkStateConflicts } from "./well-formed/conflicts.js";
import { checkControl, checkLoopConditions, type Report } from "./well-formed/control.js";

/** Each guess at a misspelt name reads every group's name. */
const MOST_GUESSES = 50;

/** Refuses programs that break the language's rules, beyond the names and widths that loading has checked. */
export const wellFormed = definePass({
  name: "well-formed",
  role: "validate",
  summary: "Check the language's rules for groups, drivers, invokes and static timing",
  fsmBlocks: (component, { report }) => {
    checkStateConflicts(component, (message, span, help, related) => report(error(message, span, { help, related })));
    return component;
  },
  program: (program, context) => {
    const report: Report = (message, span, help, related) => context.report(error(message, span, { help, related }));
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
      // The Rust compiler's compile-static copies such a component's group into the wires, and leaves the original.
      const mayBeUnused = component.latency !== undefined && isNothing(component.control);
      for (const group of component.groups.values())
        checkGroup(component, group, mayBeUnused || used.has(group.name) || meant.has(group.name), report);
      checkStrayDones(component, report);
      checkControl(scope, report);
      checkLoopConditions(scope, context.report);
      checkConflicts(scope, used, report);
      return component;
    });
  },
});

function checkSignature(component: Component, report: Report): void {
  const { name, control, span } = component;
  for (const port of component.ports.values()) {
    for (const { name: role, direction } of INTERFACE_PORTS) {
      if (port.attributes.has(role) && (port.width !== 1 || port.direction !== direction))
        report(`a @${role} port must be a 1-bit ${direction}`, port.span);
    }
  }
  if (isNothing(control)) return;
  if (component.isComb) {
    report(`${name} is a comb component, so it cannot have control`, span, "remove comb, or the control section");
    return;
  }
  const goPorts = portsWith(component, Attribute.go);
  const intervals = goPorts.map((port) => numberAttribute(port.attributes, Attribute.interval));
  const promised = component.latency ?? intervals.find((interval) => interval !== undefined);
  if (promised === undefined || Number.isNaN(control.latency)) return;
  const promise = component.latency === undefined ? `@interval(${promised})` : `static<${promised}>`;
  if (control.latency === undefined) {
    report(`${name} is declared ${promise}, but its control is dynamic`, span, "make the control static");
  } else if (control.latency !== promised) {
    report(`${name} is declared ${promise}, but its control takes ${control.latency}`, span, "make the two agree");
  } else if (component.latency === undefined && intervals.some((interval) => interval !== promised)) {
    report(
      `not every @go port of ${name} has ${promise}`,
      span,
      "they all start the same control, so give each the same interval",
    );
  }
}

function checkCells(scope: Scope, mayHoldExternals: boolean, report: Report): void {
  const { component } = scope;
  for (const { name, span, attributes, isRef } of component.cells.values()) {
    if (RESERVED_CELL_NAMES.has(name))
      report(`a cell cannot be named ${name}, which is a keyword`, span, "choose another name");
    if (attributes.has(Attribute.external) && !mayHoldExternals) {
      report(
        `${name} is @external, but ${component.name} is not the entry point`,
        span,
        "declare it in the entry point and pass it by ref",
      );
    }
    if (isRef && scope.findPrototype(name)?.entry?.operation === "constant")
      report("a constant cannot be a ref cell", span, "pass its value through an input port");
    const prototype = component.isComb ? scope.findPrototype(name) : undefined;
    // Loading has reported an fsm.
    if (prototype?.isComb === false && !("machine" in prototype)) {
      report(
        `${component.name} is a comb component, but its cell ${name} is not combinational`,
        span,
        "remove comb from the component",
      );
    }
  }
}

function checkStrayDones(component: Component, report: Report): void {
  const outside = component.continuous.concat(invokesIn(component).flatMap(invokeBindings));
  for (const { target, span } of outside.filter(isDoneAssignment)) {
    if (component.groups.get(target.parent)?.kind !== "dynamic") continue;
    report(`${target.text} is driven outside its group`, span, `move the condition into ${target.parent}`);
  }
}

function checkDone({ groups }: Component, group: Group, report: Report): void {
  const dones = doneAssignments(group);
  // Loading has reported the name, which is likely this group's own, misspelt.
  if (dones.some(({ target }) => !groups.has(target.parent))) return;
  for (const { target, span } of dones) {
    if (target.parent !== group.name) {
      report(
        `${group.name} drives ${target.text}, the done of another group`,
        span,
        "a group says only when it is done itself",
      );
    }
  }
  if (group.kind !== "dynamic") return;
  const [first, ...others] = dones.filter(({ target }) => target.parent === group.name);
  if (!first) {
    report(
      `${group.name} never says when it is done`,
      group.span,
      `add ${group.name}[done] = ...; with a done port, or make it a comb group`,
    );
  } else if (
    others.length === 0 &&
    first.source.kind === "literal" &&
    isAlways(first.guard) &&
    !group.attributes.has(Attribute.early_done)
  ) {
    report(
      `${group.name} has a constant done condition`,
      group.span,
      "use a comb group for logic that takes no cycle, or a static<1> group for one cycle",
    );
  }
  for (const { span } of others) {
    const related = [{ message: "this is the first", span: first.span }];
    report(`${group.name} has more than one done condition`, span, "join them into one guard with |", related);
  }
}

function checkGroup(component: Component, group: Group, isUsed: boolean, report: Report): void {
  const { name, span, latency } = group;
  if (component.isComb) {
    report(
      `${component.name} is a comb component, so it cannot have groups`,
      span,
      `make the assignments of ${name} continuous`,
    );
  } else if (!isUsed) {
    report(`the group ${name} is never used`, span, "use it in the control program, or remove it");
  }
  checkDone(component, group, report);
  if (latency === undefined) return;
  for (const assignment of group.assignments) {
    mapGuardLeaves(assignment.guard, (leaf) => {
      if (leaf.kind === "time" && leaf.start >= leaf.end) {
        report(
          `${printGuard(leaf)} holds in no cycle`,
          assignment.span,
          "%[A:B] runs from A up to, but not including, B",
        );
      } else if (leaf.kind === "time" && leaf.end > latency) {
        report(
          `${printGuard(leaf)} lies outside ${name}, which is static<${latency}>`,
          assignment.span,
          `its last cycle is %${latency - 1}`,
        );
      }
      return leaf;
    });
  }
}
