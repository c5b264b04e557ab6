import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { KEYWORDS } from "../../compiler/syntax/lexer.js";
import { packageRoot } from "../host/files/package-root.js";

const folder = join(packageRoot(), "toolkit", "editors");
const read = (name) => readFileSync(join(folder, name), "utf8");

test("the TextMate grammar has the lexer's keywords, and no others", () => {
  const { keywords, definitions, primitive } = JSON.parse(read("calyx.tmLanguage.json")).repository;
  const patterns = [primitive.begin, ...[...keywords.patterns, ...definitions.patterns].map(({ match }) => match)];
  const words = patterns.flatMap((pattern) => /\(([a-z|]+)\)/.exec(pattern)?.[1].split("|") ?? []);
  expect(words.sort()).toEqual(KEYWORDS.toSorted());
});

test("so has the Vim syntax file", () => {
  const rules = read("vim/syntax/futil.vim").matchAll(/^syntax (?:keyword \w+ (.*)|match \w+ "\\<([a-z]+))/gm);
  expect([...rules].flatMap(([, list, word]) => (list ?? word).split(" ")).sort()).toEqual(KEYWORDS.toSorted());
});

test("the TextMate grammar gives the scopes that scopes.futil marks", () => {
  const runner = join(packageRoot(), "node_modules", ".bin", "vscode-tmgrammar-test");
  const output = execFileSync(process.execPath, [runner, "-g", "calyx.tmLanguage.json", "scopes.futil"], {
    cwd: folder,
  });
  expect(String(output)).toMatch(/scopes.futil.* run successfuly|scopes.futil.* run successfully/);
});
