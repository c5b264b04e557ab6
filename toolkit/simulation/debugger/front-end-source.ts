/** A program as its front end's author sees it, through the tables of `sourceinfo`. */
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { type Attributes, NO_ATTRIBUTES } from "../../../compiler/ir/attributes.js";
import { memoized } from "../../../compiler/ir/collections.js";
import { entryOf, type Program } from "../../../compiler/ir/program.js";
import {
  parseSourceInfo,
  positionIds,
  type SourceInfo,
  type SourceLine,
  sourceLinesOf,
  type VariableTable,
} from "../../../compiler/ir/source-info.js";
import { readSource } from "../../host/files/read-source.js";
import type { Place } from "./places.js";

/** Where a variable, or one part of it, is kept. */
export interface VariableHome {
  /** A cell or a word, as the debugger names it. */
  readonly name: string;
  /** The format code that its type asks for. */
  readonly code?: string;
}

/** An enable with no position of its own has that of its group. */
function attributesAt({ node, group }: Place): Attributes {
  return node && positionIds(node.attributes).length > 0 ? node.attributes : (group?.attributes ?? NO_ATTRIBUTES);
}

export class FrontEndSource {
  private readonly info: SourceInfo;
  private readonly folders: readonly string[];
  private readonly texts = new Map<string, string[]>();

  /** Throws a CompileError if the tables are faulty. */
  constructor(program: Program, cwd: string) {
    this.info = parseSourceInfo(program.sourceInfo);
    this.folders = [cwd, dirname(resolve(cwd, entryOf(program).span?.file.name ?? "."))];
  }

  linesAt(place: Place): SourceLine[] {
    return sourceLinesOf(this.info, attributesAt(place));
  }

  /** A path in the tables starts from the current folder, or else from that of the program. */
  locate(path: string): string | undefined {
    return this.folders
      .map((folder) => resolve(folder, path))
      .find((each) => existsSync(each) && statSync(each).isFile());
  }

  /** Empty if the file or the line is not there. */
  textOf({ path, line }: SourceLine): string {
    const lines = memoized(this.texts, path, () => {
      const found = this.locate(path);
      return found ? readSource(found, path).text.split(/\r?\n/) : [];
    });
    return (lines[line - 1] ?? "").replace(/\p{Cc}/gu, " ").trim();
  }

  /** The rows `ID: TEXT` of a table. A text in braces may go on over several lines. */
  private table(name: VariableTable): Map<number, string> {
    const text = this.info.variableTables?.get(name)?.join("\n") ?? "";
    return new Map(Array.from(text.matchAll(/(\d+)\s*:\s*(\{[^}]*\}|.*)/g), ([, id, row]) => [Number(id), row.trim()]));
  }

  /** The variables that are in scope at any of these places, each with its type and the numbers of its locations. */
  private variablesAt(places: readonly Place[]): Map<string, { type?: string; locations: number[] }> {
    const [setAt, sets] = [this.table("POSITION_STATE_MAP"), this.table("VARIABLE_ASSIGNMENTS")];
    const rows = places
      .flatMap((place) => positionIds(attributesAt(place)))
      .map((id) => sets.get(Number(setAt.get(id))) ?? "");
    const entries = rows
      .join("\n")
      .matchAll(/([^\s{},:]+)\s*:\s*(?:ty\s+(\w+)\s*,?\s*)?(?:packed|split)?\s*(\d[\d ,]*)/g);
    return new Map(
      Array.from(entries, ([, name, type, numbers]) => [
        name,
        { type, locations: (numbers.match(/\d+/g) ?? []).map(Number) },
      ]),
    );
  }

  variableNames(places: readonly Place[]): string[] {
    return [...this.variablesAt(places).keys()];
  }

  homesOf(name: string, places: readonly Place[]): VariableHome[] {
    const variables = this.variablesAt(places);
    const help = this.info.variableTables
      ? suggestName(name, variables.keys())
      : "this program's sourceinfo describes none";
    const { type = "", locations } =
      variables.get(name) ?? fail(`there is no variable named ${name} here`, undefined, { help });
    const definition = /^\d+$/.test(type) ? this.table("TYPES").get(Number(type)) : type;
    const parts = definition?.match(/\b(?:[uib]\d+|bool)\b/g) ?? [];
    const cells = this.table("MEMORY_LOCATIONS");
    return locations.map((location, index) => {
      const home =
        cells.get(location) ?? fail(`sourceinfo puts ${name} at ${location}, which is not under MEMORY_LOCATIONS`);
      // Several fields in one word have no one format.
      const part = parts.length === 1 ? parts[0] : parts.length === locations.length ? parts[index] : "";
      return {
        name: home.replace(/\s/g, ""),
        code: /^i/.test(part) ? "\\s" : /^(u|bool)/.test(part) ? "\\u" : undefined,
      };
    });
  }
}
