/** What the driver's graph is made of. graph.ts holds the built-in states and operations. */
import type { SourceFile } from "../../../compiler/diagnostics/diagnostic.js";
import type { Program } from "../../../compiler/ir/program.js";
import type { Io } from "../../host/command/io.js";
import type { MemoryShapes } from "../../simulation/data-format/memories.js";

/** A kind of file. */
export interface State {
  readonly name: string;
  readonly summary: string;
  /** With the dot. Where two states share one, it means the earlier. */
  readonly extensions?: readonly string[];
}

/** A way from any of the states `from` to any of the states `to`. */
export interface Operation {
  readonly name: string;
  readonly summary: string;
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** The keys that it reads, each with its meaning. */
  readonly keys?: Readonly<Record<string, string>>;
  /** The programs that must be on PATH. They are looked for before the first step runs. */
  readonly tools?: readonly string[];
  /** The operation to go through if a tool is missing, and the user did not ask for this one. */
  readonly standIn?: string;
  /** It runs the design with no caller, so the compiler makes the entry point's `ref` cells its own. */
  readonly simulates?: boolean;
  /** What it writes in its folder is part of the result, so `--dir` is never removed. */
  readonly leavesFiles?: boolean;
  /** What to tell a user who asks to go through it where no route can. */
  readonly advice?: string;
  /** An `import()` of its code, so that a run loads only the operations on its route. */
  load(): Promise<Implementation>;
}

export interface Implementation {
  /** Refuses bad settings before any step of the route runs. */
  check?(step: Step): void;
  /** The shell lines that `-m cmds` shows. One that starts with `| ` continues the line before. */
  commands?(step: Step): readonly string[];
  run(input: Artifact, step: Step): Promise<Product>;
}

/** What one step hands to the next. */
export interface Artifact extends SourceFile {
  /** The user's file, while the text is still that file's. */
  readonly path?: string;
  /** The program that the text was made from, which saves parsing it again and keeps its places in the source. */
  readonly program?: Program;
  /** A data file that an earlier step made, to be used in place of `sim.data`. */
  readonly data?: SourceFile;
  /** The design's external memories, once a wrapper has hidden them. */
  readonly shapes?: MemoryShapes;
}

/**
 * What a step gives: text, bytes, or the parts of an artifact. A program alone is printed only if its text is asked for.
 * Undefined says that the step has done its own output.
 */
export type Product = string | Uint8Array | Partial<Pick<Artifact, "text" | "program" | "data" | "shapes">> | undefined;

/** The command line, as parsed. */
export interface Request {
  readonly input?: string;
  readonly output?: string;
  readonly from?: string;
  readonly to?: string;
  readonly through?: readonly string[];
  readonly plugin?: readonly string[];
  readonly set?: readonly string[];
  readonly mode: "run" | "plan" | "cmds" | "dot";
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly keep?: boolean;
  readonly dir?: string;
}

/** One operation on a route, between the two states that it joins there. */
export interface Edge {
  readonly operation: Operation;
  readonly from: string;
  readonly to: string;
}

export interface Route {
  readonly edges: readonly Edge[];
  /** It goes through a stand-in, which must give the result that the missing operation would. */
  readonly isStandIn: boolean;
  /** The states that `--through` names, but that it has no use for. */
  readonly bypassed: readonly string[];
}

export type Settings = ReadonlyMap<string, string>;

/** One run of the driver. */
export interface Job {
  readonly request: Request;
  /** From the command line, and then from fud2.toml. */
  readonly settings: Settings;
  readonly route: Route;
}

/** All that an operation knows of the run that it is part of. */
export interface Step extends Job, Edge {
  /** The edges after this one. */
  readonly later: readonly Edge[];
  readonly io: Io;
}
