/** Reads the `format` object of one memory. */
import { type Diagnostic, warning } from "../../../compiler/diagnostics/diagnostic.js";
import { nearestName } from "../../../compiler/diagnostics/nearest-name.js";
import { LIMITS } from "../../../compiler/limits.js";
import type { JsonDocument, JsonField, JsonNode } from "./json-document.js";
import { isFloatWidth, type NumberFormat } from "./number-format.js";

const TYPES = ["bitnum", "fixed_point", "ieee754_float"] as const;
const WIDTH_KEYS = ["width", "int_width", "frac_width"];
const KEYS = ["numeric_type", "is_signed", ...WIDTH_KEYS];

/** A number of bits, which may stand in quotes. */
function bitCount({ value }: JsonNode): number | undefined {
  const count = typeof value === "string" && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  return Number.isInteger(count) && count >= 0 && count <= LIMITS.width ? count : undefined;
}

/** A word, whatever its case, its quotes and the spaces around it. */
function wordOf(node: JsonNode | undefined): string {
  return String(node?.value).trim().toLowerCase();
}

/** The width and the fraction bits, or what is wrong with them. */
function layoutOf(type: NumberFormat["type"], fields: ReadonlyMap<string, JsonField>): [number, number] | string {
  const [width, whole, fraction] = WIDTH_KEYS.map((key) => fields.get(key)).map(
    (field) => field && bitCount(field.value),
  );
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
export function readFormat(
  json: JsonDocument,
  memory: string,
  node: JsonNode,
  warn?: (warning: Diagnostic) => void,
): NumberFormat | undefined {
  const subject = `the format of ${memory}`;
  const fields = json.fields(node);
  const absent = KEYS.filter((name) => !fields.has(name));
  for (const [name, { key, value }] of fields) {
    if (!KEYS.includes(name)) {
      // To ignore a misspelt "is_signed" would change what the values mean.
      const meant = nearestName(/sign/i.test(name) ? "is_signed" : name, absent);
      if (meant) return json.reject(`${subject} has an unknown key, ${name}`, key, `did you mean ${meant}?`);
      warn?.(warning(`${subject} has an unknown key, ${name}, which is ignored`, json.span(key)));
    }
    if (WIDTH_KEYS.includes(name) && bitCount(value) === undefined)
      return json.reject(`in ${subject}, "${name}" must be a whole number, at most ${LIMITS.width}`, value);
    if (name === "is_signed" && !["true", "false"].includes(wordOf(value)))
      return json.reject(`in ${subject}, "is_signed" must be true or false`, value);
  }
  const typeNode = fields.get("numeric_type")?.value;
  const type = TYPES.find((each) => each === wordOf(typeNode));
  if (!type)
    return json.reject(`${subject} needs a known "numeric_type"`, typeNode ?? node, `use one of ${TYPES.join(", ")}`);
  const layout = layoutOf(type, fields);
  if (typeof layout === "string") return json.reject(`${subject} ${layout}`, node);
  const isSigned = wordOf(fields.get("is_signed")?.value) === "true";
  return { type, width: layout[0], fractionBits: layout[1], isSigned };
}
