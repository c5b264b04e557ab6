/** What stands behind `ComponentBuilder`. Each public method notes its own caller, so none may call another. */
import { suggestName } from "../diagnostics/nearest-name.js";
import { bitsFor, ownPort } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { byName } from "../ir/collections.js";
import { type Control, isNothing, withChildren } from "../ir/control.js";
import { LIBRARY } from "../ir/primitive-table.js";
import type { Component, Group } from "../ir/program.js";
import { declaredLatency } from "../ir/scope.js";
import { inTextOrder } from "../ir/text-order.js";
import { foldControl } from "../ir/traverse.js";
import { LIMITS } from "../limits.js";
import { Block } from "./block.js";
import { ImportedType } from "./cell-type.js";
import { Statements } from "./control.js";
import { constantOf, Expression, operandFor, readable } from "./expression.js";
import { GroupHandle, StatementHandle, WiresHandle } from "./groups.js";
import type {
  Attributed,
  CellOptions,
  InvokeOptions,
  MemoryOptions,
  ShortFormOptions,
  StatementOptions,
  WithGroup,
} from "./interface.js";
import { type CellHandle, libraryType, type Parts } from "./parts.js";
import { describe, type Site } from "./site.js";

/** The width of an address that reaches `size` words. */
export function indexWidth(size: number): number {
  return bitsFor(Math.max(size - 1, 0));
}

function memoryType(width: number, sizes: readonly number[], options: MemoryOptions, site: Site): ImportedType {
  if (!Array.isArray(sizes) || sizes.length < 1 || sizes.length > 4) site.expected("an array of 1 to 4 sizes", sizes);
  const file = `primitives/memories/${options.kind ?? "comb"}.futil`;
  const entry = [...LIBRARY.values()].find((each) => each.file === file && each.dimensions === sizes.length);
  if (!entry) site.refuse(`there is no memory of the kind ${describe(options.kind)}`, "the choices are comb, seq, dyn");
  const addresses = sizes.map((size) => indexWidth(site.integer("a size", size, 1, LIMITS.memoryWords)));
  return new ImportedType(entry.name, file, [
    width,
    ...sizes,
    ...addresses.map((least) => options.addressWidth ?? least),
  ]);
}

export class ComponentHandle extends WiresHandle {
  readonly name: string;
  readonly ports: Readonly<Record<string, Expression>>;
  private readonly groups = new Map<string, GroupHandle>();
  private readonly statements: Statements;
  private readonly program: StatementHandle[] = [];

  constructor(
    parts: Parts,
    private readonly site: Site,
  ) {
    super(parts, new Block(parts));
    this.name = parts.name;
    this.statements = new Statements(parts, this.block, (stem, at) => this.addGroup(stem, "comb", undefined, {}, at));
    this.ports = Object.fromEntries(
      Array.from(parts.signature.ports.values(), ({ name, direction, width }) => {
        const use = direction === "input" ? "read" : "drive";
        return [name, new Expression(parts, Number(width), { kind: "atom", atom: ownPort(name), use })];
      }),
    );
  }

  cell(name: string, type: unknown, options?: CellOptions): CellHandle {
    const site: Site = this.parts.sites.of(this.cell);
    if (type instanceof ComponentHandle && type.parts.sites !== this.parts.sites)
      site.refuse(`${type.name} belongs to another builder`);
    const known =
      type instanceof ComponentHandle ? type.parts.signature : type instanceof ImportedType ? type : undefined;
    return this.addCell(
      name,
      known ?? site.expected("a component, or a primitive with its parameters", type),
      site.options(options, "ref"),
      site,
    );
  }

  register(name: string, width: number, options?: CellOptions): CellHandle {
    const site = this.parts.sites.of(this.register);
    return this.addCell(name, libraryType("register", [width]), site.options(options, "ref"), site);
  }

  memory(name: string, width: number, sizes: readonly number[], given?: MemoryOptions): CellHandle {
    const site = this.parts.sites.of(this.memory);
    const options = site.options(given, "ref", "kind", "external", "addressWidth");
    const attributes = options.external ? { ...options.attributes, [Attribute.external]: 1 } : options.attributes;
    return this.addCell(name, memoryType(width, sizes, options, site), { ref: options.ref, attributes }, site);
  }

