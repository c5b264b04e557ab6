/** Runs a generator, on parameters from a caller, a JSON file or a command line. */
import { builderIn } from "../../compiler/builder/builder.js";
import type { Builder } from "../../compiler/builder/interface.js";
import { type Diagnostic, fail, type SourceFile, type Span, warning } from "../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../compiler/diagnostics/nearest-name.js";
import { type Generator, Parameters } from "../../compiler/frontends/generator.js";
import { printProgram } from "../../compiler/ir/print.js";
import { DISK } from "../host/compiling/on-disk.js";
import { JsonDocument, type JsonNode } from "../simulation/data-format/json-document.js";

/** It notes no callers, since the lines of our own bundled code would tell a user nothing. */
export function frontEndBuilder(): Builder {
  return builderIn({ host: DISK, cwd: DISK.libraryRoot() });
}

/** A whole number is a `bigint`, so that it keeps all its digits. */
export function plainValue(json: JsonDocument, node: JsonNode): unknown {
  const text = json.text(node);
  return node.type === "number" && /^-?\d+$/.test(text) ? BigInt(text) : JSON.parse(text);
}

export interface GivenParameters {
  readonly values: Readonly<Record<string, unknown>>;
  readonly spans?: ReadonlyMap<string, Span>;
}

export function readParameters(
  generator: Generator,
  file: SourceFile,
  onWarning: (warning: Diagnostic) => void,
): GivenParameters {
  const keys = Object.keys(generator.parameters);
  const help = `it takes the keys ${keys.join(", ")}`;
  if (file.text.trim() === "") fail(`${file.name} is empty`, undefined, { help });
  const json = new JsonDocument(file);
  if (json.root.type !== "object") fail(`${file.name} must hold a JSON object`, json.span(json.root), { help });
  const fields = [...json.fields(json.root)];
  json.throwIfRejected();
  for (const [name, { key }] of fields.filter(([name]) => !keys.includes(name)))
    onWarning(
      warning(`${generator.name} has no parameter named ${name}`, json.span(key), { help: suggestName(name, keys) }),
    );
  return {
    values: Object.fromEntries(fields.map(([name, { value }]) => [name, plainValue(json, value)])),
    spans: new Map(fields.map(([name, { value }]) => [name, json.span(value)])),
  };
}

export function generateText(generator: Generator, { values, spans }: GivenParameters): string {
  const parameters = new Parameters(values, spans);
  const program = generator.build(frontEndBuilder(), parameters);
  return (generator.heading?.(parameters) ?? "") + printProgram(program, "file");
}
