/** What all the cells of one prototype and parameters have in common, worked out once for the program. */
import { memoized } from "../../ir/collections.js";
import type { Cell, PortDefinition, Prototype } from "../../ir/program.js";
import { isClockOrReset, portWidth, type Scope } from "../../ir/scope.js";
import { range, sizedLiteral, withoutForeignCharacters } from "./identifiers.js";
import type { ModuleNames } from "./names.js";

/** One port of a type. */
export interface Pin {
  readonly definition: PortDefinition;
  readonly width: number;
  readonly isInput: boolean;
  /** Whether it takes the clock or the reset. */
  readonly isClocking: boolean;
  /** What follows the cell's name in that of its net. */
  readonly suffix: string;
  /** What comes before the net's name where it is declared. */
  readonly declaration: string;
  /** What comes before the net's name in an instance. */
  readonly connection: string;
}

export interface CellType {
  /** What comes before an instance's name. */
  readonly heading: string;
  readonly pins: readonly Pin[];
  readonly pinNumbers: ReadonlyMap<string, number>;
}

/** A plain number has 32 bits and a sign in Verilog, so a value that needs more gets its size. */
function parameterValue(name: string, value: bigint): string {
  return value < 2n ** 31n && name !== "VALUE"
    ? String(value)
    : sizedLiteral(Math.max(32, value.toString(2).length), value);
}

function describe(cell: Cell, prototype: Prototype, modules: ModuleNames): CellType {
  const names = prototype.kind === "primitive" ? prototype.parameters : [];
  const parameters = names
    .map((each, index) => `.${modules.member(prototype, each)}(${parameterValue(each, cell.parameters[index])})`)
    .join(", ");
  const pinNumbers = new Map<string, number>();
  const pins = [...prototype.ports.values()].map((definition, index): Pin => {
    const width = portWidth(cell, prototype, definition);
    const isInput = definition.direction === "input";
    pinNumbers.set(definition.name, index);
    return {
      definition,
      width,
      isInput,
      isClocking: isInput && isClockOrReset(definition),
      suffix: `_${withoutForeignCharacters(definition.name)}`,
      declaration: `wire ${range(width)}`,
      connection: `${index === 0 ? "" : ","}\n  .${modules.member(prototype, definition.name)}(`,
    };
  });
  return { heading: `${modules.module(prototype)} ${parameters && `#(${parameters}) `}`, pins, pinNumbers };
}

export class CellTypes {
  private readonly known = new Map<string, Map<string | bigint, CellType>>();

  constructor(readonly modules: ModuleNames) {}

  of(scope: Scope, cell: Cell): CellType {
    const { prototype, parameters } = cell;
    const key = parameters.length === 1 ? parameters[0] : parameters.join();
    const ofPrototype = memoized(this.known, prototype, () => new Map<string | bigint, CellType>());
    return memoized(ofPrototype, key, () => describe(cell, scope.prototype(cell.name), this.modules));
  }
}
