/** Something that watches a run for behaviour that Calyx leaves undefined. */
export interface Check {
  /** Looks at one settled cycle, and throws a SimulationError at a fault. */
  check(): void;
}
