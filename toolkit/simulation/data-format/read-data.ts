/** Reads a data file and checks it against a design's memories. */
import { type Diagnostic, type SourceFile, warning } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { type MemoryShape, shapeFrom } from "../../../compiler/ir/memories.js";
import { JsonDocument, type JsonField, type JsonNode } from "./json-document.js";
import { type Data, indexOfWord, type Memory, type MemoryShapes, wordName } from "./memories.js";
import { wordsOfIntegers } from "./narrow-words.js";
import { limitsOf, type NumberFormat } from "./number-format.js";
import { parseWord } from "./parse-word.js";
import { readFormat } from "./read-format.js";

type Warn = (warning: Diagnostic) => void;

const MOST_FAULTS_IN_A_MEMORY = 3;
const LONGEST_QUOTE = 50;

function quoted(json: JsonDocument, node: JsonNode): string {
  if (node.type === "array" || node.type === "object") return `an ${node.type}`;
  const text = json.text(node);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}

function entriesOf(json: JsonDocument): Map<string, JsonField> {
  if (json.root.type !== "object")
    json.reject(
      "a data file must be an object with an entry for each memory",
      json.root,
      "data-gen PROGRAM writes one",
    );
  const entries = json.fields(json.root);
  json.throwIfRejected();
  return entries;
}

function partsOf(
  json: JsonDocument,
  name: string,
  entry: JsonField,
  warn?: Warn,
): [JsonNode, NumberFormat] | undefined {
  const fields = json.fields(entry.value);
  const [data, formatNode] = [fields.get("data")?.value, fields.get("format")?.value];
  if (!data || !formatNode) {
    const help = 'an entry is {"data": [...], "format": {"numeric_type": "bitnum", "is_signed": false, "width": 32}}';
    return json.reject(`${name} has no "${data ? "format" : "data"}"`, entry.key, help);
  }
  const format = readFormat(json, name, formatNode, warn);
  return format && [data, format];
}

function lengthOf(array: JsonNode): number | undefined {
  return (array.integers ?? array.children)?.length;
}

/** The innermost of nested arrays of the given sizes, in order. */
function rowsOf(json: JsonDocument, name: string, data: JsonNode, sizes: readonly number[]): JsonNode[] | undefined {
  let level = [data];
  for (const [depth, size] of sizes.entries()) {
    if (depth > 0) level = level.flatMap((node) => node.children ?? []);
    const offset = level.findIndex((node) => node.type !== "array" || lengthOf(node) !== size);
    if (offset >= 0) {
      const node = level[offset];
      const found = node.type === "array" ? `has length ${lengthOf(node)}` : `is ${quoted(json, node)}`;
      return json.reject(
        `${wordName(name, indexOfWord(sizes.slice(0, depth), offset))} ${found}, but must be an array of length ${size}`,
        node,
        `the program declares ${wordName(name, sizes)}; give one level of arrays for each dimension`,
      );
    }
  }
  return level;
}

/** The words of rows that hold nothing but integers in range, as most long rows do. Otherwise undefined. */
function plainWords(rows: readonly JsonNode[], format: NumberFormat): bigint[] | undefined {
  if (format.type !== "bitnum") return undefined;
  const { least, most } = limitsOf(format);
  // Beyond the safe range, a double may not be the integer that was written.
  const low = Math.max(Number(least), Number.MIN_SAFE_INTEGER);
  const high = Math.min(Number(most), Number.MAX_SAFE_INTEGER);
  const fits = (value: number): boolean => value >= low && value <= high;
  if (!rows.every(({ integers }) => integers?.every(fits))) return undefined;
  const all = rows.length === 1 ? (rows[0].integers ?? []) : rows.flatMap(({ integers }) => integers ?? []);
  return wordsOfIntegers(all, format.width);
}