  constant(width: number, value: number | bigint): Expression {
    const site = this.parts.sites.of(this.constant);
    return constantOf(this.parts, site.width("the width of a constant", width), value, site);
  }

  wire(name: string, value: unknown): Expression {
    const site = this.parts.sites.of(this.wire);
    const wire = this.addCell(name, libraryType("wire", [readable(value, this.parts, site).width]), {}, site);
    this.block.set(wire.in, value, undefined, site);
    return wire.out;
  }

  group(name: string, body: (group: GroupHandle) => unknown, options?: Attributed): GroupHandle {
    const site = this.parts.sites.of(this.group);
    const group = this.addGroup(name, "dynamic", undefined, site.options(options), site);
    group.endWhen(run(body, group, site), site);
    return group;
  }

  staticGroup(name: string, latency: number, body?: (group: GroupHandle) => void, options?: Attributed): GroupHandle {
    const site = this.parts.sites.of(this.staticGroup);
    const group = this.addGroup(name, "static", site.integer("a latency", latency, 1), site.options(options), site);
    if (body !== undefined) run(body, group, site);
    return group;
  }

  combGroup(name: string, body?: (group: GroupHandle) => void, options?: Attributed): GroupHandle {
    const site = this.parts.sites.of(this.combGroup);
    const group = this.addGroup(name, "comb", undefined, site.options(options), site);
    if (body !== undefined) run(body, group, site);
    return group;
  }

  store(place: unknown, source: unknown, options?: ShortFormOptions): GroupHandle {
    const site = this.parts.sites.of(this.store);
    return this.storing("store", place, source, site.options(options, "name", "static"), site);
  }

  increment(register: unknown, step: unknown = 1, options?: ShortFormOptions): GroupHandle {
    const site = this.parts.sites.of(this.increment);
    return this.counting(register, step, site.options(options, "name", "static"), site);
  }

  load(register: unknown, given: unknown, givenOptions?: ShortFormOptions): GroupHandle {
    const site = this.parts.sites.of(this.load);
    const options = site.options(givenOptions, "name", "static");
    const word = this.block.wordOf(given, site);
    if (word.memory.isReadAtOnce) return this.storing("load", register, given, options, site);
    const done = this.parts.port(word.memory, "done", site);
    if (options.static && declaredLatency(word.memory.prototype) === undefined)
      site.refuse(`${word.memory.name} has no fixed latency, so it cannot be read statically`);
    const group = this.shortForm("load", register, 2, options, site);
    const [asking, answered] = options.static ? [group.during(0), group.during(1)] : [done.not(), done];
    const stored = group.block.write(register, group.block.fetch(word, asking, site), answered, site);
    if (!options.static) group.endWhen(stored, site);
    return group;
  }

  seq(statements: unknown, options?: StatementOptions): StatementHandle {
    const site = this.parts.sites.of(this.seq);
    return this.handle(this.statements.block("seq", statements, site.options(options, "static"), site));
  }

  par(arms: unknown, options?: StatementOptions): StatementHandle {
    const site = this.parts.sites.of(this.par);
    return this.handle(this.statements.block("par", arms, site.options(options, "static"), site));
  }

  if(
    condition: unknown,
    whenTrue: unknown,
    whenFalse: unknown = [],
    options?: StatementOptions & WithGroup,
  ): StatementHandle {
    const site = this.parts.sites.of(this.if);
    return this.handle(
      this.statements.if(condition, [whenTrue, whenFalse], site.options(options, "static", "with"), site),
    );
  }

  while(condition: unknown, body: unknown, options?: Attributed & WithGroup): StatementHandle {
    const site = this.parts.sites.of(this.while);
    return this.handle(this.statements.while(condition, body, site.options(options, "with"), site));
  }

  repeat(count: number, body: unknown, options?: StatementOptions): StatementHandle {
    const site = this.parts.sites.of(this.repeat);
    return this.handle(this.statements.repeat(count, body, site.options(options, "static"), site));
  }

