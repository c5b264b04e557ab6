/** What the explorer asks of a compiler. It is all plain data, so that the answers can come from another thread. */
import type { DiffLine } from "../../../terminal/diff/diff-texts.js";

export interface EngineSettings {
  readonly file: string;
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly passes?: readonly string[];
  readonly disabled?: readonly string[];
  readonly insertions?: readonly string[];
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
  /** The summary of every pass that can be named. */
  readonly knownPasses: ReadonlyMap<string, string>;
  /** The passes that each alias stands for. */
  readonly aliases: ReadonlyMap<string, Path>;
  readonly components: readonly string[];
  /** The files that the program imports. */
  readonly files: readonly string[];
}

export interface Counts {
  readonly cells: number;
  readonly groups: number;
  readonly assignments: number;
}

/** The lines of a diff. */
export interface Change {
  readonly added: number;
  readonly removed: number;
}

export function isChanging({ added, removed }: Change): boolean {
  return added + removed > 0;
}

export interface ComponentName {
  readonly name: string;
  readonly isImported: boolean;
}

export function isInFocus({ name, isImported }: ComponentName, focus: Focus): boolean {
  return focus === ALL_COMPONENTS || (focus === OWN_COMPONENTS ? !isImported : name === focus);
}

export interface PlacedRemark {
  readonly kind: "applied" | "missed";
  readonly component?: string;
  readonly message: string;
  readonly place?: { readonly file: string; readonly line: number; readonly text: string };
}

/** The size of the whole design. It has no figures if the stage cannot be read. */
export interface Hardware {
  readonly cells?: number;
  /** The bits of the registers that the source declares, and of those that passes have added. */
  readonly registerBits?: number;
  readonly stateBits?: number;
}

/** One statement of a control program. */
export interface Statement {
  readonly depth: number;
  readonly text: string;
  /** In a static parent, the cycles from the parent's start to its own. */
  readonly start: number;
  readonly latency?: number;
  /** The cycles that a dynamic statement would take if it were made static. */
  readonly estimate?: number;
  /** How often a `repeat` runs its body. */
  readonly count?: number;
  readonly isLeaf?: boolean;
  readonly isBranch?: boolean;
}

export interface Schedule {
  readonly component: string;
  readonly statements: readonly Statement[];
}

/** What the last pass of a path does to the components in focus. */
export interface Summary extends Change {
  /** Its message, if it fails. */
  readonly failure?: string;
  readonly milliseconds: number;
  readonly remarks: number;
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

/** Where the results first go wrong. */
export interface WrongWriteReport {
  /** The write, and the changed lines that feed it. */
  readonly text: string;
  /** When it happens in the later stage. */
  readonly cycle: number;
}

/** Failures other than a pass's own reject with an ExplorerError. */
export interface Engine {
  open(): Promise<Overview>;
  components(path: Path): Promise<readonly ComponentName[]>;
  /** How each component that either stage has differs between them. */
  changes(from: Path, to: Path): Promise<readonly (ComponentName & Change)[]>;
  summary(path: Path, focus: Focus): Promise<Summary>;
  diff(path: Path, focus: Focus): Promise<readonly DiffLine[]>;
  /** The diff from a stage to another engine's text, and its size. */
  diffWith(path: Path, focus: Focus, other: string): Promise<readonly DiffLine[]>;
  distance(path: Path, focus: Focus, other: string): Promise<Change>;
  /** What the last pass says of the components in focus. What it held back from comes first, since the diff shows the rest. */
  remarks(path: Path, focus: Focus): Promise<readonly PlacedRemark[]>;
  hardware(path: Path): Promise<Hardware>;
  schedules(path: Path, focus: Focus): Promise<readonly Schedule[]>;
  /** Whether the last pass adds or removes a line that matches. */
  touches(path: Path, focus: Focus, pattern: string): Promise<boolean>;
  text(path: Path, focus: Focus): Promise<string>;
  verilog(path: Path, focus: Focus): Promise<string>;
  /** How many passes of the path it takes to write a line of its last stage; 0 for a line of the source. */
  blame(path: Path, focus: Focus, line: number): Promise<number>;
  outcome(path: Path): Promise<Outcome>;
  /** For the pass from which on the results of a path differ, if they do and the write can be found. */
  wrongWrite(path: Path): Promise<WrongWriteReport | undefined>;
  /** Writes the last pass's input and output as a golden test, and returns the files' names. */
  saveTest(path: Path, file: string): Promise<readonly string[]>;
  close(): Promise<void>;
}

/** Its message is ready to show. */
export class ExplorerError extends Error {}
