/** The modules and packages of preprocessed Verilog. This reads only as much as it needs, and judges nothing. */

export interface DesignUnit {
  readonly name: string;
  readonly kind: string;
  /** Where it lies in the whole text. */
  readonly start: number;
  readonly end: number;
  /** From just after its name, with comments and strings blanked out. */
  readonly body: string;
  readonly bodyStart: number;
}

const NAME = String.raw`\\\S+|[A-Za-z_][\w$]*`;
const UNIT = new RegExp(
  String.raw`(?<![\\$])\b(module|macromodule|program|package|interface)\s+(?:(?:automatic|static)\s+)?(${NAME})([\s\S]*?)(?<![\\$])\b(end(?:module|program|package|interface)(?![\w$])(?:\s*:\s*(?:${NAME}))?)`,
  "g",
);
const IGNORED = /(\\\S+)|"(?:[^"\\\n]|\\[\s\S])*"|\/\/.*|\/\*[\s\S]*?\*\/|\(\*(?!\s*\))[\s\S]*?\*\)/g;
const SUBROUTINE = /\bfunction\b[\s\S]*?\bendfunction\b|\btask\b[\s\S]*?\bendtask\b/g;

export const unescaped = (name: string): string => name.replace(/^\\/, "");

const blank = (text: string): string => " ".repeat(text.length);

/** Their arguments and variables would look like the module's own. */
export function withoutSubroutines(body: string): string {
  return body.replace(SUBROUTINE, blank);
}

/** How much of a unit's body is its header, which ends at the first semicolon that is no part of an import or a type. */
export function headerLength(body: string): number {
  let depth = 0;
  for (const { 0: mark, index } of body.matchAll(/\\\S+|\bimport\b[^;]*;|[();]/g)) {
    if (mark === ";" && depth === 0) return index + 1;
    depth += Number(mark === "(") - Number(mark === ")");
  }
  return 0;
}

export class Outline {
  readonly units = new Map<string, DesignUnit>();
  /** What stands outside every unit. */
  readonly outside: string;

  constructor(readonly text: string) {
    const bare = text.replace(IGNORED, (match, escapedName) => escapedName ?? blank(match));
    this.outside = bare.replace(UNIT, (whole, kind, spelling, body, tail, start) => {
      const [name, end] = [unescaped(spelling), start + whole.length];
      this.units.set(name, { name, kind, start, end, body, bodyStart: end - tail.length - body.length });
      return ";";
    });
  }

  get modules(): DesignUnit[] {
    return [...this.units.values()].filter(({ kind }) => kind !== "package" && kind !== "interface");
  }

  /** The modules that no other instantiates. */
  roots(): string[] {
    const roots = new Set(this.modules.map(({ name }) => name));
    const instance = new RegExp(
      String.raw`(?<![\w$.\\]|\b(?:begin|end|fork|join)\s*:\s*)(${NAME})(?=\s*#|\s+(?:${NAME})\s*[([])`,
      "g",
    );
    for (const unit of this.units.values())
      for (const [, name] of unit.body.matchAll(instance))
        if (unescaped(name) !== unit.name) roots.delete(unescaped(name));
    return [...roots].sort();
  }

  /** The text with `top` cut down to its ports and parameters, and without the other modules. It is quick to read. */
  portsOnly(top: DesignUnit): string {
    let [text, position] = ["", 0];
    for (const unit of this.modules.sort((a, b) => a.start - b.start)) {
      text += this.text.slice(position, unit.start) + (unit === top ? this.header(top) : "");
      position = unit.end;
    }
    return text + this.text.slice(position);
  }

  private header({ body, start, bodyStart: offset }: DesignUnit): string {
    const original = (from: number, length: number): string => this.text.slice(offset + from, offset + from + length);
    const header = body.slice(0, headerLength(body));
    // In the older style, the header only names the ports, and the body declares them.
    const declarations = /\b(?:input|output|inout)\b/.test(header)
      ? []
      : [...withoutSubroutines(body).matchAll(/\b(?:input|output|inout|parameter|localparam)\b[^;]*;/g)]
          .filter(({ index }) => index >= header.length)
          .map(({ 0: text, index }) => original(index, text.length));
    return `${this.text.slice(start, offset + header.length)}\n${declarations.join("\n")}\nendmodule\n`;
  }
}
