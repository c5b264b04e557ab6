import type { Diagnostic, SourceFile, Span } from "../diagnostics/diagnostic.js";
import { Attribute } from "../ir/attribute-table.js";
import type { PortDefinition, Primitive, Prototype } from "../ir/program.js";
import { withInterfacePorts } from "../ir/scope.js";
import { inTextOrder } from "../ir/text-order.js";
import { LIMITS } from "../limits.js";
import type { Damage } from "./damage.js";
import { Lexer } from "./lexer.js";
import { parseAngleAttributes, parseAtAttributes, parseQualifier, withCurrentNames } from "./parse-attributes.js";
import { define, type Named, parseComponentBody } from "./parse-component.js";
import { parseExternBlock, recoverAt, recoverDefinition } from "./recovery.js";
import type { SourceIndex } from "./source-index.js";

/** Where a broken signature can be taken up again: at another port, at the outputs, or at the body. */
const SIGNATURE_PART = /,\s*(?:@|[\w'-]+\s*:)|->|\{(?:\s*(?:cells\b|\})|[ \t]*[\r\n/])/y;

export interface ParsedFile {
  readonly imports: { readonly path: string; readonly span: Span }[];
  readonly definitions: Prototype[];
  readonly diagnostics: readonly Diagnostic[];
  readonly damage: Damage;
  /** The end of each stretch that is not Calyx, by its start. */
  readonly verbatim: ReadonlyMap<number, number>;
  metadata?: string;
  sourceInfo?: string;
}

export interface FileOrigin {
  /** Gives the whole path of the file that an `extern` block names. */
  locate(path: string): string;
  readonly isImported: boolean;
  /** Is given the place of every name and block. */
  readonly index?: SourceIndex;
}

function parseParameters(lexer: Lexer): Map<string, Named> {
  const parameters = new Map<string, Named>();
  if (!lexer.accept("[")) return parameters;
  lexer.list("]", () => {
    const { start } = lexer;
    define(lexer, parameters, { name: lexer.newName("a parameter name", "parameter"), span: lexer.spanFrom(start) });
  });
  return parameters;
}

function parsePortDefinition(
  lexer: Lexer,
  direction: PortDefinition["direction"],
  parameters: ReadonlyMap<string, Named>,
): PortDefinition {
  const attributes = parseAtAttributes(lexer);
  const { start } = lexer;
  const name = lexer.newName("a port name", "port");
  lexer.expect(":");
  const expected = parameters.size > 0 ? `a width or one of ${[...parameters.keys()].join(", ")}` : "a width";
  const width = parameters.has(lexer.text)
    ? lexer.name(expected, "parameter")
    : lexer.integer(expected, 1, LIMITS.width);
  if (attributes.has(Attribute.go) && attributes.get(Attribute.interval) === 0)
    lexer.report(`the @interval of ${name} must be at least one cycle`, lexer.spanFrom(start));
  return { name, direction, width, attributes, span: lexer.spanFrom(start) };
}

/** A component keeps the ports that can be read. A primitive is given up, since its Verilog could not be told from them. */
function parsePorts(
  lexer: Lexer,
  parameters: ReadonlyMap<string, Named>,
  recovers: boolean,
): Map<string, PortDefinition> {
  const declared = new Map<string, PortDefinition>();
  const parseList = (direction: PortDefinition["direction"]): void => {
    let { start } = lexer;
    for (let isOpen = false; !isOpen || lexer.accept(","); isOpen = true) {
      try {
        if (!isOpen && direction === "output") lexer.expect("->");
        if (!isOpen) lexer.expect("(");
        lexer.list(")", () => {
          start = lexer.start;
          const port = parsePortDefinition(lexer, direction, parameters);
          define(lexer, declared, port, parameters.get(port.name));
        });
        return;
      } catch (problem) {
        if (!recovers) throw problem;
        recoverAt(lexer, problem, start, SIGNATURE_PART);
        // These ports may be outputs as well as inputs.
        lexer.isMisshapen ||= !isOpen && direction === "input" && lexer.text !== "->";
      }
    }
  };
  parseList("input");
  parseList("output");
  return declared;
}

function parseInlineVerilog(lexer: Lexer): Primitive["verilog"] {
  if (lexer.text !== "{") lexer.unexpected("{ and the primitive's Verilog", "or declare it inside an extern block");
  const pieces = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|[{}]/g;
  pieces.lastIndex = lexer.end;
  let depth = 1;
  for (let piece = pieces.exec(lexer.file.text); piece; piece = pieces.exec(lexer.file.text)) {
    if (piece[0] === "{") depth++;
    if (piece[0] === "}" && --depth === 0) {
      const body = lexer.rawText(piece.index + 1, 1);
      lexer.accept(";");
      return { kind: "inline", body };
    }
  }
  return lexer.fail("this Verilog has no closing }", lexer.spanOf(lexer.start, lexer.end));
}

function parsePrototype(lexer: Lexer, isImported: boolean, externPath?: string): Prototype {
  const { start } = lexer;
  const { isComb, latency } = parseQualifier(lexer);
  const isComponent = externPath === undefined && lexer.accept("component");
  if (!isComponent && !lexer.accept("primitive")) {
    lexer.unexpected(externPath === undefined ? "component, primitive, extern or import" : "primitive or }");
  }
  lexer.mayBeUnbalanced = false;
  lexer.isMisshapen = false;
  const name = lexer.newName("a name", "prototype");
  if (lexer.index) lexer.index.within = name;
  const span = lexer.spanFrom(start);
  const written = parseAngleAttributes(lexer);
  const attributes = isComponent ? withCurrentNames("component", written) : written;
  const signature = { name, attributes, isComb, latency, isImported, span };
  if (isComponent) {
    const declared = parsePorts(lexer, new Map(), true);
    const ports = isComb || attributes.has(Attribute.nointerface) ? declared : withInterfacePorts(declared);
    const body = parseComponentBody(lexer, isComb);
    if (lexer.isMisshapen) lexer.damage.components.add(name);
    return inTextOrder({ kind: "component", ...signature, ports, ...body }, undefined, lexer.sharesHoles);
  }
  const parameters = parseParameters(lexer);
  const ports = parsePorts(lexer, parameters, false);
  if (externPath !== undefined) lexer.endStatement();
  const verilog =
    externPath === undefined ? parseInlineVerilog(lexer) : ({ kind: "extern", path: externPath } as const);
  return { kind: "primitive", ...signature, parameters: [...parameters.keys()], ports, verilog };
}

function parseDefinition(lexer: Lexer, isImported: boolean, externPath?: string): Prototype {
  const { index } = lexer;
  index?.openBlock("definition", lexer.start);
  try {
    return parsePrototype(lexer, isImported, externPath);
  } finally {
    index?.closeBlock(lexer.previousEnd, true);
    if (index) index.within = undefined;
  }
}

/** `#{ any text }#` */
function parseTable(lexer: Lexer): string {
  const { text } = lexer.file;
  if (!text.startsWith("#{", lexer.start)) lexer.unexpected("#{");
  const end = text.indexOf("}#", lexer.end);
  if (end < 0) lexer.fail("this table has no closing }#", lexer.spanOf(lexer.start, lexer.end));
  return lexer.rawText(end + 2, 2);
}

function parseTopLevel(lexer: Lexer, parsed: ParsedFile, { locate, isImported }: FileOrigin): void {
  const { start } = lexer;
  if (lexer.accept("import")) {
    lexer.mayBeUnbalanced = false;
    parsed.imports.push({ path: lexer.string("a path", "import"), span: lexer.spanFrom(start) });
    lexer.endStatement();
  } else if (lexer.accept("extern")) {
    lexer.mayBeUnbalanced = false;
    const path = locate(lexer.string("a path"));
    parseExternBlock(lexer, () => parsed.definitions.push(parseDefinition(lexer, isImported, path)));
  } else if (parsed.metadata === undefined && lexer.accept("metadata")) {
    parsed.metadata = parseTable(lexer);
  } else if (parsed.sourceInfo === undefined && lexer.accept("sourceinfo")) {
    parsed.sourceInfo = parseTable(lexer);
  } else {
    parsed.definitions.push(parseDefinition(lexer, isImported));
  }
}

/**
 * Parses one file, and keeps all that it can of a broken one. Names are not yet checked, and static statements lack
 * their latencies: see link.ts.
 */
export function parseFile(file: SourceFile, origin: FileOrigin): ParsedFile {
  const lexer = new Lexer(file, origin.index);
  const { diagnostics, damage, verbatim } = lexer;
  const parsed: ParsedFile = { imports: [], definitions: [], diagnostics, damage, verbatim };
  while (lexer.kind !== "end") {
    const { start } = lexer;
    const isExtern = lexer.text === "extern";
    try {
      parseTopLevel(lexer, parsed, origin);
    } catch (problem) {
      recoverDefinition(lexer, problem, start, isExtern ? "before extern" : "top level");
    }
  }
  return parsed;
}
