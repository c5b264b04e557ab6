/** The names in a design, read from the program that iverilog writes for vvp: the only listing that it offers. */
import type { Declaration, DesignScope } from "../hierarchy.js";

export interface Listing {
  readonly top: DesignScope;
  /** In the order of their ids. The top module's ports come first, whatever else the design has. */
  readonly declarations: readonly Declaration[];
  /** The finest time precision, as a power of ten. */
  readonly precision: number;
}

const NAME = String.raw`"((?:[^"\\]|\\.)*)"`;
const SCOPE = new RegExp(String.raw`^(S_\w+) \.scope ([\w.]+), ${NAME} .*?(?:, (S_\w+))?;$`);
const PORT = new RegExp(String.raw`^\s+\.port_info \d+ /(\w+) \d+ ${NAME}`);
const PARAMETER = new RegExp(String.raw`^P_\w+ \.param/\w+ ${NAME} [^,]*, (?:\+?C4<([01xz]+)>)?`);
const VECTOR = new RegExp(String.raw`^v\w+ \.(net|var)8?(/\w+)? ${NAME}(?:, (-?\d+) (-?\d+)(?:, (\w+);)?)?`);
const NAMED_VECTOR = new RegExp(String.raw`^v\w+ \.(?:net|var)\S* ${NAME}.*`, "gm");
const ARRAY = new RegExp(String.raw`^(v\w+) \.array(/\w+)? ${NAME}, (-?\d+) (-?\d+)(?:, (-?\d+) (-?\d+))?;`);
const NET_WORD = /^v\w+ \.net8?(\/\w+)? (v\w+) 0, (-?\d+) (-?\d+)/;

const REACHABLE_SCOPES: readonly string[] = ["module", "generate", "begin", "fork"];

const unescaped = (name: string): string => name.replace(/\\(.)/g, "$1");
const span = (from: string, to: string): number => Math.abs(Number(from) - Number(to)) + 1;
const isBits = (type = ""): boolean => /^(\/(s|i|2s|2u))?$/.test(type);

/** A listing of the top module's ports alone, which takes no time however large the design is. */
export function readPortListing(image: string, topName: string): Listing {
  const start = image.lastIndexOf("\n", image.indexOf(` .scope module, "${topName}" "${topName}" `)) + 1;
  const scope = image.slice(start, image.indexOf("\nS_", start));
  const header = /^.*\n(?: +\.(?:timescale|port_info) .*\n)*/.exec(scope)?.[0] ?? "";
  const ports = new Set(header.split("\n").map((line) => PORT.exec(line)?.[2]));
  const lines = Array.from(scope.matchAll(NAMED_VECTOR), ([line, name]) => (ports.has(name) ? `${line}\n` : ""));
  return readListing(header + lines.join(""), topName);
}

export function readListing(image: string, topName: string): Listing {
  const top: DesignScope = { path: [topName], members: new Map() };
  const declarations: Declaration[] = [];
  const scopes = new Map<string, DesignScope>();
  const ports = new Map<string, { id: number; direction?: string }>();
  let nextId = 0;
  /** Arrays of nets, whose width comes only with their first word. */
  const netArrays = new Map<string, { name: string; dimensions: Declaration["dimensions"] }>();
  /** Nets by what drives them. */
  const nets = new Map<string, Declaration>();

  /** Undefined for a scope that no hierarchical name can reach. */
  function enter(line: string): DesignScope | undefined {
    const [, label, type, quoted = "", parentLabel] = SCOPE.exec(line) ?? [];
    const [name, parent] = [unescaped(quoted), scopes.get(parentLabel)];
    if (!REACHABLE_SCOPES.includes(type) || name.startsWith("$")) return undefined;
    if (parentLabel ? !parent : name !== topName) return undefined;
    const scope = parent ? { path: [...parent.path, name], members: new Map() } : top;
    scopes.set(label, scope);
    parent?.members.set(name, { kind: "scope", scope });
    return scope;
  }

  function readMember(scope: DesignScope, line: string): void {
    const declare = (quoted: string, type: string | undefined, rest: Omit<Declaration, "id" | "path">): void => {
      const name = unescaped(quoted);
      const { id, direction } = (scope === top && ports.get(name)) || { id: nextId++ };
      const declaration = { id, path: [...scope.path, name], direction, ...rest };
      if (isBits(type)) declarations.push(declaration);
      scope.members.set(name, isBits(type) ? { kind: "signal", declaration } : { kind: "other" });
    };
    const port = scope.path.length === 1 && PORT.exec(line);
    if (port) ports.set(unescaped(port[2]), { id: nextId++, direction: port[1].toLowerCase() });
    const parameter = PARAMETER.exec(line);
    if (parameter) {
      const [, name, bits] = parameter;
      scope.members.set(unescaped(name), bits ? { kind: "constant", bits } : { kind: "other" });
    }
    const vector = VECTOR.exec(line);
    if (vector) {
      const [, storage, type, name, msb, lsb, source] = vector;
      const [width, range, isNet] = [span(msb, lsb), { left: Number(msb), right: Number(lsb) }, storage === "net"];
      // An instance's port is the very net outside it, and sharing an id keeps the harness small.
      const outer = scope.path.length > 1 ? nets.get(source) : undefined;
      if (outer?.width === width && isBits(type)) {
        const declaration = { ...outer, range, path: [...scope.path, unescaped(name)] };
        scope.members.set(unescaped(name), { kind: "signal", declaration });
        return;
      }
      declare(name, type, { width, range, isNet });
      if (isNet && source && isBits(type) && !nets.has(source)) nets.set(source, declarations[declarations.length - 1]);
    }
    const array = ARRAY.exec(line);
    if (array) {
      const [, label, type, name, last, first, msb, lsb] = array;
      const dimensions = [{ lowest: Math.min(Number(last), Number(first)), count: span(last, first) }];
      if (msb === undefined && type === undefined) netArrays.set(label, { name, dimensions });
      else declare(name, type, { width: span(msb, lsb), isNet: false, dimensions });
    }
    const [, type, label, msb, lsb] = NET_WORD.exec(line) ?? [];
    const owner = netArrays.get(label);
    if (owner) declare(owner.name, type, { width: span(msb, lsb), isNet: true, dimensions: owner.dimensions });
  }

  let current: DesignScope | undefined;
  // A name after a star is that of a net which iverilog has made up.
  for (const [line] of image.matchAll(/^(?:[SP]|v(?!\w+ \S+ \*)| +\.port_info ).*/gm)) {
    if (line.startsWith("S_")) current = enter(line);
    else if (current) readMember(current, line);
  }
  const [, sign, power] = /^:vpi_time_precision ([+-]) (\d+)/m.exec(image) ?? [];
  return { top, declarations: declarations.sort((a, b) => a.id - b.id), precision: Number(sign + power) };
}
