/** TypeScript types for `dut`, so that an editor completes its names and the compiler checks them. */
import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { substitute } from "../../compiler/backends/verilog/identifiers.js";
import { describeFileError } from "../host/files/describe-file-error.js";
import { writeAtomically } from "../host/files/write-atomically.js";
import type { Declaration, DesignScope, Member } from "./building/hierarchy.js";
import { refuse, show } from "./errors.js";
import type { SimulateOptions } from "./options.js";
import type { Simulation } from "./scheduling/simulation.js";
import { simulationOf } from "./signals/handles.js";
import { SignalHandle } from "./signals/signal.js";
import { declaredType } from "./signals/targets.js";
import { WordArray } from "./signals/word-array.js";
import { simulate } from "./simulate.js";
import type { PackedType } from "./verilog/packed-types.js";

const PREAMBLE = `// Written by writeDutTypes. To change it, change the design and run that again.
import type { Signal } from "calyx-toolkit/testbench";

type Packed<Element = Signal> = Signal & { readonly [index: number]: Element };
type Unpacked<Element> = Iterable<Element> & { readonly length: number; readonly [index: number]: Element };
`;

function property(name: string, type: string, note = ""): string {
  return `${note && `/** ${note} */ `}readonly ${/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name)}: ${type};`;
}

function signalType({ width, element, fields }: PackedType): string {
  if (element) return `Packed<${signalType(element)}>`;
  if (!fields) return width === 1 ? "Signal" : "Packed";
  const reachable = [...fields].filter(([name]) => !(name in SignalHandle.prototype));
  return `Packed & { ${reachable.map(([name, { type }]) => property(name, signalType(type))).join(" ")} }`;
}

class TypeWriter {
  /** By their text, so that the instances of a module share one. */
  readonly interfaces = new Map<string, string>();

  constructor(private readonly simulation: Simulation) {}

  /** The members of a scope, between braces. */
  body(scope: DesignScope): string {
    const sourceNames = scope.path.length === 1 ? this.simulation.design.calyx?.allPorts : undefined;
    const [lines, arrays] = [[] as string[], new Map<string, Set<string>>()];
    for (const [name, member] of scope.members) {
      const type = this.typeOf(member);
      const stem = member.kind === "scope" && /^(.+)\[-?\d+\]$/.exec(name)?.[1];
      if (type === undefined) continue;
      if (stem) arrays.set(stem, (arrays.get(stem) ?? new Set<string>()).add(type));
      else lines.push(property(sourceNames?.find((each) => substitute(each) === name) ?? name, type, noteOn(member)));
    }
    for (const [stem, types] of arrays) lines.push(property(stem, `Unpacked<${[...types].join(" & ")}>`));
    return `{\n${lines
      .sort((a, b) => nameIn(a).localeCompare(nameIn(b), "en"))
      .map((line) => `  ${line}\n`)
      .join("")}}`;
  }

  private typeOf(member: Member): string | undefined {
    if (member.kind === "other") return undefined;
    if (member.kind === "constant") return "Signal";
    if (member.kind === "signal") return this.declarationType(member.declaration);
    const body = this.body(member.scope);
    const name = this.interfaces.get(body) ?? `Scope$${this.interfaces.size + 1}`;
    this.interfaces.set(body, name);
    return name;
  }

  private declarationType(declaration: Declaration): string | undefined {
    const { simulation } = this;
    if (simulation.session.executable.obstacle(declaration, "read") !== undefined) return undefined;
    const dimensions = declaration.dimensions ? new WordArray(simulation, declaration).dimensions() : [];
    return dimensions.reduce((inner) => `Unpacked<${inner}>`, signalType(declaredType(simulation, declaration)));
  }
}

const nameIn = (line: string): string => line.slice(line.indexOf("readonly "));

function noteOn(member: Member): string {
  if (member.kind !== "signal") return member.kind === "constant" ? "parameter" : "";
  const { direction, width, path } = member.declaration;
  return `${direction && path.length === 2 ? `${direction}, ` : ""}${width} bit${width === 1 ? "" : "s"}`;
}

/** Writes a TypeScript file that exports the type of the design's `dut`, named after its top: `Main` for `main`. */
export async function writeDutTypes(options: SimulateOptions, file: string): Promise<void> {
  if (typeof file !== "string" || file === "")
    refuse(`the second argument of writeDutTypes must be a path, but is ${show(file)}`);
  const text = await simulate({ onOutput: () => {}, ...options }, (dut) => {
    const simulation = simulationOf(dut, "writeDutTypes");
    const writer = new TypeWriter(simulation);
    const top = writer.body(simulation.design.top);
    const words = String(dut).match(/[A-Za-z\d]+/g) ?? [];
    const name = words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
    const isFree = /^[A-Z]/.test(name) && !["Signal", "Packed", "Unpacked", "Iterable"].includes(name);
    const inner = Array.from(writer.interfaces, ([body, each]) => `interface ${each} ${body}\n`);
    return [PREAMBLE, `export interface ${isFree ? name : `Dut${name}`} ${top}\n`, ...inner].join("\n");
  });
  const path = resolve(options.cwd ?? ".", file);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, text);
  } catch (problem) {
    refuse(`cannot write ${file}: ${describeFileError(problem)}`);
  }
}
