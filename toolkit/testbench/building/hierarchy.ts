/** The names in a design, read from the program that iverilog writes for vvp: the only listing that it offers. */

export interface Declaration {
  /** Its place in `Hierarchy.declarations`, by which the harness knows it. */
  readonly id: number;
  /** From the top module down. */
  readonly path: readonly string[];
  readonly width: number;
  readonly isNet: boolean;
  /** Set for the top module's ports. */
  readonly direction?: string;
  /** For an array. One of several dimensions is listed flat, from 0. */
  readonly words?: { readonly lowest: number; readonly count: number };
}

export type Member =
  | { readonly kind: "scope"; readonly scope: DesignScope }
  | { readonly kind: "signal"; readonly declaration: Declaration }
  | { readonly kind: "constant"; readonly bits: string }
  /** A real or a string. */
  | { readonly kind: "other" };

export interface DesignScope {
  readonly path: readonly string[];
  readonly members: Map<string, Member>;
}

export interface Hierarchy {
  readonly roots: readonly DesignScope[];
  readonly declarations: readonly Declaration[];
  /** The finest time precision, as a power of ten. */
  readonly precision: number;
}

const NAME = String.raw`"((?:[^"\\]|\\.)*)"`;
const SCOPE = new RegExp(String.raw`^(S_\w+) \.scope ([\w.]+), ${NAME} .*?(?:, (S_\w+))?;$`);
const PORT = new RegExp(String.raw`^\s+\.port_info \d+ /(\w+) \d+ ${NAME}`);
const PARAMETER = new RegExp(String.raw`^P_\w+ \.param/\w+ ${NAME} [^,]*, (?:\+?C4<([01xz]+)>)?`);
const VECTOR = new RegExp(String.raw`^v\w+ \.(net|var)8?(/\w+)? ${NAME}(?:, (-?\d+) (-?\d+)(?:, (\w+);)?)?`);
const ARRAY = new RegExp(String.raw`^(v\w+) \.array(/\w+)? ${NAME}, (-?\d+) (-?\d+)(?:, (-?\d+) (-?\d+))?;`);
const NET_WORD = /^v\w+ \.net8?(\/\w+)? (v\w+) 0, (-?\d+) (-?\d+)/;

const REACHABLE_SCOPES: readonly string[] = ["module", "generate", "begin", "fork"];

const unescaped = (name: string): string => name.replace(/\\(.)/g, "$1");
const span = (from: string, to: string): number => Math.abs(Number(from) - Number(to)) + 1;
const isBits = (type = ""): boolean => /^(\/(s|i|2s|2u))?$/.test(type);

export function readHierarchy(image: string): Hierarchy {
  const roots: DesignScope[] = [];
  const declarations: Declaration[] = [];
  const scopes = new Map<string, DesignScope>();
  const directions = new Map<string, string>();
  /** Arrays of nets, whose width comes only with their first word. */
  const netArrays = new Map<string, { name: string; words: Declaration["words"] }>();
  /** Nets by what drives them. */
  const nets = new Map<string, Declaration>();

  /** Undefined for a scope that no hierarchical name can reach. */
  function enter(line: string): DesignScope | undefined {
    const [, label, type, quoted = "", parentLabel] = SCOPE.exec(line) ?? [];
    const [name, parent] = [unescaped(quoted), scopes.get(parentLabel)];
    directions.clear();
    if (!REACHABLE_SCOPES.includes(type) || name.startsWith("$") || (parentLabel && !parent)) return undefined;
    const scope = { path: [...(parent?.path ?? []), name], members: new Map() };
    scopes.set(label, scope);
    if (parent) parent.members.set(name, { kind: "scope", scope });
    else roots.push(scope);
    return scope;
  }

  function readMember(scope: DesignScope, line: string): void {
    const declare = (quoted: string, type: string | undefined, rest: Omit<Declaration, "id" | "path">): void => {
      const name = unescaped(quoted);
      const declaration = { id: declarations.length, path: [...scope.path, name], ...rest };
      if (isBits(type)) declarations.push(declaration);
      scope.members.set(name, isBits(type) ? { kind: "signal", declaration } : { kind: "other" });
    };
    const port = scope.path.length === 1 && PORT.exec(line);
    if (port) directions.set(port[2], port[1].toLowerCase());
    const parameter = PARAMETER.exec(line);
    if (parameter) {
      const [, name, bits] = parameter;
      scope.members.set(unescaped(name), bits ? { kind: "constant", bits } : { kind: "other" });
    }
    const vector = VECTOR.exec(line);
    if (vector) {
      const [, storage, type, name, msb, lsb, source] = vector;
      const [width, isNet] = [span(msb, lsb), storage === "net"];
      // An instance's port is the very net outside it, and sharing an id keeps the harness small.
      const outer = scope.path.length > 1 ? nets.get(source) : undefined;
      if (outer?.width === width && isBits(type)) {
        const declaration = { ...outer, path: [...scope.path, unescaped(name)] };
        scope.members.set(unescaped(name), { kind: "signal", declaration });
        return;
      }
      declare(name, type, { width, isNet, direction: directions.get(name) });
      if (isNet && source && isBits(type) && !nets.has(source)) nets.set(source, declarations[declarations.length - 1]);
    }
    const array = ARRAY.exec(line);
    if (array) {
      const [, label, type, name, last, first, msb, lsb] = array;
      const words = { lowest: Math.min(Number(last), Number(first)), count: span(last, first) };
      if (msb === undefined && type === undefined) netArrays.set(label, { name, words });
      else declare(name, type, { width: span(msb, lsb), isNet: false, words });
    }
    const [, type, label, msb, lsb] = NET_WORD.exec(line) ?? [];
    const owner = netArrays.get(label);
    if (owner) declare(owner.name, type, { width: span(msb, lsb), isNet: true, words: owner.words });
  }

  let current: DesignScope | undefined;
  for (const [line] of image.matchAll(/^(?:[SPv]| +\.port_info ).*/gm)) {
    if (line.startsWith("S_")) current = enter(line);
    else if (current) readMember(current, line);
  }
  const [, sign, power] = /^:vpi_time_precision ([+-]) (\d+)/m.exec(image) ?? [];
  return { roots, declarations, precision: Number(sign + power) };
}

/** The harness has a driver on each input of the top module. */
export function isDriven({ direction, isNet }: Declaration): boolean {
  return isNet && direction !== undefined && direction !== "output";
}

/** Only these get a clock generator in the harness. */
export function canBeClock({ path, width, words, isNet, direction }: Declaration): boolean {
  return path.length === 2 && width === 1 && !words && (direction ? direction !== "output" : !isNet);
}
