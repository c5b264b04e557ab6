/** Makes the tables in docs/passes.md from the definitions. `npm run docs` saves them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ATTRIBUTE_TABLE } from "../compiler/ir/attribute-table.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN } from "../toolkit/host/index.js";

const PAGE = join(packageRoot(), "docs", "passes.md");
const { passes, aliases } = BUILT_IN;
const code = (text) => `\`${text}\``;
/** Help is plain text, where Markdown would take `<cell>` for a tag. */
const prose = (text) => text.replace(/(?<!\S)(@\w+|<\S+>)/g, code);

const inAll = [...new Set(aliases.get("all"))];
const onRequest = [...passes.keys()].filter((name) => !inAll.includes(name)).sort();
const passRow = (name) => [code(name), passes.get(name).role, prose(passes.get(name).summary)];

function defaultOf({ fallback }) {
  if (typeof fallback === "boolean") return fallback ? "on" : "off";
  if (fallback === undefined) return "no output";
  return [fallback].flat().join().replaceAll("Infinity", "-1");
}

/** An alias's passes, with each stretch that makes up one of the stages of `all` shortened to its name. */
function contentsOf(alias) {
  let text = aliases.get(alias).map(code).join(", ");
  const stages = ["validate", "pre-opt", "compile", "post-opt", "lower"];
  if (stages.includes(alias)) return text;
  for (const stage of stages) text = text.replace(contentsOf(stage), code(stage));
  return text;
}

const attributeRows = (wanted) =>
  [...ATTRIBUTE_TABLE]
    .filter(([, { isOurs = false }]) => isOurs === wanted)
    .map(([name, { on, value = "", trust, isDroppedByRewrites, meaning }]) => [
      code(name),
      on.join(", "),
      value,
      isDroppedByRewrites ? `${trust}, dropped` : trust,
      meaning,
    ]);

/** The first columns of each table, by the name in the comment above it. */
const TABLES = {
  "passes in all": inAll.map(passRow),
  "passes on request": onRequest.map(passRow),
  options: [...passes.keys()]
    .sort()
    .flatMap((pass) =>
      Object.entries(passes.get(pass).options).map(([name, spec]) => [
        code(`${pass}:${name}`),
        defaultOf(spec),
        prose(spec.help),
      ]),
    ),
  aliases: [...aliases.keys()].map((name) => [code(name), contentsOf(name)]),
  attributes: attributeRows(false),
  "our attributes": attributeRows(true),
};

const cellsOf = (line) => line.split(/(?<!\\)\|/).slice(1, -1);

/** The columns after the generated ones are written by hand, and stay with their row's name. */
function remade(table, rows) {
  const [header, rule, ...lines] = table.trimEnd().split("\n");
  const old = new Map(lines.map(cellsOf).map((cells) => [cells[0].trim(), cells]));
  const lineOf = (row) =>
    cellsOf(header)
      .map((_, column) => row[column]?.replaceAll("|", "\\|") ?? old.get(row[0])?.[column]?.trim())
      .map((cell) => (cell ? ` ${cell} |` : " |"))
      .join("");
  return `${[header, rule, ...rows.map((row) => `|${lineOf(row)}`)].join("\n")}\n`;
}

test("docs/passes.md is up to date; if not, run: npm run docs", async () => {
  let page = readFileSync(PAGE, "utf8");
  for (const [name, rows] of Object.entries(TABLES)) {
    const table = new RegExp(`(?<=<!-- npm run docs: ${name} -->\n)(\\|.*\n)+`);
    expect(table.test(page), `the page lacks the table of ${name}`).toBe(true);
    page = page.replace(table, (old) => remade(old, rows));
  }
  await expect(page).toMatchFileSnapshot(PAGE);
});
