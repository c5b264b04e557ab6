import { mapReads, reassign } from "../../../ir/assignments.js";
import { type Atom, cellPort, hole, type Port } from "../../../ir/atoms.js";
import { Attribute } from "../../../ir/attribute-table.js";
import { withoutAttributes } from "../../../ir/attributes.js";
import { lookUp, memoized } from "../../../ir/collections.js";
import { zeroOf } from "../../../ir/constants.js";
import { type Control, EMPTY, type Invoke, isNothing } from "../../../ir/control.js";
import type { Draft, Wire } from "../../../ir/draft.js";
import type { Assignment, Cell } from "../../../ir/program.js";
import { mapStatement } from "../../../ir/rewrite.js";
import type { Scope } from "../../../ir/scope.js";
import { mapControl } from "../../../ir/traverse.js";
import type { InlinePlan } from "./feasibility.js";

/** Copies one instance's contents into its parent: the cells once, and the groups once for each way it is called. */
export class Expansion {
  private readonly cells = new Map<string, string>();
  private readonly wires = new Map<string, Wire>();
  private readonly bodies = new Map<string, Control>();

  constructor(
    private readonly scope: Scope,
    private readonly draft: Draft,
    private readonly plan: InlinePlan,
  ) {
    const { callee, perSite, sites } = plan;
    draft.removeCell(plan.cell.name);
    for (const cell of callee.cells.values())
      if (!cell.isRef && !perSite.has(cell.name)) this.cells.set(cell.name, this.copyCell(cell));
    this.copy(
      undefined,
      isNothing(callee.control) && sites.length === 0,
      (assignment) => !perSite.has(assignment.target.parent),
    );
  }

  private prefixed(name: string): string {
    return this.draft.freshName(`${this.plan.cell.name}_${name}`);
  }

  private copyCell(cell: Cell): string {
    const name = this.prefixed(cell.name);
    this.draft.setCell({ ...withoutAttributes(cell, Attribute.inline), name });
    return name;
  }

  private wire(port: string): Wire {
    const { name } = this.plan.cell;
    return memoized(this.wires, port, () =>
      this.draft.addWire(`${name}_${port}`, this.scope.width(cellPort(name, port))),
    );
  }

  /** What stands for one of the instance's ports in the parent. */
  outerPort(port: Port): Port {
    const wire = this.wire(port.name);
    return this.plan.callee.ports.get(port.name)?.direction === "input" ? wire.in : wire.out;
  }

  /** The control that takes an invoke's place. */
  bodyFor(site: Invoke): Control {
    const key = [...site.refs, ...[...site.inputs, ...site.outputs].map(([name, atom]) => [name, atom.text])]
      .sort()
      .join(" ");
    const body = memoized(this.bodies, key, () =>
      this.copy(site, true, (assignment) => this.plan.perSite.has(assignment.target.parent)),
    );
    const cell = this.plan.cell.span;
    return mapControl(body, (node) => {
      const { span } = node;
      return span ? { ...node, span: { ...span, inlinedAt: { site: site.span, cell, inner: span.inlinedAt } } } : node;
    });
  }

  /** Copies the continuous assignments that `isWanted` picks and, `withGroups`, the groups and the control. */
  private copy(site: Invoke | undefined, withGroups: boolean, isWanted: (assignment: Assignment) => boolean): Control {
    const { draft, scope } = this;
    const { callee, wired, perSite } = this.plan;
    const local = new Map(site?.refs);
    if (site) for (const name of perSite) local.set(name, this.copyCell(lookUp(callee.cells, name)));
    if (withGroups) for (const name of callee.groups.keys()) local.set(name, this.prefixed(name));
    const [inputs, outputs] = [new Map(site?.inputs), new Map(site?.outputs)];
    const renamed = (name: string): string => local.get(name) ?? lookUp(this.cells, name);
    const inner = (port: Port): Port =>
      port.kind === "hole"
        ? hole(renamed(port.parent), port.name as "go" | "done")
        : cellPort(renamed(port.parent), port.name);
    const target = (port: Port): Port =>
      port.kind === "own" ? (outputs.get(port.name) ?? this.wire(port.name).in) : inner(port);
    const read = (port: Port): Atom => {
      if (port.kind !== "own") return inner(port);
      const { attributes, width } = lookUp(callee.ports, port.name);
      const shared = attributes.has(Attribute.clk)
        ? scope.own("clk")
        : attributes.has(Attribute.reset)
          ? scope.own("reset")
          : undefined;
      return (
        shared ??
        (wired.has(port.name) ? this.wire(port.name).out : (inputs.get(port.name) ?? zeroOf(draft, Number(width))))
      );
    };
    const moved = (assignment: Assignment): Assignment => {
      const { source, guard } = mapReads(assignment, read);
      return reassign(assignment, target(assignment.target), source, guard);
    };
    for (const assignment of callee.continuous) if (isWanted(assignment)) draft.connect(moved(assignment));
    if (!withGroups) return EMPTY;
    for (const group of callee.groups.values())
      draft.setGroup({ ...group, name: renamed(group.name), assignments: group.assignments.map(moved) });
    return mapControl(callee.control, (original) => {
      const node = mapStatement(original, { read, target, cell: renamed });
      if (node.kind === "enable") return { ...node, group: renamed(node.group) };
      return "combGroup" in node && node.combGroup !== undefined
        ? { ...node, combGroup: renamed(node.combGroup) }
        : node;
    });
  }
}
