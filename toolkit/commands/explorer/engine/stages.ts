/** What the engine needs of a compiler to get from one stage to the next. */
import type { SourceFile } from "../../../../compiler/diagnostics/diagnostic.js";
import type { Remark } from "../../../../compiler/diagnostics/remark.js";
import type { Program } from "../../../../compiler/ir/program.js";
import type { Registry } from "../../../../compiler/plan.js";
import type { Path } from "./engine.js";
import type { ComponentTexts } from "./stage-text.js";

export interface Stage {
  readonly components: ComponentTexts;
  /** The time of the pass that made it. */
  readonly milliseconds: number;
  /** The time of all the passes that led to it. */
  readonly totalMilliseconds: number;
  /** What that pass said. */
  readonly remarks: readonly Remark[];
  program(): Program;
}

export interface Compiler {
  readonly registry: Registry;
  readonly source: Stage;
  /** Where `source` is another compiler's printing of the program, the program as it is written, if ours can read it. */
  readonly written?: Program;
  /** The files that the source imports, as far as they are known. */
  readonly files: readonly string[];
  /** Runs the last pass of `path` on `before`. */
  advance(before: Stage, path: Path): Promise<Stage>;
  verilog(stage: Stage, path: Path): Promise<string>;
  /** A stage as `-m file` prints it. */
  fileText(stage: Stage, path: Path): Promise<string>;
  /** What `calyx FILE -m file -p PASS` prints, for a test that is to be saved as `test.name`. */
  runTest(test: SourceFile, pass: string): Promise<string>;
}
