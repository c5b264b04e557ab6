/** MrXL's data files, which give each input as a flat list. */
import { countOf } from "../../compiler/diagnostics/count-of.js";
import type { SourceFile } from "../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../compiler/diagnostics/nearest-name.js";
import { type MrxlProgram, WORD_WIDTH } from "../../compiler/frontends/mrxl/check.js";
import { isWord, type MrxlNumber, type MrxlValues } from "../../compiler/frontends/mrxl/interpret.js";
import { JsonDocument } from "../simulation/data-format/json-document.js";
import { sortedByName } from "../simulation/data-format/memories.js";
import { plainValue } from "./generate.js";

/** With `needsWords`, it refuses a number that the hardware cannot hold. */
export function readInputs({ variables }: MrxlProgram, file: SourceFile, needsWords: boolean): MrxlValues {
  const json = new JsonDocument(file);
  const fields = json.fields(json.root);
  const inputs = [...variables.values()].filter(({ role }) => role === "input");
  const missing = inputs.map(({ name }) => name).filter((name) => !fields.has(name));
  // One file may serve several programs, so another key matters only as the likely spelling of a missing one.
  for (const [name, { key }] of fields)
    if (missing.length > 0 && !variables.has(name))
      json.reject(`the program has no input named ${name}`, key, suggestName(name, missing));
  for (const name of missing)
    json.reject(
      `${file.name} has no data for the input ${name}`,
      undefined,
      `MrXL's data has the form {"${name}": [1, 2]}`,
    );
  const values = new Map<string, MrxlNumber[]>();
  for (const { name, size } of inputs) {
    const given = fields.get(name)?.value;
    if (!given) continue;
    const nodes = given.type === "array" ? (given.children ?? []) : size === undefined ? [given] : undefined;
    if (nodes?.length !== (size ?? 1)) {
      const wanted = size === undefined ? "one number" : `a list of ${countOf(size, "number")}`;
      json.reject(`${name} must be ${wanted}${nodes ? `, but has ${nodes.length}` : ""}`, given);
      continue;
    }
    const numbers = nodes.map((node) => (node.type === "number" ? (plainValue(json, node) as MrxlNumber) : Number.NaN));
    const bad =
      nodes[
        numbers.findIndex((value) =>
          needsWords ? !isWord(value) : typeof value === "number" && !Number.isFinite(value),
        )
      ];
    const kind = needsWords ? `whole numbers from 0 to ${2 ** WORD_WIDTH - 1}` : "numbers";
    if (bad) json.reject(`${name} must hold ${kind}`, bad);
    values.set(name, numbers);
  }
  json.throwIfRejected();
  return values;
}

/** A Calyx data file, with the inputs cut into their banks and the outputs at zero. */
export function convertData(program: MrxlProgram, file: SourceFile): string {
  const inputs = readInputs(program, file, true);
  const format = { is_signed: false, numeric_type: "bitnum", width: WORD_WIDTH };
  const entries = [...program.variables.values()].flatMap(({ name, role, size = 1, memories }) => {
    const words = inputs.get(name)?.map(Number) ?? new Array<number>(size).fill(0);
    const each = size / memories.length;
    const bank = (index: number): object => ({ data: words.slice(index * each, (index + 1) * each), format });
    return role === "internal" ? [] : memories.map((memory, index) => [memory, bank(index)] as const);
  });
  return `${JSON.stringify(Object.fromEntries(sortedByName(entries)), null, 4)}\n`;
}
