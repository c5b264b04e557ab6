/** A module's ports, whether its header declares them or, in the older style, only names them. */
import { type DesignUnit, headerLength, type Outline, unescaped, withoutSubroutines } from "./outline.js";
import { Cursor, isName, tokenize } from "./tokens.js";

export interface ModuleHeader {
  readonly name: string;
  readonly ports: readonly string[];
  readonly inputs: readonly string[];
  /** The inputs that a bench can tie to a number, and must: they are no arrays, and have no default value. */
  readonly plainInputs: readonly string[];
}

export interface Port {
  readonly name: string;
  readonly direction?: string;
  readonly isArray?: boolean;
  readonly hasInitialValue?: boolean;
}

const DIRECTIONS = ["input", "output", "inout", "ref"];
/** In these, a direction is not that of a port. */
const FOREIGN_DIRECTIONS = /\bclocking\b[\s\S]*?\bendclocking\b|\b(?:import|modport)\b[^;]*;/g;

/** What stands between the commas of a list, up to its end or a semicolon. */
function itemsOf(cursor: Cursor): string[][] {
  const items: string[][] = [];
  do items.push(cursor.until(",", ";"));
  while (cursor.accept(","));
  return items;
}

/** The name is the last one outside any brackets and before any `=`. */
function readDeclarator(item: readonly string[]): Port | undefined {
  const cursor = new Cursor(item);
  let port: Port | undefined;
  while (cursor.peek() !== "" && cursor.peek() !== "=") {
    if (isName(cursor.peek())) port = { name: cursor.name() };
    else if (cursor.peek() === "(" || cursor.peek() === "{") cursor.bracketed();
    else if (cursor.peek() !== "[") cursor.next();
    else {
      cursor.bracketed();
      port &&= { ...port, isArray: true };
    }
  }
  return port && cursor.peek() === "=" ? { ...port, hasInitialValue: true } : port;
}

/** A port with no direction has that of the one before, unless it is an interface. */
function readDeclarations(items: readonly string[][], outline: Outline): Port[] {
  let direction: string | undefined;
  return items.flatMap((item) => {
    const [first = "", second] = item;
    const isInterface =
      first === "interface" ||
      (isName(first) && second === ".") ||
      (isName(second) && outline.units.get(unescaped(first))?.kind === "interface");
    if (DIRECTIONS.includes(first)) direction = first;
    else if (isInterface) direction = undefined;
    const port = readDeclarator(item);
    return port ? [{ ...port, direction }] : [];
  });
}

/** In the older style, `.outer(inner)` gives a port another name than its net has. */
function readNamedPorts(items: readonly string[][], body: string, outline: Outline): Port[] {
  const cursor = new Cursor(tokenize(withoutSubroutines(body).replace(FOREIGN_DIRECTIONS, ";")));
  const declared = new Map<string, Port>();
  while (cursor.peek() !== "") {
    if (!DIRECTIONS.includes(cursor.peek())) cursor.next();
    else for (const port of readDeclarations(itemsOf(cursor), outline)) declared.set(port.name, port);
  }
  return items.flatMap((item) => {
    const [name, ...inner] = item.filter((token) => isName(token)).map(unescaped);
    // A bare select or concatenation makes a port with no name.
    if (name === undefined || (item[0] !== "." && item.length > 1)) return [];
    return [{ ...declared.get(inner[0] ?? name), name }];
  });
}

/** Undefined for a module with no port list. */
export function readPorts({ body }: DesignUnit, outline: Outline): Port[] | undefined {
  const cursor = new Cursor(tokenize(body.slice(0, headerLength(body))));
  while (cursor.accept("import")) {
    cursor.until(";");
    cursor.next();
  }
  if (cursor.accept("#")) cursor.bracketed();
  if (!cursor.accept("(")) return undefined;
  const items = itemsOf(cursor);
  // The first port tells the style: in the older one, nothing stands before its name.
  const [first] = items[0];
  const declaresPorts = isName(first) && readDeclarator(items[0])?.name !== unescaped(first);
  return declaresPorts ? readDeclarations(items, outline) : readNamedPorts(items, body, outline);
}

export function readHeader(unit: DesignUnit, outline: Outline): ModuleHeader | undefined {
  const ports = readPorts(unit, outline);
  if (!ports) return undefined;
  const inputs = ports.filter(({ direction }) => direction === "input");
  const names = (some: readonly Port[]): string[] => some.map((port) => port.name);
  return {
    name: unit.name,
    ports: names(ports),
    inputs: names(inputs),
    plainInputs: names(inputs.filter((port) => !port.isArray && !port.hasInitialValue)),
  };
}
