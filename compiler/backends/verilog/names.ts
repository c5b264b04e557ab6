/** The names in the Verilog of what a program declares. Each is kept, unless a tool would refuse it even when escaped. */
import { Attribute } from "../../ir/attribute-table.js";
import { type Cell, entryOf, type Primitive, type Program, type Prototype, prototypeNamed } from "../../ir/program.js";
import { identifier, shortened, substitute } from "./identifiers.js";
import { MemoryWords } from "./memory-words.js";

/** Verilator reads these as its built-in classes wherever a port, a parameter or an instance is declared. */
const CLASSES: ReadonlySet<string> = new Set(["mailbox", "process", "semaphore"]);

/** A module with the name of one of those classes makes Verilator declare their package, beside the top's ports. */
const PACKAGE = "std";

/** Verilator reads these as keywords in an expression. */
const HANDLES: ReadonlySet<string> = new Set(["this", "super"]);

const COMMENT_OR_STRING = String.raw`//.*|/\*[\s\S]*?\*/|"(?:[^"\\\n]|\\.)*"`;
const MODULE_NAME = new RegExp(String.raw`${COMMENT_OR_STRING}|\bmodule\s+(?:\\(\S+)|([\w$]+))`, "g");
/** A name in use: not one after a dot, which belongs to another module, nor a macro, nor the digits of a number. */
const USED_NAME = new RegExp(String.raw`${COMMENT_OR_STRING}|[.\`']\s*(?:\\\S+|[\w$]+)|\\(\S+)|([\w$]+)`, "g");

function isExtern(prototype: Prototype): boolean {
  return prototype.kind === "primitive" && prototype.verilog.kind === "extern";
}

/** A port or a parameter, before any escaping. Those of an `extern` primitive are for its own Verilog to name. */
export function memberName(prototype: Prototype, name: string, isTop = false): string {
  // In the top module, Verilator takes a port with the module's name for a second declaration of it.
  const clashesAtTop = name === prototype.name || (name === PACKAGE && CLASSES.has(prototype.name));
  const isRefused = CLASSES.has(name) || HANDLES.has(name) || (isTop && clashesAtTop);
  return isRefused && !isExtern(prototype) ? substitute(name) : shortened(name);
}

/** An instance in `owner`, before any escaping. */
export function instanceName(owner: Prototype, { name, attributes }: Cell): string {
  // Only an `@external` cell is named in an expression, where Icarus takes the module's name for the module itself.
  const isMisread = attributes.has(Attribute.external) && (HANDLES.has(name) || name === owner.name);
  return CLASSES.has(name) || isMisread ? substitute(name) : shortened(name);
}

/** The Verilog of an inline primitive, following any change to the names of its ports and parameters. */
export function respellBody(prototype: Primitive, body: string): string {
  const changed = [...prototype.ports.keys(), ...prototype.parameters].filter(
    (name) => memberName(prototype, name) !== name,
  );
  if (changed.length === 0) return body;
  return body.replace(USED_NAME, (text, escaped?: string, plain?: string) => {
    const name = escaped ?? plain ?? "";
    return changed.includes(name) ? identifier(memberName(prototype, name)) : text;
  });
}

/** Modules and their ports, as they are written. */
export class ModuleNames {
  readonly memoryWords: MemoryWords;
  private readonly entry: Prototype;
  private readonly taken = new Set<string>();

  /** `externs` are the Verilog files that go with the program. They may hold modules that it does not declare. */
  constructor(program: Program, externs: readonly string[]) {
    this.memoryWords = new MemoryWords(externs);
    this.entry = entryOf(program);
    for (const text of externs)
      for (const [, escaped, plain] of text.matchAll(MODULE_NAME)) this.taken.add(escaped ?? plain);
    if (CLASSES.has(this.entry.name)) this.taken.add(PACKAGE);
    else if (prototypeNamed(program, PACKAGE) || this.entry.ports.has(PACKAGE))
      for (const name of CLASSES) this.taken.add(name);
  }

  isTop(prototype: Prototype): boolean {
    return prototype === this.entry;
  }

  module(prototype: Prototype): string {
    const { name } = prototype;
    const givesWay = this.taken.has(name) && !isExtern(prototype) && !this.isTop(prototype);
    return identifier(givesWay ? substitute(name) : shortened(name));
  }

  member(prototype: Prototype, name: string): string {
    return identifier(memberName(prototype, name, this.isTop(prototype)));
  }
}