function readWords(
  json: JsonDocument,
  name: string,
  data: JsonNode,
  shape: MemoryShape,
  format: NumberFormat,
): bigint[] {
  const rows = rowsOf(json, name, data, shape.sizes);
  if (!rows) return [];
  const plain = plainWords(rows, format);
  if (plain) return plain;
  const words: bigint[] = [];
  let faults = 0;
  for (const [offset, node] of rows.flatMap((row) => row.children ?? []).entries()) {
    const word = parseWord(node.type === "string" ? node.value : json.text(node), format);
    if (typeof word === "bigint") {
      words.push(word);
      continue;
    }
    const place = wordName(name, indexOfWord(shape.sizes, offset));
    const help = node.type === "array" ? `the program declares ${wordName(name, shape.sizes)}` : word.help;
    json.reject(`${place} is ${quoted(json, node)}, which ${word.problem}`, node, help);
    if (++faults === MOST_FAULTS_IN_A_MEMORY) break;
  }
  return words;
}

function readMemory(json: JsonDocument, entry: JsonField, shape: MemoryShape, warn?: Warn): Memory<bigint> | undefined {
  const name: string = entry.key.value;
  const parts = partsOf(json, name, entry, warn);
  if (!parts) return undefined;
  const [data, given] = parts;
  if (given.width !== shape.width) {
    const message = `${name} is ${shape.width} bits wide in the program, but ${given.width} in the data`;
    const help = `set its "width" to ${shape.width}`;
    // An integer means the same at any width that holds it, and data files in use rely on that.
    if (given.type !== "bitnum") return json.reject(message, entry.key, help);
    warn?.(warning(message, json.span(entry.key), { help }));
  }
  const format = { ...given, width: shape.width };
  return { format, sizes: shape.sizes, words: readWords(json, name, data, shape, format) };
}

/** Throws a CompileError that lists the ways in which `file` does not suit memories of these shapes. */
export function readData(file: SourceFile, shapes: MemoryShapes, onWarning?: Warn): Data {
  const json = new JsonDocument(file);
  const entries = entriesOf(json);
  const missing = [...shapes].filter(([name]) => !entries.has(name));
  const data = new Map<string, Memory<bigint>>();
  for (const [name, entry] of entries) {
    const shape = shapes.get(name);
    if (shape) {
      const memory = readMemory(json, entry, shape, onWarning);
      if (memory) data.set(name, memory);
    } else {
      const help = suggestName(name, new Map(missing).keys()) ?? "remove the entry, or mark the memory @external";
      json.reject(`the program has no external memory named ${name}`, entry.key, help);
    }
  }
  for (const [name, { sizes, width }] of missing) {
    const help = `add an entry for ${wordName(name, sizes)} of width ${width}; data-gen PROGRAM writes a whole file`;
    json.reject(`${file.name} has no data for the memory ${name}`, undefined, help);
  }
  json.throwIfRejected();
  return data;
}

/** The format of each memory in a data file, whatever its values. */
export function readFormats(file: SourceFile, onWarning?: Warn): Map<string, NumberFormat> {
  const json = new JsonDocument(file);
  const formats = new Map<string, NumberFormat>();
  for (const [name, entry] of entriesOf(json)) {
    const parts = partsOf(json, name, entry, onWarning);
    if (parts) formats.set(name, parts[1]);
  }
  json.throwIfRejected();
  return formats;
}

/** The shapes that a data file's formats and first rows give, for a design that does not tell its own. */
export function readShapes(file: SourceFile): MemoryShapes {
  const json = new JsonDocument(file);
  const shapes = new Map<string, MemoryShape>();
  for (const [name, entry] of entriesOf(json)) {
    const [data, format] = partsOf(json, name, entry) ?? [];
    const sizes: number[] = [];
    for (let node = data; node?.type === "array"; node = node.children?.[0]) sizes.push(lengthOf(node) || 1);
    if (format) shapes.set(name, shapeFrom([format.width, ...(sizes.length > 0 ? sizes : [1])]));
  }
  json.throwIfRejected();
  return shapes;
}
