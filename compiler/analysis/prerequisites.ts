import { fail, type Span } from "../diagnostics/diagnostic.js";
import { type Control, combGroupOf, isStatic } from "../ir/control.js";
import type { Component } from "../ir/program.js";
import { walkControl } from "../ir/traverse.js";
import { barrierId } from "./barriers.js";

/** Refuses a construct that an earlier pass should have removed, and names that pass. */
export function needsPass(user: string, construct: string, pass: string, span?: Span): never {
  return fail(`${user} cannot handle ${construct}`, span, { help: `run the pass ${pass} first` });
}

/** The lowering pass that is next in line to remove a statement, and the words for what it removes. */
function remover(node: Control): { construct: string; pass: string } | undefined {
  if (barrierId(node) !== undefined) return { construct: "a @sync barrier", pass: "compile-sync-without-sync-reg" };
  if (node.kind === "invoke") return { construct: "an invoke", pass: "compile-invoke" };
  if (combGroupOf(node) !== undefined) return { construct: "a with group", pass: "simplify-with-control" };
  if (isStatic(node)) {
    return node.kind === "enable"
      ? { construct: "a static group", pass: "compile-static" }
      : { construct: `a static ${node.kind}`, pass: "static-inline" };
  }
  if (node.kind === "repeat") return { construct: "a repeat", pass: "compile-repeat" };
  return node.kind === "empty" ? undefined : { construct: "a control program", pass: "tdcc" };
}

/** Refuses the first statement that `isAllowed` does not accept. Statements that only tdcc removes are blamed last. */
export function requireControl(user: string, component: Component, isAllowed: (node: Control) => boolean): void {
  let plain: Control | undefined;
  walkControl(component.control, (node) => {
    const needed = isAllowed(node) ? undefined : remover(node);
    if (needed?.pass === "tdcc") plain ??= node;
    else if (needed)
      needsPass(user, `${needed.construct} (in ${component.name})`, needed.pass, node.span ?? component.span);
  });
  if (plain) needsPass(user, `a control program (in ${component.name})`, "tdcc", plain.span ?? component.span);
}

/** Refuses a component that has more than cells of its own and continuous assignments. */
export function requireLowered(user: string, component: Component): void {
  requireControl(user, component, () => false);
  for (const group of component.groups.values()) needsPass(user, `the group ${group.name}`, "wire-inliner", group.span);
  for (const cell of component.cells.values())
    if (cell.isRef) needsPass(user, `the ref cell ${cell.name}`, "compile-invoke", cell.span);
}
