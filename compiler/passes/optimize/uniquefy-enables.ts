import { conditionPorts, invokeBindings, invokesIn } from "../../analysis/activity.js";
import { forEachAssignment, forEachPort, mapPorts } from "../../ir/assignments.js";
import { hole, type Port } from "../../ir/atoms.js";
import { increment } from "../../ir/collections.js";
import { type Control, childrenOf, combGroupOf, withChildren } from "../../ir/control.js";
import { Draft } from "../../ir/draft.js";
import type { Component } from "../../ir/program.js";
import type { Scope } from "../../ir/scope.js";
import { positionIds } from "../../ir/source-info.js";
import { type Recursion, recurse } from "../../ir/traverse.js";
import { asEnablingGroup } from "../fsm-blocks.js";
import { option } from "../options.js";
import { definePass, rewriteComponents } from "../pass.js";
import { dropReplacedGroups } from "../replaced-groups.js";

/**
 * Gives each enable, `with` and invoke a group of its own, so that a profile can tell the places apart. A group stays as
 * it is if something else names one of its holes, which a copy would not drive.
 *
 *     seq { a; a; invoke f()(); }   =>   seq { aUG; aUG0; invoke f()() with invoke_f0UG; }
 */
export const uniquefyEnables = definePass({
  name: "uniquefy-enables",
  role: "optimize",
  summary: "Give each enable, with and invoke a group of its own",
  options: {
    "path-descriptor-json": option.output("Write the path of each group in the control, and each path's pos, as JSON"),
    "par-thread-json": option.output("Write the thread that runs each group, as JSON"),
  },
  program: (program, { options }) => {
    const copiers = new Map<string, Copier>();
    const unique = rewriteComponents(program, (component, scope) => {
      const copier = new Copier(scope);
      copiers.set(component.name, copier);
      return copier.finish();
    });
    const json = (describe: (copier: Copier) => unknown): string => {
      const entries = [...copiers].map(([name, copier]) => [name, describe(copier)]);
      return `${JSON.stringify(Object.fromEntries(entries), undefined, 2)}\n`;
    };
    options["path-descriptor-json"]?.(
      json(({ paths, positions }) => ({
        enables: Object.fromEntries(paths),
        control_pos: Object.fromEntries(positions),
      })),
    );
    options["par-thread-json"]?.(json(({ threads }) => Object.fromEntries(threads)));
    return unique;
  },
});

/** The groups with a hole that is named outside themselves. */
function groupsNamedElsewhere(component: Component): Set<string> {
  const groups = new Set<string>();
  const note = (port: Port, within?: string): unknown =>
    port.kind === "hole" && port.parent !== within && groups.add(port.parent);
  forEachAssignment(component, (each, group) => forEachPort(each, (port) => note(port, group?.name)));
  for (const each of invokesIn(component).flatMap(invokeBindings)) forEachPort(each, note);
  for (const port of conditionPorts(component)) note(port);
  return groups;
}

class Copier {
  /** The place of each group in the control program, and the thread that runs it. */
  readonly paths = new Map<string, string>();
  readonly threads = new Map<string, number>();
  readonly positions = new Map<string, readonly number[]>();
  private readonly draft: Draft;
  private readonly fixed: ReadonlySet<string>;
  private readonly replaced = new Set<string>();
  private readonly calls = new Map<string, number>();
  private lastThread = 0;

  constructor(private readonly scope: Scope) {
    this.draft = new Draft(scope.component);
    this.fixed = groupsNamedElsewhere(scope.component);
  }

  finish(): Component {
    const { name, control } = this.scope.component;
    return dropReplacedGroups(
      this.draft.finish({ control: recurse(this.visit(control, `${name}.`, 0)) }),
      this.replaced,
    );
  }

  private copy(original: string, stem = original): string {
    const group = this.scope.group(original);
    if (this.fixed.has(original) || asEnablingGroup(group, this.scope)) return original;
    const name = this.draft.freshName(`${stem}UG`);
    const moved = (port: Port): Port =>
      port.kind === "hole" && port.parent === original ? hole(name, port.name as "go" | "done") : port;
    this.draft.setGroup({ ...group, name, assignments: group.assignments.map((each) => mapPorts(each, moved)) });
    this.replaced.add(original);
    return name;
  }

  private withOwnGroup(node: Control): Control {
    if (node.kind === "enable") return { ...node, group: this.copy(node.group) };
    if (node.kind === "invoke") {
      const stem = `invoke_${node.cell}${increment(this.calls, node.cell) - 1}`;
      const name = node.combGroup ? this.copy(node.combGroup, stem) : this.draft.addCombGroup(`${stem}UG`, []).name;
      return { ...node, combGroup: name };
    }
    return "combGroup" in node && node.combGroup ? { ...node, combGroup: this.copy(node.combGroup) } : node;
  }

  private *visit(original: Control, path: string, thread: number): Recursion<Control> {
    const node = this.withOwnGroup(original);
    const group = node.kind === "enable" ? node.group : combGroupOf(node);
    if (group !== undefined) {
      this.paths.set(group, "condition" in node ? `${path}-c` : path);
      this.threads.set(group, thread);
    }
    const ids = positionIds(node.attributes);
    if (ids.length > 0) this.positions.set(path, ids);
    const children: Control[] = [];
    for (const [index, child] of childrenOf(node).entries()) {
      const step = node.kind === "if" ? "tf"[index] : "body" in node ? "b" : index;
      children.push(yield this.visit(child, `${path}-${step}`, node.kind === "par" ? ++this.lastThread : thread));
    }
    return withChildren(node, children);
  }
}
