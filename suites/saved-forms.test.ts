/** The ways in which editors save one text all give one result. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { calyx } from "../toolkit/commands/calyx/command.js";
import { cider } from "../toolkit/commands/cider/command.js";
import { runt } from "../toolkit/commands/runt/runt.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { capture } from "./support/capture.js";
import { scratchFolder } from "./support/scratch-folder.js";

const example = (name) => readFileSync(join(packageRoot(), "docs", "examples", name), "utf8");
const PROGRAM = `// Größe\n${example("scale.futil")}// café`;
const DATA = example("scale.json");
const CONFIG =
  '# Größe\nver = "0.4.1"\n[[tests]]\n  name = "a"\n  paths = ["*.futil"]\n  cmd = """\nwc -l \\\n  {}\necho end"""\n# café';

const FORMS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  tabs: (text) => text.replaceAll("  ", "\t"),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

async function results(save) {
  const files = { "scale.futil": PROGRAM, "scale.json": DATA, "runt.toml": CONFIG };
  const cwd = scratchFolder(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`my work/${name}`, save(text)])),
  );
  const options = { cwd, env: {} };
  const commands = await capture(runt, ["my work", "--dry-run"], options);
  return {
    verilog: await capture(calyx, ["my work/scale.futil", "-b", "verilog"], options),
    memories: JSON.parse((await capture(cider, ["my work/scale.futil", "-d", "my work/scale.json"], options)).stdout),
    commands: { ...commands, stdout: commands.stdout.replaceAll(cwd, "") },
  };
}

test.each(Object.keys(FORMS))("files saved with %s, in a folder with a space", async (form) => {
  const saved = await results(FORMS[form]);
  expect(saved).toEqual(await results((text) => text));
  expect(saved).toMatchObject({
    verilog: { status: 0, stderr: "" },
    memories: { samples: ["5", "0", "-2", "3"] },
    commands: { stdout: expect.stringContaining("wc -l scale.futil\n  echo end"), stderr: "" },
  });
});

describe("data as scripts write it", () => {
  test.each([
    ["1.25", "NaN", 'write "NaN", "Infinity" or "-Infinity", in double quotes'],
    ["1.25", "-Infinity", 'write "NaN", "Infinity" or "-Infinity", in double quotes'],
  ])("%s written as %s gets advice", async (clean, written, advice) => {
    const cwd = scratchFolder({ "a.json": DATA.replace(clean, written) });
    const result = await capture(cider, ["-d", "a.json"], { cwd, env: {}, stdin: PROGRAM });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(advice) });
  });

  test.each([
    ['"width": 8', '"width": "8"'],
    ["true", '"true"'],
  ])("%s written as %s means the same", async (clean, written) => {
    const run = (data) =>
      capture(cider, ["-d", "a.json"], { cwd: scratchFolder({ "a.json": data }), env: {}, stdin: PROGRAM });
    expect(DATA).toContain(clean);
    expect(await run(DATA.replace(clean, written))).toEqual({ ...(await run(DATA)), status: 0 });
  });
});

test.each([
  ['name = "a"', 'name = "é"', /runt.toml:4: .* name has bytes that are not valid UTF-8/, "latin1"],
  ["ver = ", "ver =\u00a0", /runt.toml:2:.*U\+00A0, which only looks like a space/, "utf8"],
])("runt.toml with %s written as %s is refused with the cause", async (clean, written, cause, encoding) => {
  const cwd = scratchFolder({ "runt.toml": Buffer.from(CONFIG.replace(clean, written), encoding) });
  expect(await capture(runt, [], { cwd, env: {} })).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
});
