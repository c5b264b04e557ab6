/** Verilog to a SystemC module, as one C++ header that holds all that Verilator writes. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shellLine } from "../../../host/command/shell-words.js";
import type { Artifact, Step } from "../operation.js";
import { inWorkFolder } from "../work-folder.js";
import { runProgram } from "./run-program.js";
import { topModuleName } from "./top-module.js";

const MODEL = "systemc-model";
const DESIGN = `${MODEL}/design.sv`;

const className = (top: string): string => `V${top.replace(/\W/g, "_")}`;

function verilateCommand(top: string): string[] {
  return [
    ...["verilator", "--sc", "--Mdir", MODEL, "--prefix", className(top), "--top-module", top],
    ...["-Wno-fatal", "-Wno-lint", "-Wno-style", "--assert", "--x-assign", "0", "--x-initial", "0", DESIGN],
  ];
}

/** Each source file in turn, with each of the model's own headers written out where it is first included. */
function amalgamate(folder: string): string {
  const files = readdirSync(folder).sort();
  const seen = new Set<string>();
  const expand = (file: string): string => {
    if (seen.has(file)) return "";
    seen.add(file);
    const text = readFileSync(join(folder, file), "utf8");
    return text.replace(/^#include "(.+)"$/gm, (line, name) => (files.includes(name) ? expand(name) : line));
  };
  return files.flatMap((file) => (file.endsWith(".cpp") ? expand(file) : [])).join("\n");
}

export function run(input: Artifact, step: Step): Promise<string> {
  const top = topModuleName(input);
  return inWorkFolder(step, async (folder) => {
    rmSync(join(folder, MODEL), { recursive: true, force: true });
    mkdirSync(join(folder, MODEL));
    writeFileSync(join(folder, DESIGN), input.text);
    await runProgram(verilateCommand(top), step, { cwd: folder });
    const heading = `// The SystemC module ${className(top)}. Include this in one source file, and link with Verilator's library.`;
    return `${heading}\n#pragma once\n${amalgamate(join(folder, MODEL))}`;
  });
}

export const commands = (): string[] => [shellLine(verilateCommand("main"))];
