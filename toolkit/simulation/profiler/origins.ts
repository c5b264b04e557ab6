/** From a place in an optimised program back to the loops, calls and groups that the user wrote. */
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { positionOf } from "../../../compiler/diagnostics/position.js";
import type { Attributes } from "../../../compiler/ir/attributes.js";
import { increment, memoized } from "../../../compiler/ir/collections.js";
import { type Control, childrenOf, combGroupOf } from "../../../compiler/ir/control.js";
import { type Cell, type Component, entryOf, type Group, type Program } from "../../../compiler/ir/program.js";

/** What a frame of a stack stands for. `control` is a component's control program, outside its loops. */
export interface Label {
  readonly kind: "instance" | "control" | "loop" | "group" | "primitive";
  /** As a stack shows it. */
  readonly text: string;
  readonly name: string;
  /** The component that holds it, or of which it is an instance. */
  readonly component: Component;
  readonly span?: Span;
  /** Those of the node, and then of any other that may say where a front end made it. */
  readonly attributes: readonly Attributes[];
}

interface Statement {
  readonly node: Control;
  readonly component: Component;
  /** The innermost loop around it. */
  readonly loop?: Statement;
  /** Of a loop or an invoke, which have no names in the source. */
  readonly label?: Label;
}

/** Inlining copies a span, so a place is known by its offsets. */
const keyOf = ({ file, start, end }: Span): string => `${start} ${end} ${file.name}`;

export class Origins {
  private readonly statements = new Map<string, Statement>();
  /** The cell that is declared at each place, or that the assignment there drives. */
  private readonly cells = new Map<string, Cell>();
  private readonly groups = new Map<string, Label>();
  private readonly controls = new Map<Component, Label>();

  constructor(private readonly source: Program) {
    for (const component of source.components.values()) {
      for (const cell of component.cells.values()) if (cell.span) this.cells.set(keyOf(cell.span), cell);
      for (const group of component.groups.values()) this.addGroup(component, group);
      for (const fsm of component.fsms?.values() ?? []) this.addGroup(component, { ...fsm, assignments: [] });
      this.addStatements(component);
    }
  }

  private addGroup(component: Component, group: Pick<Group, "name" | "span" | "attributes" | "assignments">): void {
    const { name, span, attributes, assignments } = group;
    if (span)
      this.groups.set(keyOf(span), { kind: "group", text: name, name, component, span, attributes: [attributes] });
    for (const each of assignments) {
      const cell = each.target.kind === "cell" && component.cells.get(each.target.parent);
      if (cell && each.span) this.cells.set(keyOf(each.span), cell);
    }
  }

  private controlLabel(kind: "control" | "loop", name: string, node: Control, component: Component): Label {
    const span = node.span ?? component.span;
    const text = `${name} ~ L${span ? positionOf(span).line : 0}:${node.kind} (ctrl)`;
    return { kind, text, name, component, span, attributes: [node.attributes] };
  }

  private addStatements(component: Component): void {
    const counts = new Map<string, number>();
    const numbered = (stem: string): string => `${stem}${increment(counts, stem) - 1}`;
    const labelOf = (node: Control): Label | undefined => {
      if (node.kind === "while" || node.kind === "repeat")
        return this.controlLabel("loop", numbered(node.kind), node, component);
      if (node.kind !== "invoke") return undefined;
      const name = numbered(`invoke_${node.cell}_`);
      return { kind: "group", text: name, name, component, span: node.span, attributes: [node.attributes] };
    };
    const pending: Pick<Statement, "node" | "loop">[] = [{ node: component.control }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const statement = { ...next, component, label: labelOf(next.node) };
      if (next.node.span) this.statements.set(keyOf(next.node.span), statement);
      const loop = statement.label?.kind === "loop" ? statement : next.loop;
      for (const node of childrenOf(next.node).toReversed()) pending.push({ node, loop });
    }
  }

  get entry(): Label {
    const component = entryOf(this.source);
    const { name, span, attributes } = component;
    return { kind: "instance", text: name, name, component, span, attributes: [attributes] };
  }

  controlOf(component: Component): Label {
    return memoized(this.controls, component, () => this.controlLabel("control", "tdcc", component.control, component));
  }

  groupAt(span: Span | undefined): Label | undefined {
    return span && this.groups.get(keyOf(span));
  }

  /** The cell that is declared, driven or invoked at a place. */
  cellAt(span: Span | undefined): Cell | undefined {
    if (!span) return undefined;
    const statement = this.statements.get(keyOf(span));
    return statement?.node.kind === "invoke"
      ? statement.component.cells.get(statement.node.cell)
      : this.cells.get(keyOf(span));
  }

  /** The frame of the cell `written`, whose work the optimised design does in `built`. */
  cellLabel(written: Cell, built: Cell | undefined, holder: Component): Label {
    const { name, prototype, span, attributes } = written;
    const other = built && (this.cellAt(built.span) ?? built).name;
    const isShared = other !== undefined && other !== name;
    const component = this.source.components.get(prototype);
    const text = component
      ? `${name}${isShared ? ` (${other})` : ""} [${prototype}]`
      : `${name} (primitive)${isShared ? ` -> ${other}` : ""}`;
    const kind = component ? "instance" : "primitive";
    return { kind, text, name, component: component ?? holder, span, attributes: [attributes] };
  }

  /**
   * The frames from a component of the optimised program down to the statement at `span`: those of each call that
   * inlining has taken it through, and then its loops. With `runsGroup`, its own group comes last, if it has one.
   */
  labelsOf(span: Span | undefined, runsGroup: boolean): Label[] {
    const statement = span && this.statements.get(keyOf(span));
    if (!statement) return [];
    const labels: Label[] = [];
    for (let call = span.inlinedAt; call; call = call.inner) {
      labels.push(...this.labelsOf(call.site, true));
      const cell = this.cellAt(call.cell);
      if (cell) labels.push(this.cellLabel(cell, undefined, statement.component));
    }
    const loops: Label[] = [];
    for (let each: Statement | undefined = statement; each; each = each.loop)
      if (each.label?.kind === "loop") loops.push(each.label);
    const group = runsGroup ? this.groupOf(statement) : undefined;
    return labels.concat(loops.reverse(), group ?? []);
  }

  private groupOf({ node, component, label }: Statement): Label | undefined {
    if (node.kind === "invoke") return label;
    const name = node.kind === "enable" ? node.group : combGroupOf(node);
    if (name === undefined) return undefined;
    const group = this.groupAt((component.groups.get(name) ?? component.fsms?.get(name))?.span);
    return group && { ...group, attributes: [node.attributes, ...group.attributes] };
  }
}
