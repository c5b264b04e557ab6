/** The README and docs/ do what they say. docs/testing.md has the conventions. */
import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { readConfig } from "../toolkit/commands/runt/pick/config.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { scratchFolder } from "./support/scratch-folder.js";

const root = packageRoot();
const read = (path) => readFileSync(join(root, path), "utf8");
const manifest = JSON.parse(read("package.json"));
const PAGES = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const BLOCK = /^(<!-- not run: .+ -->\n)?```(\w*)\n(.*(?:\n.*)*?)\n```$/gm;
/** These install, take minutes, or would start this test again. */
const NPM_COMMAND = /^(\w+=\S+ )*np[mx] /;
const END_OF_STEP = "--- status ";

const blocksOf = (page) =>
  Array.from(read(page).matchAll(BLOCK), ([, mark, language, text]) => ({ mark, language, text }));
const proseOf = (page) => read(page).replace(BLOCK, "");

/** Each has a `command`, and perhaps the `output` that it shows or the `script` that it runs. */
function stepsOf(page) {
  const steps = blocksOf(page).flatMap(({ mark, language, text }, index) => {
    if (mark) return [];
    if (language === "sh") return text.split("\n").map((command) => ({ command }));
    if (language === "js" || language === "ts")
      return [{ command: `node "$DOCS_ROOT/${index}.mjs"`, script: { name: `${index}.mjs`, text } }];
    if (language !== "console") return [];
    return text
      .split(/^\$ /m)
      .slice(1)
      .map((step) => {
        const [command, ...output] = step.trimEnd().split("\n");
        return { command, output };
      });
  });
  return steps.filter(({ command }) => command !== "" && !NPM_COMMAND.test(command));
}

/** What a reader has after `npm start`, in a folder that the commands are free to change. */
function copyCheckout(folder, steps) {
  for (const path of ["docs", "runt.toml"]) cpSync(join(root, path), join(folder, path), { recursive: true });
  // The suites are slow to copy, and only runt writes to them.
  if (steps.some(({ command }) => /\brunt /.test(command)))
    cpSync(join(root, "suites"), join(folder, "suites"), { recursive: true });
  else symlinkSync(join(root, "suites"), join(folder, "suites"));
  const links = Object.entries(manifest.bin).map(([name, file]) => [`.cache/bin/${name}`, file]);
  for (const [link, target] of [...links, [`node_modules/${manifest.name}`, "."]]) {
    mkdirSync(dirname(join(folder, link)), { recursive: true });
    symlinkSync(join(root, target), join(folder, link));
  }
}

function patternOf(lines) {
  const literal = (line) => `${line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}\n`;
  return new RegExp(`^${lines.map((line) => (line === "..." ? "(.*\n)*" : literal(line))).join("")}$`);
}

function anchorsOf(page) {
  const headings = Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) => heading);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test.concurrent.for(PAGES.filter((page) => stepsOf(page).length > 0))(
  "%s runs as shown",
  async (page, { expect, onTestFinished, signal }) => {
    const steps = stepsOf(page);
    // Not scratchFolder, which cannot tell concurrent tests apart.
    const cwd = mkdtempSync(join(tmpdir(), "calyx-docs-"));
    onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
    copyCheckout(cwd, steps);
    for (const { script } of steps) if (script) writeFileSync(join(cwd, script.name), script.text);
    const PATH = [join(cwd, ".cache", "bin"), process.env.PATH].join(delimiter);
    const env = { PATH, NO_COLOR: "1", XDG_CACHE_HOME: join(cwd, ".cache"), DOCS_ROOT: cwd };
    const lines = steps.map(({ command }) => `${command}\necho "${END_OF_STEP}$?"`);
    const { stdout } = await promisify(execFile)("sh", ["-c", ["exec 2>&1 </dev/null", ...lines].join("\n")], {
      cwd,
      env,
      signal,
    });
    const parts = stdout.split(new RegExp(`${END_OF_STEP}(\\d+)\n`));
    for (const [index, { command, output }] of steps.entries()) {
      const [printed, status] = parts.slice(2 * index);
      if (output) expect(printed, command).toMatch(patternOf(output));
      else expect(status, `${command}\n${printed}`).toBe("0");
    }
  },
);

describe.each(PAGES)("%s", (page) => {
  test("its links and npm scripts exist", () => {
    const links = Array.from(proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => link);
    const broken = links.filter((link) => {
      const [file, anchor] = link.split("#");
      const target = file === "" ? page : join(dirname(page), file);
      return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    });
    expect(broken).toEqual([]);
    for (const [, script] of read(page).matchAll(/npm run ([\w-]+)/g))
      expect(manifest.scripts).toHaveProperty([script]);
  });
});

test("the README links to every page", () => {
  for (const page of PAGES.slice(1)) expect(read("README.md")).toContain(`](${page})`);
});

test("the data file and the runt.toml on show are real ones", () => {
  const shown = (page, wanted) => `${blocksOf(page).find(({ language }) => language === wanted).text}\n`;
  expect(shown("docs/data-format.md", "json")).toBe(read("docs/examples/data.json"));
  const folder = scratchFolder({ "runt.toml": shown("docs/runt.md", "toml") });
  expect(readConfig(folder, ".", expect.unreachable)).toHaveLength(1);
});

/** The code spans in each cell of the rows under a heading. */
function tableUnder(page, heading) {
  const section = proseOf(page).split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  const rows = section.split("\n").filter((line) => line.startsWith("| `"));
  return rows.map((row) =>
    row
      .split("|")
      .slice(1)
      .map((cell) => Array.from(cell.matchAll(/`([^`]+)`/g), ([, name]) => name)),
  );
}

test("architecture.md lists every source folder, and no other", () => {
  const listed = tableUnder("docs/architecture.md", "Layout").flatMap(([paths]) => paths);
  const folders = ["compiler", "toolkit"].flatMap((parent) =>
    readdirSync(join(root, parent), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => `${parent}/${name}/`),
  );
  expect(listed).toEqual(expect.arrayContaining(folders));
  expect(listed.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});
