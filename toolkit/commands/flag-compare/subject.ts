import type { SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../compiler/ir/program.js";
import type { RunOptions } from "../../host/compiling/on-disk.js";
import { compile } from "../../host/compiling/on-disk.js";
import type { Data } from "../../simulation/data-format/memories.js";
import { ownRefCells } from "../../simulation/simulators/own-ref-cells.js";

export interface Source {
  readonly file: SourceFile;
  /** Ready to simulate: the entry point's `ref` cells are its own. */
  readonly program: Program;
  /** Whether `program` is more than the file says, so that the file cannot stand for it. */
  readonly isAdapted: boolean;
  /** Where another compiler can read the file, if it is on disk. */
  readonly path?: string;
}

/** A program with its input. */
export interface Subject extends Source {
  readonly data: Data;
}

export function loadSource(file: SourceFile, options: RunOptions, path?: string): Source {
  const loaded = compile(file, [], options);
  const program = ownRefCells(loaded);
  return { file, program, isAdapted: program !== loaded, path };
}
