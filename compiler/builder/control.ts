/** Makes the statements of one component. */
import type { Atom } from "../ir/atoms.js";
import {
  asStatic,
  type Block as BlockStatement,
  type Control,
  childrenOf,
  EMPTY,
  type If,
  type Invoke,
  isNothing,
  isStatic,
  type Repeat,
} from "../ir/control.js";
import { declaredLatency } from "../ir/scope.js";
import type { Block } from "./block.js";
import { conditionOf, drivable, type Expression, operandFor, requireOwner } from "./expression.js";
import { GroupHandle, StatementHandle } from "./groups.js";
import type { Attributed, InvokeOptions, StatementOptions, WithGroup } from "./interface.js";
import type { Parts } from "./parts.js";
import type { Site } from "./site.js";

export class Statements {
  constructor(
    private readonly parts: Parts,
    private readonly continuous: Block,
    private readonly addCombGroup: (stem: string, site: Site) => GroupHandle,
  ) {}

  /** An array is a `seq`, which is static inside a static statement. */
  body(given: unknown, site: Site, isStatic = false): Control {
    if (Array.isArray(given)) {
      if (given.length > 1) return this.block("seq", given, { static: isStatic }, site);
      return given.length === 0 ? EMPTY : this.body(given[0], site, isStatic);
    }
    if (!(given instanceof GroupHandle || given instanceof StatementHandle)) site.expected("a statement", given);
    const isGroup = given instanceof GroupHandle;
    requireOwner(isGroup ? given.name : "this statement", given.parts, this.parts, site);
    if (isGroup && given.kind === "comb")
      site.refuse(`${given.name} is a comb group, so it cannot be enabled`, "give it as the option with");
    return given.node;
  }

  block(kind: "seq" | "par", given: unknown, options: StatementOptions, site: Site): Control {
    if (!Array.isArray(given)) site.expected("an array of statements", given);
    const children = Array.from(given, (each) => this.body(each, site, options.static));
    return this.timed(
      { kind, children: children.filter((each) => !isNothing(each)), ...this.heading(options, site) },
      options,
      site,
    );
  }

  if(condition: unknown, branches: readonly unknown[], options: StatementOptions & WithGroup, site: Site): Control {
    if (options.static && options.with) site.refuse("a static if cannot have a with group");
    const [whenTrue, whenFalse] = branches.map((each) => this.body(each, site, options.static));
    const test = this.test(condition, options, site);
    return this.timed({ kind: "if", ...test, whenTrue, whenFalse, ...this.heading(options, site) }, options, site);
  }

  while(condition: unknown, body: unknown, options: Attributed & WithGroup, site: Site): Control {
    return {
      kind: "while",
      body: this.body(body, site),
      ...this.test(condition, options, site),
      ...this.heading(options, site),
    };
  }

  repeat(count: number, given: unknown, options: StatementOptions, site: Site): Control {
    const body = this.body(given, site, options.static);
    const node: Repeat = {
      kind: "repeat",
      count: site.integer("the count", count, 0),
      body,
      ...this.heading(options, site),
    };
    return this.timed(node, options, site);
  }

  invoke(cell: unknown, inputs: unknown, options: InvokeOptions, site: Site): Control {
    const { parts } = this;
    const callee = parts.instanceOf(cell, site);
    const latency = options.static ? declaredLatency(callee.prototype) : undefined;
    if (options.static && latency === undefined)
      site.refuse(`${callee.name} has no fixed latency, so it cannot be invoked statically`);
    const given = site.entries("inputs", inputs as Record<string, unknown> | undefined);
    const values = given.map(([name, source]) => {
      const port = parts.port(callee, name, site);
      drivable(port, parts, site);
      return operandFor(port, source, site);
    });
    const { atoms, combGroup } = this.computed(values, `${callee.name}_arguments`, options, site);
    const outputs = site.entries("outputs", options.outputs).map(([name, target]) => {
      const port = drivable(target, parts, site);
      operandFor(target as unknown as Expression, parts.port(callee, name, site), site);
      return [name, port] as const;
    });
    const node: Invoke = {
      kind: "invoke",
      cell: callee.name,
      refs: site
        .entries("refs", options.refs)
        .map(([name, each]) => [site.name(name), parts.instanceOf(each, site).name]),
      inputs: given.map(([name], index) => [name, atoms[index]]),
      outputs,
      combGroup,
      latency,
      ...this.heading(options, site),
    };
    return node;
  }

  private heading(options: Attributed, site: Site): Pick<Control, "attributes" | "span"> {
    return { attributes: this.parts.sites.marked(site.attributes(options), site), span: site.span };
  }

  private timed(node: BlockStatement | If | Repeat, options: StatementOptions, site: Site): Control {
    if (!options.static) return node;
    const dynamic = childrenOf(node).find((child) => !isStatic(child) && !isNothing(child));
    if (!dynamic) return asStatic(node);
    const subject = dynamic.kind === "enable" ? `the dynamic group ${dynamic.group}` : `a dynamic ${dynamic.kind}`;
    site.refuse(`${subject} cannot stand inside static control`, "make it static too");
  }

  private test(given: unknown, options: StatementOptions & WithGroup, site: Site): Pick<If, "condition" | "combGroup"> {
    const condition = conditionOf(given, this.parts, site);
    // A static if can have no with group.
    if (options.static) return { condition: this.continuous.atomOf(condition, site) };
    const { atoms, combGroup } = this.computed([condition], "condition", options, site);
    return { condition: atoms[0], combGroup };
  }

  /** A statement reads only ports and literals, so any logic goes in its `with` group. */
  private computed(
    values: readonly Expression[],
    stem: string,
    options: WithGroup,
    site: Site,
  ): { atoms: Atom[]; combGroup?: string } {
    const given: unknown = options.with;
    if (given !== undefined && !(given instanceof GroupHandle && given.kind === "comb"))
      site.expected("a comb group after with", given);
    if (given) requireOwner(given.name, given.parts, this.parts, site);
    const needsLogic = values.some(({ form }) => form.kind !== "atom");
    const group = given ?? (needsLogic ? this.addCombGroup(stem, site) : undefined);
    return {
      atoms: values.map((value) => (group?.block ?? this.continuous).atomOf(value, site)),
      combGroup: group?.name,
    };
  }
}
