/** No pass or option is registered without a golden test. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN } from "../toolkit/host/index.js";
import { calyxFiles } from "./support/programs.js";

const firstLine = (path) => readFileSync(join(packageRoot(), path), "utf8").split("\n")[0];
const goldenOf = (path) => path.replace(/\.futil$/, ".expect");
const programs = calyxFiles("suites/passes");

test.each([...BUILT_IN.passes.values()])("$name has golden tests that run it and set each option", (pass) => {
  const { name, options } = pass;
  const folder = `suites/passes/${name}/`;
  const own = programs.filter((path) => path.startsWith(folder));
  const save = `run "npm start -- -i ${folder} --save", and read the .expect file that it writes`;
  const words = own.flatMap((path) => firstLine(path).split(/[\s=]/));
  const needs = [
    { word: name, file: "basic", flags: `-p ${name}` },
    ...Object.keys(options).map((option) => ({
      word: `${name}:${option}`,
      file: option,
      flags: `-p ${name} -x ${name}:${option}${typeof options[option].fallback === "boolean" ? "" : "=VALUE"}`,
    })),
  ];
  const advice = [
    ...needs
      .filter(({ word }) => !words.includes(word))
      .map(
        ({ word, file, flags }) =>
          `${word} has no golden test. Create ${folder}${file}.futil, a small program whose first line is "// ${flags}". Then ${save}.`,
      ),
    ...own
      .filter((path) => !existsSync(join(packageRoot(), goldenOf(path))))
      .map((path) => `${goldenOf(path)} is missing. To make it, ${save}.`),
  ];
  if (advice.length > 0) expect.fail(advice.join("\n"));
});
