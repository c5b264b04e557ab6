/** What a page holds. Each stage is stored as its differences from the one before. */
import type { Change, ComponentName, Focus, PlacedRemark } from "../engine/engine.js";
import type { Figures } from "../figures.js";
import type { Patch } from "./patch.js";

export interface ComponentPatch {
  readonly name: string;
  readonly patch: Patch;
}

export interface StageData {
  /** Left out if they are those of the stage before. */
  readonly components?: readonly ComponentName[];
  readonly texts: readonly (ComponentPatch & Change)[];
  /** A schedule's lines are its statements, as JSON. */
  readonly schedules: readonly ComponentPatch[];
  /** Why there are no schedules, if so. */
  readonly scheduleProblem?: string;
  readonly remarks: readonly PlacedRemark[];
  readonly milliseconds: number;
  readonly figures: Figures;
  readonly results?: string;
  /** The `calyx` command that leads to it. */
  readonly command: string;
}

export interface TrackData {
  /** The source, and then the stage after each step; null for a step that this pipeline does not run. */
  readonly stages: readonly (StageData | null)[];
  readonly verilog: { readonly text: string } | { readonly problem: string };
}

export interface StepData {
  readonly label: string;
  readonly summary: string;
  /** With two pipelines, the one that runs it, unless both do. */
  readonly only?: number;
  /** The pipeline in which it has most to show. */
  readonly side: number;
  readonly failure?: string;
  readonly altersResults: boolean;
}

export interface PageData {
  readonly file: string;
  readonly version: string;
  readonly against?: string;
  readonly hasData: boolean;
  readonly focus: Focus;
  readonly opensAt: number;
  /** They end with the first that fails. */
  readonly steps: readonly StepData[];
  readonly tracks: readonly TrackData[];
}
