/** The lines of two stages that have a part in a write. */
import { append } from "../../../compiler/ir/collections.js";
import { printComponent } from "../../../compiler/ir/print.js";
import type { Program } from "../../../compiler/ir/program.js";
import type { Statement } from "./dataflow.js";

/** Lines of one component as `printComponent` prints it in each stage, counted from 1. */
export interface FeedingLines {
  readonly component: string;
  readonly before: readonly number[];
  readonly after: readonly number[];
}

const ATTRIBUTES = /@[\w'-]+(?:\(\d+\)|\{[^}]*\})? /g;
const GROUP_HEADER = /^(?:comb |static<\d+> )?group ([\w'-]+)/;
const CELL = /^(?:ref )?([\w'-]+) = [\w'-]+\(/;
const ASSIGNMENT = /^(\S+) = (?:.* \? )?(\S+?)[;,]?$/;
const NAME = /[A-Za-z_][\w'-]*/g;

/** What some statements of one component name. */
class Involved {
  private readonly ports = new Set<string>();
  private readonly groups = new Set<string>();
  private readonly cells = new Set<string>();
  /** The cells whose inputs an invoke may give. */
  private readonly driven = new Set<string>();

  add({ assignment: { target, source }, group }: Statement): void {
    // Outside a group a port can have very many drivers, which their sources tell apart.
    this.ports.add(group === undefined ? `${target.text} = ${source.text}` : `${target.text} in ${group}`);
    if (group !== undefined) this.groups.add(group);
    else this.driven.add(target.parent);
    for (const port of [target, source]) if (port.kind === "cell") this.cells.add(port.parent);
  }

  /** Their own lines, those that declare their cells and groups, and the control that runs them. */
  linesIn(text: string): number[] {
    const found = new Set<number>();
    const open: { readonly indent: number; readonly number: number; readonly line: string }[] = [];
    for (const [index, whole] of text.split("\n").entries()) {
      const line = whole.trim().replace(ATTRIBUTES, "");
      const indent = whole.length - whole.trimStart().length;
      while ((open.at(-1)?.indent ?? -1) >= indent + (line.startsWith("}") || line.startsWith(")") ? 1 : 0)) open.pop();
      const [, section, ...around] = open;
      if (section && this.isInvolved(line, section.line, around.at(-1)?.line ?? ""))
        for (const number of [...around.map((each) => each.number), index + 1]) found.add(number);
      if (/[{(]$/.test(line) && !/^[})]/.test(line)) open.push({ indent, number: index + 1, line });
    }
    return [...found].sort((a, b) => a - b);
  }

  private isInvolved(line: string, section: string, parent: string): boolean {
    if (section.startsWith("cells")) return this.cells.has(CELL.exec(line)?.[1] ?? "");
    const [, target, source] = ASSIGNMENT.exec(line) ?? [];
    if (section.startsWith("wires")) {
      const group = GROUP_HEADER.exec(parent)?.[1];
      if (group === undefined) return this.ports.has(`${target} = ${source}`);
      return this.ports.has(`${target} in ${group}`) || (this.groups.has(group) && target === `${group}[done]`);
    }
    const callee = /\binvoke ([\w'-]+)/.exec(target === undefined ? line : parent)?.[1];
    if (callee !== undefined && (this.driven.has(callee) || this.cells.has(callee))) return true;
    return target === undefined && (line.match(NAME) ?? []).some((name) => this.groups.has(name));
  }
}

/** A statement of either stage marks its lines in both, so that a line which the pass dropped or added is among them. */
export function feedingLines(statements: Iterable<Statement>, before: Program, after: Program): FeedingLines[] {
  const byComponent = new Map<string, Statement[]>();
  for (const statement of statements) append(byComponent, statement.instance.scope.component.name, statement);
  return Array.from(byComponent, ([component, own]) => {
    const involved = new Involved();
    for (const statement of own) involved.add(statement);
    const linesIn = ({ components }: Program): number[] => {
      const version = components.get(component);
      return version ? involved.linesIn(printComponent(version)) : [];
    };
    return { component, before: linesIn(before), after: linesIn(after) };
  });
}
