/** What the explorer asks of a compiler. It is all plain data, so that the answers can come from another thread. */
import type { DiffLine } from "../../../terminal/diff/diff-texts.js";

export interface EngineSettings {
  readonly file: string;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly passes?: readonly string[];
  readonly disabled?: readonly string[];
  readonly options?: readonly string[];
  readonly libraries?: readonly string[];
  readonly plugins?: readonly string[];
  /** Another compiler's path. */
  readonly executable?: string;
  readonly data?: string;
  readonly cycleLimit: number;
}

/** A stage of the program, named by the passes that lead to it. */
export type Path = readonly string[];

/** The components on show: one by name, or one of these two, which no component can be called. */
export type Focus = string;
export const OWN_COMPONENTS: Focus = "(this file)";
export const ALL_COMPONENTS: Focus = "(with the library)";

export interface Overview {
  /** The pipeline to step through. */
  readonly plan: readonly string[];
  readonly knownPasses: readonly string[];
  readonly components: readonly string[];
}

export interface Counts {
  readonly cells: number;
  readonly groups: number;
  readonly assignments: number;
}

/** What the last pass of a path does to the components in focus. */
export interface Summary {
  /** Its message, if it fails. */
  readonly failure?: string;
  readonly milliseconds: number;
  readonly added: number;
  readonly removed: number;
  readonly before: Counts;
  readonly after: Counts;
}

/** A run of one stage in the interpreter. */
export interface Outcome {
  readonly cycles?: number;
  /** How it departs from the source program's results, a line each; empty if it does not. */
  readonly differences: readonly string[];
  /** Why there is nothing to compare, if so. */
  readonly obstacle?: string;
  /** What `cider --check` finds in the source, ready to show. A pass that changes the results need not be wrong then. */
  readonly sourceFlaw?: string;
}

/** Failures other than a pass's own reject with an ExplorerError. */
export interface Engine {
  open(): Promise<Overview>;
  components(path: Path): Promise<readonly string[]>;
  summary(path: Path, focus: Focus): Promise<Summary>;
  diff(path: Path, focus: Focus): Promise<readonly DiffLine[]>;
  /** Whether the last pass adds or removes a line that matches. */
  touches(path: Path, focus: Focus, pattern: string): Promise<boolean>;
  text(path: Path, focus: Focus): Promise<string>;
  verilog(path: Path, focus: Focus): Promise<string>;
  /** How many passes of the path it takes to write a line of its last stage; 0 for a line of the source. */
  blame(path: Path, focus: Focus, line: number): Promise<number>;
  outcome(path: Path): Promise<Outcome>;
  /** Writes the last pass's input and output as a golden test, and returns the files' names. */
  saveTest(path: Path, file: string): Promise<readonly string[]>;
  close(): Promise<void>;
}

/** Its message is ready to show. */
export class ExplorerError extends Error {}
