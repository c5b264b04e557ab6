/** The handles of groups and of statements. */
import { hole } from "../ir/atoms.js";
import type { Attributes } from "../ir/attributes.js";
import { type Control, enable } from "../ir/control.js";
import { doneWhen } from "../ir/draft.js";
import type { Group } from "../ir/program.js";
import { Block } from "./block.js";
import { Expression } from "./expression.js";
import type { Parts } from "./parts.js";
import type { Site } from "./site.js";

/** What groups and components have in common. */
export class WiresHandle {
  constructor(
    readonly parts: Parts,
    readonly block: Block,
  ) {}

  set(target: unknown, source: unknown, when?: unknown): void {
    this.block.set(target, source, when, this.parts.sites.of(this.set));
  }

  write(place: unknown, source: unknown, when?: unknown): Expression {
    return this.block.write(place, source, when, this.parts.sites.of(this.write));
  }
}

export class GroupHandle extends WiresHandle {
  readonly name: string;
  readonly latency?: number;
  readonly go?: Expression;
  readonly done?: Expression;
  /** The statement that enables it. It leads to the line of the group, which says what is being done. */
  readonly node: Control;
  private readonly heading: Omit<Group, "assignments">;

  constructor(
    parts: Parts,
    stem: string,
    kind: Group["kind"],
    latency: number | undefined,
    attributes: Attributes,
    site: Site,
  ) {
    const name = parts.draft.freshName(site.name(stem));
    super(parts, new Block(parts, name));
    this.name = name;
    this.latency = latency;
    this.heading = { kind, name, latency, attributes: parts.sites.marked(attributes, site), span: site.span };
    this.node = enable(this.heading, parts.sites.marked(new Map(), site), site.span);
    if (kind !== "comb") this.go = new Expression(parts, 1, { kind: "atom", atom: hole(name, "go"), use: "both" });
    if (kind === "dynamic")
      this.done = new Expression(parts, 1, { kind: "atom", atom: hole(name, "done"), use: "read" });
  }

  get kind(): Group["kind"] {
    return this.heading.kind;
  }

  during(start: number, end = start + 1): Expression {
    const site: Site = this.parts.sites.of(this.during);
    const { name, latency } = this;
    if (latency === undefined) site.refuse(`${name} is not a static group, so it has no timing guards`);
    site.integer(`a cycle of ${name}`, start, 0, latency - 1);
    site.integer("the end of the timing guard", end, start + 1, latency);
    return new Expression(this.parts, 1, { kind: "time", guard: { kind: "time", start, end }, group: name });
  }

  endWhen(condition: unknown, site: Site): void {
    if (condition === undefined)
      site.refuse(`${this.name} never says when it is done`, "return a done port, or another condition, from its body");
    const done = doneWhen(this.name, this.block.guardOf(condition, site));
    this.block.assignments.push({ ...done, span: site.span });
  }

  finish(): Group {
    return { ...this.heading, assignments: [...this.block.assignments] };
  }
}

export class StatementHandle {
  readonly latency?: number;

  constructor(
    readonly parts: Parts,
    readonly node: Control,
  ) {
    this.latency = node.latency;
  }
}
