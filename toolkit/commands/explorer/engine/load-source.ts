import { resolve } from "node:path";
import type { Program } from "../../../../compiler/ir/program.js";
import type { Registry } from "../../../../compiler/plan.js";
import { compile, diskOf, noteExterns } from "../../../host/compiling/on-disk.js";
import { readSource } from "../../../host/files/read-source.js";
import type { EngineSettings } from "./engine.js";

/** Reads the program as it is written. `filesRead` gets each file on the way, even if the program does not load. */
export function loadSource(
  { file, cwd, libraries }: EngineSettings,
  filesRead: Set<string>,
  primitives?: Registry["primitives"],
): Program {
  filesRead.add(file);
  const host = diskOf({ filesRead });
  const source = compile(readSource(resolve(cwd, file), file), [], { cwd, libraries, primitives, host });
  noteExterns(source, { filesRead });
  return source;
}
