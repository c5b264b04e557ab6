/** Reads the `format` object of one memory. */
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { LIMITS } from "../../../compiler/limits.js";
import type { JsonDocument, JsonField, JsonNode } from "./json-document.js";
import { isFloatWidth, type NumberFormat } from "./number-format.js";

const TYPES = ["bitnum", "fixed_point", "ieee754_float"] as const;
const WIDTH_KEYS = ["width", "int_width", "frac_width"];
const KEYS = ["numeric_type", "is_signed", ...WIDTH_KEYS];

function isBitCount({ value }: JsonNode): boolean {
  return Number.isInteger(value) && value >= 0 && value <= LIMITS.width;
}

function quoteAdvice({ type }: JsonNode): string | undefined {
  return type === "string" ? "write it without quotes" : undefined;
}

/** The width and the fraction bits, or what is wrong with them. */
function layoutOf(type: NumberFormat["type"], fields: ReadonlyMap<string, JsonField>): [number, number] | string {
  const [width, whole, fraction] = WIDTH_KEYS.map((key): number | undefined => fields.get(key)?.value.value);
  if (type !== "fixed_point") {
    if (!width) return 'needs a "width" of at least 1';
    if (fraction) return 'has a "frac_width", which needs the "numeric_type" "fixed_point"';
    return type === "bitnum" || isFloatWidth(width) ? [width, 0] : 'needs a "width" of 32 or 64, as it is a float';
  }
  if ([width, whole, fraction].filter((bits) => bits !== undefined).length < 2)
    return 'needs two of "width", "int_width" and "frac_width"';
  const total = width ?? (whole ?? 0) + (fraction ?? 0);
  const low = fraction ?? total - (whole ?? 0);
  const addsUp = total > 0 && low >= 0 && low <= total && (whole === undefined || whole + low === total);
  return addsUp ? [total, low] : 'needs an "int_width" and a "frac_width" that add up to a "width" of at least 1';
}

/** Undefined if it is faulty, which `json` then knows. */
export function readFormat(json: JsonDocument, memory: string, node: JsonNode): NumberFormat | undefined {
  const subject = `the format of ${memory}`;
  const fields = json.fields(node);
  for (const [name, { key, value }] of fields) {
    if (!KEYS.includes(name))
      return json.reject(`${subject} has an unknown key, ${name}`, key, suggestName(name, KEYS));
    if (WIDTH_KEYS.includes(name) && !isBitCount(value))
      return json.reject(
        `in ${subject}, "${name}" must be a whole number, at most ${LIMITS.width}`,
        value,
        quoteAdvice(value),
      );
    if (name === "is_signed" && value.type !== "boolean")
      return json.reject(`in ${subject}, "is_signed" must be true or false`, value, quoteAdvice(value));
  }
  const typeNode = fields.get("numeric_type")?.value;
  const type = TYPES.find((each) => each === typeNode?.value);
  if (!type)
    return json.reject(`${subject} needs a known "numeric_type"`, typeNode ?? node, `use one of ${TYPES.join(", ")}`);
  const layout = layoutOf(type, fields);
  if (typeof layout === "string") return json.reject(`${subject} ${layout}`, node);
  return { type, width: layout[0], fractionBits: layout[1], isSigned: fields.get("is_signed")?.value.value === true };
}
