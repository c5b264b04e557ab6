import type { Environment } from "../../host/command/io.js";

export type SimulatorName = "icarus" | "verilator" | "cider";

export interface SideSettings {
  readonly flags: string;
  readonly through: SimulatorName;
  /** Another compiler, in place of the built-in one. */
  readonly executable?: string;
}

/** What is to be compared, whatever the program. It is plain data, so that it can go to a worker. */
export interface Settings {
  readonly cwd: string;
  readonly env: Environment;
  readonly left: SideSettings;
  readonly right: SideSettings;
  readonly plugins: readonly string[];
  readonly libraries: readonly string[];
  /** Whether different cycle counts are a failure. */
  readonly countsCycles: boolean;
  /** By default it follows from the cycles that the source takes. */
  readonly cycleLimit?: number;
  /** How long a pass, another compiler or a test command may run. */
  readonly timeoutSeconds: number;
}
