import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { DISK } from "../../toolkit/host/compiling/on-disk.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { loadImports } from "../syntax/load.js";

test("library.ts says what primitives/ says (npm run docs writes it again)", async () => {
  const cwd = packageRoot();
  const files = readdirSync(join(cwd, "primitives"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".futil"))
    .map((name) => `primitives/${name}`);
  const { primitives, components } = loadImports(files, { host: DISK, cwd });
  // A library component's inner parts have names that start as the primitives' do.
  const offered = [...primitives.values(), ...[...components.values()].filter(({ name }) => !name.startsWith("std_"))];
  const rows = offered.map(({ name, parameters = [], ports, span }) => {
    const names = (side) =>
      [...ports.values()].flatMap((port) => (port.direction === side ? `"${port.name}"` : [])).join(" | ") || "never";
    const list = parameters.map((each) => `${each}: ${each === "VALUE" ? "number | bigint" : "number"}`).join(", ");
    return `  ${name}: importedType<[${list}], ${names("input")}, ${names("output")}>("${name}", "${relative(cwd, join(cwd, span.file.name))}"),`;
  });
  const text = [
    "// Generated from primitives/ by `npm run docs`. Do not edit.",
    'import { importedType } from "./cell-type.js";',
    "",
    "/** The standard library. Give a primitive its parameters, as in Calyx, to get the type of a cell. */",
    "// biome-ignore format: one line for each definition",
    "export const library = {",
    ...rows.sort(),
    "} as const;",
    "",
  ];
  await expect(text.join("\n")).toMatchFileSnapshot("library.ts");
});
