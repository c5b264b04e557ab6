/** A folder with a file of hex words for each memory, and a `header` that gives their shapes and formats. */
import { mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { countOf } from "../../../compiler/diagnostics/count-of.js";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { LIMITS } from "../../../compiler/limits.js";
import type { Io } from "../../host/command/io.js";
import { describeFileError } from "../../host/files/describe-file-error.js";
import { readSource } from "../../host/files/read-source.js";
import { writeOutput } from "../../host/files/write-output.js";
import type { Data, Memories, Memory } from "../../simulation/data-format/memories.js";
import type { NumberFormat } from "../../simulation/data-format/number-format.js";
import { parseHexWords } from "../../simulation/simulators/memory-files.js";
import { type Cbor, decodeCbor, encodeCbor } from "./cbor.js";

const HEADER = "header";

interface Declaration {
  readonly name: string;
  /** Such as `{ D1: 4 }` or `{ D2: [2, 3] }`. */
  readonly dimensions: Readonly<Record<string, number | readonly number[]>>;
  readonly format: Readonly<
    Record<string, { signed: boolean; width?: number; int_width?: number; frac_width?: number }>
  >;
}

function formatEntry({ type, width, isSigned: signed, fractionBits }: NumberFormat): Cbor {
  if (type === "fixed_point") return { Fixed: { signed, int_width: width - fractionBits, frac_width: fractionBits } };
  return { [type === "bitnum" ? "Bitnum" : "IEEFloat"]: { signed, width } };
}

function fileOf(folder: string, name: string, extension: string): string {
  if (/[/\\\0]/.test(name)) fail(`${JSON.stringify(name)} cannot be the name of a memory`);
  return join(folder, `${name}.${extension}`);
}

export function writeDatFolder(folder: string, data: Data, extension: string, io: Io): void {
  const files = Array.from(data, ([name, memory]) => ({ name, path: fileOf(folder, name, extension), ...memory }));
  try {
    mkdirSync(resolve(io.cwd, folder), { recursive: true });
  } catch (problem) {
    fail(`cannot make the folder ${folder}: ${describeFileError(problem)}`);
  }
  for (const { path, words } of files) writeOutput(path, `${words.map((word) => word.toString(16)).join("\n")}\n`, io);
  const memories = files.map(({ name, sizes, format }) => ({
    name,
    dimensions: { [`D${sizes.length}`]: sizes.length === 1 ? sizes[0] : sizes },
    format: formatEntry(format),
  }));
  writeOutput(join(folder, HEADER), encodeCbor({ top_level: "", memories }), io);
}

/** Throws a TypeError or a RangeError where the header is not as it should be. */
function shapeOf({ name, dimensions, format }: Declaration): [string, Omit<Memory, "words">] {
  const [[kind, { signed, int_width = 0, frac_width = 0, width = int_width + frac_width }]] = Object.entries(format);
  const sizes = Object.values(dimensions).flat();
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
  if (typeof name !== "string" || ![width, ...sizes].every(isCount) || width > LIMITS.width || !(frac_width <= width))
    throw new RangeError("bad declaration");
  const type = kind === "Fixed" ? "fixed_point" : kind === "Bitnum" ? "bitnum" : "ieee754_float";
  return [name, { sizes, format: { type, width, isSigned: signed, fractionBits: frac_width } }];
}

function readHeader(path: string, cwd: string): [string, Omit<Memory, "words">][] {
  try {
    return (decodeCbor(readFileSync(resolve(cwd, path))) as unknown as { memories: Declaration[] }).memories.map(
      shapeOf,
    );
  } catch (problem) {
    const isMalformed = problem instanceof RangeError || problem instanceof TypeError;
    const help = "--to dat writes a folder with its header";
    return fail(`cannot read ${path}: ${isMalformed ? "it is damaged" : describeFileError(problem)}`, undefined, {
      help,
    });
  }
}

export function readDatFolder(folder: string, extension: string, io: Io): Memories {
  io.filesRead?.add(join(folder, HEADER));
  return new Map(
    readHeader(join(folder, HEADER), io.cwd).map(([name, { sizes, format }]) => {
      const path = fileOf(folder, name, extension);
      io.filesRead?.add(path);
      const words = parseHexWords(readSource(resolve(io.cwd, path), path).text);
      const wanted = sizes.reduce((product, size) => product * size, 1);
      if (words.length !== wanted) fail(`${path} has ${countOf(words.length, "word")}, but the header says ${wanted}`);
      const wide = words.findIndex((word) => word !== undefined && word >> BigInt(format.width) > 0n);
      if (wide >= 0) fail(`word ${wide} of ${path} does not fit ${format.width} bits`);
      return [name, { sizes, format, words }];
    }),
  );
}
