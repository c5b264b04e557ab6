/** Values as the debugger prints them. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { LIMITS } from "../../../compiler/limits.js";
import { nest } from "../data-format/memories.js";
import { isFloatWidth } from "../data-format/number-format.js";
import { wordText } from "../data-format/word-text.js";
import type { Storage } from "../interpreter/netlist.js";
import type { DebugRun } from "./debug-run.js";
import { type CellSubject, locate, type PortSubject, type Subject, type WordSubject } from "./subjects.js";

export type Formatter = (bits: bigint, width: number) => string;

/** The Rust debugger's word for a value that is not defined. */
export const NO_VALUE = "undef";

export const UNSIGNED: Formatter = (bits) => String(bits);

/** The formatter for a code such as `\s.8`. Without a code, values are binary. */
export function formatterFor(code?: string): Formatter {
  if (code === undefined) return (bits, width) => bits.toString(2).padStart(width, "0");
  if (/^\\x$/i.test(code)) return (bits, width) => `0x${bits.toString(16).padStart(Math.ceil(width / 4), "0")}`;
  if (/^\\f$/i.test(code))
    return (bits, width) =>
      isFloatWidth(width)
        ? wordText(bits, { type: "ieee754_float", width, isSigned: true, fractionBits: 0 })
        : String(bits);
  const [, sign, fraction = "0"] = /^\\([us])(?:\.(\d+))?$/i.exec(code) ?? [];
  if (!sign || Number(fraction) > LIMITS.width)
    fail(`${code} is no format code`, undefined, { help: "the codes are \\u, \\s, \\u.N, \\s.N, \\x and \\f" });
  const format = { type: "fixed_point", isSigned: /s/i.test(sign), fractionBits: Number(fraction) } as const;
  return (bits, width) => wordText(bits, { ...format, width });
}

export function portText(run: DebugRun, { signal, width }: PortSubject, format: Formatter): string {
  return signal && !run.isUndefined(signal) ? format(run.values.read(signal), width) : NO_VALUE;
}

export function storedText({ values }: DebugRun, { memory, outputs }: Storage, format: Formatter): string {
  const row = (texts: readonly string[]): string => `[${texts.join(", ")}]`;
  if (!memory) {
    const texts = outputs.map((output) => format(values.read(output), output.width));
    return texts.length === 1 ? texts[0] : row(texts);
  }
  const { words, shape } = memory;
  const texts = Array.from<bigint | number, string>(words, (word) => format(BigInt(word), shape.width));
  return nest(texts, shape.sizes, row) ?? "[]";
}

function wordValueText(word: WordSubject, format: Formatter): string | undefined {
  const found = locate(word);
  return found && format(BigInt(found.memory.words[found.offset]), found.memory.shape.width);
}

/** The value of a port or a word, or all that a cell keeps. Undefined if there is none. */
export function valueText(run: DebugRun, subject: Subject, format: Formatter): string | undefined {
  if (subject.kind === "port") return portText(run, subject, format);
  if (subject.kind === "word") return wordValueText(subject, format);
  const state = subject.machineState?.();
  if (state !== undefined) return String(state);
  const storage = subject.storage();
  return storage && storedText(run, storage, format);
}

function portRows(run: DebugRun, cell: CellSubject, format: Formatter): string[] {
  const rows = Array.from(cell.ports.values(), (port) => `  ${port.name}: ${portText(run, port, format)}`);
  return [`${cell.path}:`, ...rows, ""];
}

/** What `print` says of a subject, or with `showsState`, what `print-state` does. */
export function printedLines(run: DebugRun, subject: Subject, format: Formatter, showsState: boolean): string[] {
  const { path } = subject;
  if (subject.kind === "cell" && !showsState) return portRows(run, subject, format);
  const text = valueText(run, subject, format);
  if (text !== undefined) return [subject.kind === "port" ? `${path} = ${text}` : `${path}: ${text}`];
  if (subject.kind !== "cell") return [`${path} is not a valid memory address`];
  return [`Warning: ${path} has no state, so these are its ports.`, ...portRows(run, subject, format)];
}
