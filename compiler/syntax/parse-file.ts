import type { Diagnostic, SourceFile, Span } from "../diagnostics/diagnostic.js";
import { Attribute } from "../ir/attribute-table.js";
import type { PortDefinition, Primitive, Prototype } from "../ir/program.js";
import { withInterfacePorts } from "../ir/scope.js";
import { inTextOrder } from "../ir/text-order.js";
import { LIMITS } from "../limits.js";
import { Lexer } from "./lexer.js";
import { parseAngleAttributes, parseAtAttributes, parseQualifier, withCurrentNames } from "./parse-attributes.js";
import { define, type Named, parseComponentBody } from "./parse-component.js";

export interface ParsedFile {
  readonly imports: { readonly path: string; readonly span: Span }[];
  readonly definitions: Prototype[];
  readonly diagnostics: readonly Diagnostic[];
  /** The end of each stretch that is not Calyx, by its start. */
  readonly verbatim: ReadonlyMap<number, number>;
  metadata?: string;
  sourceInfo?: string;
}

export interface FileOrigin {
  /** Gives the whole path of the file that an `extern` block names. */
  locate(path: string): string;
  readonly isImported: boolean;
}

function parseParameters(lexer: Lexer): Map<string, Named> {
  const parameters = new Map<string, Named>();
  if (!lexer.accept("[")) return parameters;
  lexer.list("]", () => {
    const { start } = lexer;
    define(lexer, parameters, { name: lexer.name("a parameter name"), span: lexer.spanFrom(start) });
  });
  return parameters;
}

function parsePorts(
  lexer: Lexer,
  parameters: ReadonlyMap<string, Named>,
  addsInterface: boolean,
): Map<string, PortDefinition> {
  const declared = new Map<string, PortDefinition>();
  const parseList = (direction: PortDefinition["direction"]): void => {
    lexer.expect("(");
    lexer.list(")", () => {
      const attributes = parseAtAttributes(lexer);
      const { start } = lexer;
      const name = lexer.name("a port name");
      lexer.expect(":");
      const width = parameters.has(lexer.text)
        ? lexer.next()
        : lexer.integer(
            parameters.size > 0 ? `a width or one of ${[...parameters.keys()].join(", ")}` : "a width",
            1,
            LIMITS.width,
          );
      if (attributes.has(Attribute.go) && attributes.get(Attribute.interval) === 0)
        lexer.report(`the @interval of ${name} must be at least one cycle`, lexer.spanFrom(start));
      define(
        lexer,
        declared,
        { name, direction, width, attributes, span: lexer.spanFrom(start) },
        parameters.get(name),
      );
    });
  };
  parseList("input");
  lexer.expect("->");
  parseList("output");
  return addsInterface ? withInterfacePorts(declared) : declared;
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

function parseDefinition(lexer: Lexer, isImported: boolean, externPath?: string): Prototype {
  const { start } = lexer;
  const { isComb, latency } = parseQualifier(lexer);
  const isComponent = externPath === undefined && lexer.accept("component");
  if (!isComponent && !lexer.accept("primitive")) {
    lexer.unexpected(externPath === undefined ? "component, primitive, extern or import" : "primitive or }");
  }
  const name = lexer.name("a name");
  const span = lexer.spanFrom(start);
  const written = parseAngleAttributes(lexer);
  const attributes = isComponent ? withCurrentNames("component", written) : written;
  const signature = { name, attributes, isComb, latency, isImported, span };
  if (isComponent) {
    const ports = parsePorts(lexer, new Map(), !isComb && !attributes.has(Attribute.nointerface));
    return inTextOrder({ kind: "component", ...signature, ports, ...parseComponentBody(lexer, isComb) });
  }
  const parameters = parseParameters(lexer);
  const ports = parsePorts(lexer, parameters, false);
  if (externPath !== undefined) lexer.expect(";");
  const verilog =
    externPath === undefined ? parseInlineVerilog(lexer) : ({ kind: "extern", path: externPath } as const);
  return { kind: "primitive", ...signature, parameters: [...parameters.keys()], ports, verilog };
}

/** `#{ any text }#` */
function parseTable(lexer: Lexer): string {
  const { text } = lexer.file;
  if (!text.startsWith("#{", lexer.start)) lexer.unexpected("#{");
  const end = text.indexOf("}#", lexer.end);
  if (end < 0) lexer.fail("this table has no closing }#", lexer.spanOf(lexer.start, lexer.end));
  return lexer.rawText(end + 2, 2);
}

/** Parses one file. Names are not yet checked, and static statements lack their latencies: see link.ts. */
export function parseFile(file: SourceFile, { locate, isImported }: FileOrigin): ParsedFile {
  const lexer = new Lexer(file);
  const parsed: ParsedFile = { imports: [], definitions: [], diagnostics: lexer.diagnostics, verbatim: lexer.verbatim };
  while (lexer.kind !== "end") {
    const { start } = lexer;
    if (lexer.accept("import")) {
      parsed.imports.push({ path: lexer.string("a path"), span: lexer.spanFrom(start) });
      lexer.expect(";");
    } else if (lexer.accept("extern")) {
      const path = locate(lexer.string("a path"));
      lexer.expect("{");
      while (!lexer.accept("}")) parsed.definitions.push(parseDefinition(lexer, isImported, path));
    } else if (parsed.metadata === undefined && lexer.accept("metadata")) {
      parsed.metadata = parseTable(lexer);
    } else if (parsed.sourceInfo === undefined && lexer.accept("sourceinfo")) {
      parsed.sourceInfo = parseTable(lexer);
    } else {
      parsed.definitions.push(parseDefinition(lexer, isImported));
    }
  }
  return parsed;
}
