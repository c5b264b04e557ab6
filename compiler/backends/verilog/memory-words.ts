/** Where a memory keeps its words. Libraries differ in that, so it is read from their Verilog. */
import { memoized } from "../../ir/collections.js";

/** The array's name, in every library. */
const ARRAY = "mem";

const MODULE = /\bmodule\s+(\w+)([\s\S]*?)\bendmodule\b/g;
const DECLARES_ARRAY = new RegExp(String.raw`\b(?:logic|reg|bit)\b[^;()]*\b${ARRAY}\s*\[`);
const INSTANCE = /\b(\w+)(?:\s*#\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)\s*|\s+)(\w+)\s*\(/g;

export function withoutComments(verilog: string): string {
  return verilog.replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[\s\S]*?\*\//g, (_, string) => string ?? " ");
}

export class MemoryWords {
  private bodies?: ReadonlyMap<string, string>;
  private readonly paths = new Map<string, string>();

  constructor(private readonly files: readonly string[]) {}

  /**
   * The path from an instance of `module` to its array. That is `mem`, unless the module only wraps another memory, as
   * the sequential ones of several dimensions do in Calyx's own library. Then it is, for example, `mem.mem`.
   */
  pathIn(module: string): string {
    return memoized(this.paths, module, () => this.find(module, []) ?? ARRAY);
  }

  private find(module: string, around: readonly string[]): string | undefined {
    this.bodies ??= new Map(
      this.files.flatMap((text) =>
        Array.from(withoutComments(text).matchAll(MODULE), ([, name, body]) => [name, body]),
      ),
    );
    const body = this.bodies.get(module);
    if (body === undefined || around.includes(module)) return undefined;
    if (DECLARES_ARRAY.test(body)) return ARRAY;
    const macro = /`(\w+)\s*\(/g;
    if ([...body.matchAll(macro)].some(([, name]) => this.macroDeclaresArray(name))) return ARRAY;
    for (const [, type, instance] of body.matchAll(INSTANCE)) {
      const inner = this.find(type, [...around, module]);
      if (inner !== undefined) return `${instance}.${inner}`;
    }
    return undefined;
  }

  private macroDeclaresArray(name: string): boolean {
    const definition = new RegExp(String.raw`\`define\s+${name}\b(?:.*\\\r?\n)*.*`);
    return this.files.some((text) => DECLARES_ARRAY.test(definition.exec(text)?.[0] ?? ""));
  }
}
