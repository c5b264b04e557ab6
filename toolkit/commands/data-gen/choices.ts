/** The arguments of `--format` and `--range`, which are for one memory as `NAME=…`, and otherwise for all. */
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { parseDecimal } from "../../../compiler/ir/ieee754.js";
import type { ValueRange } from "../../simulation/data-format/generate-data.js";
import type { MemoryShapes } from "../../simulation/data-format/memories.js";
import { isFloatWidth, type NumberFormat, unsignedFormat } from "../../simulation/data-format/number-format.js";

const USUAL_FRACTION_BITS = 16;

export const FORMAT_NAMES = "unsigned, signed, fixed[:BITS], signed-fixed[:BITS] or float";

/** Each memory's text. One that names the memory wins over one for all, and a later one over an earlier. */
export function choicesByMemory(flag: string, given: readonly string[], shapes: MemoryShapes): Map<string, string> {
  const general = given.findLast((text) => !text.includes("="));
  const choices = new Map(general === undefined ? [] : [...shapes.keys()].map((name) => [name, general]));
  for (const text of given) {
    const [, name, choice] = /^([^=]*)=(.*)$/s.exec(text) ?? [];
    if (name === undefined) continue;
    if (!shapes.has(name)) {
      const help = suggestName(name, shapes.keys());
      fail(`${flag} ${text}: the program has no external memory named ${name}`, undefined, { help });
    }
    choices.set(name, choice);
  }
  return choices;
}

export function parseFormat(text: string, memory: string, width: number): NumberFormat {
  if (text === "unsigned" || text === "signed") return { ...unsignedFormat(width), isSigned: text === "signed" };
  if (text === "float") {
    if (!isFloatWidth(width)) fail(`${memory} cannot hold floats: its width is ${width}, not 32 or 64`);
    return { type: "ieee754_float", width, isSigned: true, fractionBits: 0 };
  }
  const [whole, signed, bits] = /^(signed-)?fixed(?::(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) fail(`there is no format named ${text}`, undefined, { help: `use ${FORMAT_NAMES}` });
  const usual = width > USUAL_FRACTION_BITS ? USUAL_FRACTION_BITS : Math.floor(width / 2);
  const fractionBits = bits === undefined ? usual : Number(bits);
  if (fractionBits > width) fail(`${memory} cannot have ${bits} fraction bits: its width is ${width}`);
  return { type: "fixed_point", width, isSigned: signed !== undefined, fractionBits };
}

export function parseRange(text: string): ValueRange {
  const [least, most, ...rest] = text.split(/:|\.\./).map(parseDecimal);
  if (!least || !most || rest.length > 0)
    fail(`the range ${text} is not of the form MIN:MAX`, undefined, {
      help: "for example, --range 0:99 or --range A=-1.5:1.5",
    });
  const low = (least.isNegative ? -least.numerator : least.numerator) * most.denominator;
  const high = (most.isNegative ? -most.numerator : most.numerator) * least.denominator;
  if (low > high) fail(`the range ${text} is empty`, undefined, { help: "give the smaller end first" });
  return { least, most };
}