  for(count: number, body: (index: Expression) => unknown, given?: ShortFormOptions): StatementHandle {
    const site = this.parts.sites.of(this.for);
    const { name = "index", ...options } = site.options(given, "name", "static");
    const timing = { static: options.static };
    const index = this.addCell(
      name,
      libraryType("register", [indexWidth(site.integer("the count", count, 0))]),
      {},
      site,
    );
    const start = this.storing("clear", index, 0, timing, site);
    const round = [run(body, index.out, site), this.counting(index, 1, timing, site)];
    const loop = this.handle(this.statements.repeat(count, round, options, site));
    return this.handle(this.statements.block("seq", [start, loop], timing, site));
  }

  invoke(cell: unknown, inputs?: unknown, options?: InvokeOptions): StatementHandle {
    const site = this.parts.sites.of(this.invoke);
    return this.handle(
      this.statements.invoke(cell, inputs, site.options(options, "static", "with", "outputs", "refs"), site),
    );
  }

  control(...statements: readonly unknown[]): void {
    const site = this.parts.sites.of(this.control);
    for (const each of statements) this.program.push(this.handle(this.statements.body(each, site, this.isStatic)));
  }

  getCell(name: string): CellHandle {
    return this.parts.findCell(name, this.parts.sites.of(this.getCell));
  }

  getGroup(name: string): GroupHandle {
    const site = this.parts.sites.of(this.getGroup);
    return (
      this.groups.get(name) ??
      site.refuse(`${this.name} has no group named ${describe(name)}`, suggestName(String(name), this.groups.keys()))
    );
  }

  finish(): Component {
    const { draft } = this.parts;
    const root = this.statements.body(
      this.program.filter(({ node }) => !isNothing(node)),
      this.site,
      this.isStatic,
    );
    // A statement may have been used twice, and passes tell statements apart by identity.
    const control = foldControl<Control>(root, (node, children) => ({ ...withChildren(node, children) }));
    const groups = byName(Array.from(this.groups.values(), (group) => group.finish()));
    const whole = draft.finish({ groups, control, continuous: [...this.block.assignments] });
    return inTextOrder({ ...whole, cells: new Map(whole.cells) });
  }

  private get isStatic(): boolean {
    return declaredLatency(this.parts.signature) !== undefined;
  }

  private handle(node: Control): StatementHandle {
    return new StatementHandle(this.parts, node);
  }

  private addCell(name: string, type: ImportedType | Component, options: CellOptions, site: Site): CellHandle {
    return this.parts.addCell(name, type, site.attributes(options), Boolean(options.ref), site);
  }

  private addGroup(
    stem: string,
    kind: Group["kind"],
    latency: number | undefined,
    options: Attributed,
    site: Site,
  ): GroupHandle {
    const group = new GroupHandle(this.parts, stem, kind, latency, site.attributes(options), site);
    this.groups.set(group.name, group);
    return group;
  }

  /** An empty group that is named after what it will do to `place`. */
  private shortForm(verb: string, place: unknown, latency: number, options: ShortFormOptions, site: Site): GroupHandle {
    const { name } =
      place instanceof Expression
        ? this.block.wordOf(place, site).memory
        : this.parts.instanceOf(place, site, "a register or a word of a memory");
    const stem = options.name ?? `${verb}_${name}`;
    return this.addGroup(
      stem,
      options.static ? "static" : "dynamic",
      options.static ? latency : undefined,
      options,
      site,
    );
  }

  private storing(verb: string, place: unknown, source: unknown, options: ShortFormOptions, site: Site): GroupHandle {
    const group = this.shortForm(verb, place, 1, options, site);
    const done = group.block.write(place, source, undefined, site);
    if (!options.static) group.endWhen(done, site);
    return group;
  }

  private counting(register: unknown, step: unknown, options: ShortFormOptions, site: Site): GroupHandle {
    const count = this.parts.port(this.parts.instanceOf(register, site, "a register"), "out", site);
    return this.storing("increment", register, count.add(operandFor(count, step, site)), options, site);
  }
}

function run<Argument>(body: (argument: Argument) => unknown, argument: Argument, site: Site): unknown {
  return typeof body === "function" ? body(argument) : site.expected("a function", body);
}
