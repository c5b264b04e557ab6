/** The key under which a type lists the names of its ports. It exists only in types. */
export declare const PORTS: unique symbol;

/** What a cell can be an instance of: a primitive with its parameters, or a component. */
export interface CellType<Input extends string = string, Output extends string = string> {
  readonly [PORTS]: { readonly inputs: Input; readonly outputs: Output };
}

/** A cell type that a Calyx file defines. */
export class ImportedType {
  constructor(
    readonly name: string,
    readonly file: string,
    readonly parameters: readonly (number | bigint)[],
  ) {}
}

export function importedType<Parameters extends (number | bigint)[], Input extends string, Output extends string>(
  name: string,
  file: string,
): (...parameters: Parameters) => CellType<Input, Output> {
  return (...parameters) => new ImportedType(name, file, parameters) as unknown as CellType<Input, Output>;
}
