/** The Verilog files that a program's primitives name. */
import type { Host } from "../../host.js";
import { memoized } from "../../ir/collections.js";
import type { Program } from "../../ir/program.js";

const MODULE = /^\s*module\s+(\w+)/gm;

function modulesIn(texts: readonly string[]): string[] {
  return texts.flatMap((text) => Array.from(text.matchAll(MODULE), ([, name]) => name));
}

/**
 * Their texts. A library file comes whole, with modules that the program never declared. Where the program has a module
 * of its own by such a name, the library's takes another, and so do its instances inside the library.
 */
export function externFiles(program: Program, host: Host): string[] {
  const files = new Map<string, { text: string; isLibrary: boolean }>();
  const own = new Set(program.components.keys());
  for (const { name, verilog, entry, span } of program.primitives.values()) {
    if (verilog.kind === "inline") {
      own.add(name);
      continue;
    }
    const { path } = verilog;
    const file = memoized(files, path, () => ({ text: host.read(path, path, span).text, isLibrary: false }));
    file.isLibrary ||= entry?.operation !== undefined;
  }
  const textsOf = (isLibrary: boolean): string[] =>
    [...files.values()].filter((file) => file.isLibrary === isLibrary).map(({ text }) => text);
  for (const name of modulesIn(textsOf(false))) own.add(name);
  const renames = new Map<string, string>();
  for (const name of modulesIn(textsOf(true)).filter((each) => own.has(each))) {
    let fresh = `library_${name}`;
    while (own.has(fresh)) fresh += "_";
    renames.set(name, fresh);
  }
  const renamed = (text: string): string => text.replace(/[`$.]?\w+/g, (word) => renames.get(word) ?? word);
  return [...files.values()].map(({ text, isLibrary }) => (isLibrary && renames.size > 0 ? renamed(text) : text));
}
