import type { Outline } from "../../simulation/simulators/verilog-text/outline.js";
import type { TimeScale } from "../time-scale.js";
import type { Declaration, DesignScope } from "./hierarchy.js";
import type { CalyxTop } from "./top-component.js";

export type Access = "read" | "watch" | "write" | "force";

/** The design with a harness, ready to run. */
export interface Executable {
  /** Writes its files to `folder`, and gives the command that runs it. */
  install(folder: string): string[];
  readonly bytes: number;
  /** Why the simulator cannot do this, if it cannot. */
  obstacle(declaration: Declaration, access: Access): string | undefined;
  /** The listing does not have this array's dimensions, and the harness must be asked. */
  isListedFlat(declaration: Declaration): boolean;
  /** Set if the harness leaves out some signals, so that a large design starts sooner. */
  readonly partial?: {
    serves(declaration: Declaration, access: Access): boolean;
    /** Builds one that serves `declaration` too, or with none given everything. `folder` is an empty one to work in. */
    widen(folder: string, declaration?: Declaration): Executable;
  };
}

/** What a simulator makes of the sources. */
export interface Build {
  readonly executable: Executable;
  readonly top: DesignScope;
  readonly scale: TimeScale;
  readonly warnings: string;
}

export interface BuiltDesign extends Build {
  /** Where relative paths start. */
  readonly cwd: string;
  readonly outline: Outline;
  readonly calyx?: CalyxTop;
}
