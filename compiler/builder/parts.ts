/** The cells and names of one component, and the handles by which its cells are known. */
import { countOf } from "../diagnostics/count-of.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import { cellPort } from "../ir/atoms.js";
import { Attribute } from "../ir/attribute-table.js";
import { type Attributes, NO_ATTRIBUTES } from "../ir/attributes.js";
import { Draft } from "../ir/draft.js";
import { floatBits, parseDecimal } from "../ir/ieee754.js";
import { RESERVED_CELL_NAMES } from "../ir/names.js";
import { libraryEntryFor, type Operation } from "../ir/primitive-table.js";
import type { Cell, Component, Prototype } from "../ir/program.js";
import { portWidth } from "../ir/scope.js";
import { ImportedType } from "./cell-type.js";
import type { Definitions } from "./definitions.js";
import { Expression, type Owner, operandFor, requireOwner } from "./expression.js";
import { Instance } from "./instance.js";
import { describe, type Site, type Sites } from "./site.js";

/** What a user holds of a cell. Its properties are the ports alone, so that no port's name can hide anything else. */
export type CellHandle = Readonly<Record<string, Expression>>;

const BEHIND = new WeakMap<object, { readonly instance: Instance; readonly owner: Owner }>();

export function isCell(given: unknown): given is CellHandle {
  return BEHIND.has(given as object);
}

export function libraryType(operation: Operation, parameters: readonly number[]): ImportedType {
  const { name, file } = libraryEntryFor(operation);
  return new ImportedType(name, file, parameters);
}

function parametersOf(
  prototype: Prototype,
  given: readonly unknown[],
  site: Site,
): Pick<Cell, "parameters" | "decimal"> {
  const names = prototype.kind === "primitive" ? prototype.parameters : [];
  if (given.length !== names.length) {
    const message = `${prototype.name} takes ${countOf(names.length, "parameter")}, but got ${given.length}`;
    site.refuse(message, `write ${prototype.name}(${names.join(", ")})`);
  }
  const whole = (value: unknown, index: number): bigint =>
    typeof value === "bigint" && value >= 0n
      ? value
      : BigInt(site.integer(`${names[index]} of ${prototype.name}`, value, 0));
  if (prototype.entry?.operation !== "float-constant") return { parameters: given.map(whole) };
  const [representation, width] = given.slice(0, 2).map(whole);
  if (representation !== 0n || (width !== 32n && width !== 64n))
    site.refuse(`${prototype.name} takes 0, and then a width of 32 or 64`);
  const decimal = Object.is(given[2], -0) ? "-0" : String(given[2]);
  const value = parseDecimal(decimal) ?? site.expected("a finite number", given[2]);
  return { parameters: [representation, width, floatBits(value, width === 32n ? 32 : 64)], decimal };
}

export class Parts implements Owner {
  readonly name: string;
  readonly draft: Draft;
  private readonly handles = new Map<string, CellHandle>();

  constructor(
    readonly signature: Component,
    readonly definitions: Definitions,
    readonly sites: Sites,
  ) {
    this.name = signature.name;
    this.draft = new Draft(signature);
  }

  /** Adds a cell that only the builder knows of. */
  addLogic(stem: string, operation: Operation, parameters: readonly number[], site: Site): Instance {
    return this.addInstance(stem, libraryType(operation, parameters), NO_ATTRIBUTES, false, site);
  }

  private addInstance(
    stem: string,
    type: ImportedType | Component,
    attributes: Attributes,
    isRef: boolean,
    site: Site,
  ): Instance {
    const isImported = type instanceof ImportedType;
    const prototype = isImported ? this.definitions.prototypeOf(type, site) : type;
    const values = parametersOf(prototype, isImported ? type.parameters : [], site);
    const name = this.draft.freshName(site.name(stem));
    // Data files and callers know these cells by name.
    if (name !== stem && (isRef || attributes.has(Attribute.external))) {
      const cause = RESERVED_CELL_NAMES.has(stem) ? "is a keyword" : `is taken in ${this.name}`;
      site.refuse(`the name ${stem} ${cause}`, "choose another");
    }
    const cell = { name, prototype: prototype.name, ...values, isRef, attributes, span: site.span };
    for (const port of prototype.ports.values())
      site.width(`the width of ${name}.${port.name}`, portWidth(cell, prototype, port));
    this.draft.setCell(cell);
    return new Instance(cell, prototype);
  }

  addCell(
    stem: string,
    type: ImportedType | Component,
    attributes: Attributes,
    isRef: boolean,
    site: Site,
  ): CellHandle {
    const instance = this.addInstance(stem, type, this.sites.marked(attributes, site), isRef, site);
    const ports = Array.from(instance.prototype.ports.keys(), (name) => [name, this.port(instance, name, site)]);
    const handle: CellHandle = Object.fromEntries(ports);
    if (instance.prototype.entry?.dimensions) Object.assign(handle, { at: this.indexer(instance) });
    BEHIND.set(handle, { instance, owner: this });
    this.handles.set(instance.name, handle);
    return Object.freeze(handle);
  }

  private indexer(memory: Instance): (...index: unknown[]) => Expression {
    const at = (...index: unknown[]): Expression => {
      const site = this.sites.of(at);
      const dimensions = memory.prototype.entry?.dimensions ?? 0;
      if (index.length !== dimensions)
        site.refuse(`${memory.name} has ${countOf(dimensions, "dimension")}, but the index has ${index.length}`);
      const operands = index.map((each, dimension) => {
        const size = memory.cell.parameters[1 + dimension];
        if ((typeof each === "number" || typeof each === "bigint") && (each < 0 || each >= size))
          site.refuse(`the index ${each} is outside ${memory.name}, where it runs from 0 to ${size - 1n}`);
        return operandFor(this.port(memory, `addr${dimension}`, site), each, site);
      });
      return new Expression(this, this.port(memory, "read_data", site).width, { kind: "word", memory, operands });
    };
    return at;
  }

  port({ name: cellName, cell, prototype }: Instance, name: string, site: Site): Expression {
    const port = prototype.ports.get(name);
    if (!port)
      site.refuse(
        `${cellName} (${prototype.name}) has no port named ${name}`,
        suggestName(name, prototype.ports.keys()),
      );
    const use = port.direction === "input" ? "drive" : "read";
    return new Expression(this, portWidth(cell, prototype, port), {
      kind: "atom",
      atom: cellPort(cellName, name),
      use,
    });
  }

  instanceOf(given: unknown, site: Site, wanted = "a cell"): Instance {
    const { instance, owner } = BEHIND.get(given as object) ?? site.expected(wanted, given);
    requireOwner(instance.name, owner, this, site);
    return instance;
  }

  findCell(name: string, site: Site): CellHandle {
    return (
      this.handles.get(name) ??
      site.refuse(`${this.name} has no cell named ${describe(name)}`, suggestName(String(name), this.handles.keys()))
    );
  }
}
