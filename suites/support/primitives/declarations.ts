import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Port {
  readonly name: string;
  /** A number, or the name of a parameter. */
  readonly width: string;
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
}

export interface Declaration extends Signature {
  readonly combinational: boolean;
  readonly verilogPath: string;
}

export const LIBRARY = fileURLToPath(new URL("../../../primitives/", import.meta.url));

/** Every primitive of the library. Read by pattern, so that a fault in the compiler cannot hide one here. */
export const DECLARATIONS: readonly Declaration[] = readdirSync(LIBRARY, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".futil"))
  .sort()
  .flatMap((path) => declarationsIn(join(LIBRARY, path)));

export function declarationOf(name: string): Declaration {
  const declaration = DECLARATIONS.find((candidate) => candidate.name === name);
  if (!declaration) throw new Error(`the library declares no primitive ${name}`);
  return declaration;
}

function declarationsIn(path: string): Declaration[] {
  const block = /^extern "(.+)" \{([^}]*)\}/m.exec(readFileSync(path, "utf8"));
  if (!block) return [];
  const primitives = block[2].matchAll(/(comb )?primitive (\w+)(?:<.*?>)?\[(.*?)\]\((.*?)\) -> \((.*?)\);/gs);
  return [...primitives].map(([, comb, name, parameters, inputs, outputs]) => ({
    name,
    parameters: parameters.split(", "),
    inputs: portsIn(inputs),
    outputs: portsIn(outputs),
    combinational: comb !== undefined,
    verilogPath: join(dirname(path), block[1]),
  }));
}

function portsIn(list: string): Port[] {
  return [...list.matchAll(/(\w+): (\w+)/g)].map(([, name, width]) => ({ name, width }));
}
