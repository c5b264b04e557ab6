/** The testbench's own tests run under the simulator that TEST_SIMULATOR names, and by default under Icarus. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { type Dut, type SimulateOptions, simulate } from "../../toolkit/testbench/index.js";

export const SIMULATOR = (process.env.TEST_SIMULATOR ?? "icarus") as NonNullable<SimulateOptions["simulator"]>;

/** Only Icarus has X and Z. */
export const HAS_FOUR_STATES = SIMULATOR === "icarus";

/** `simulate` under that simulator, with a cache that lasts as long as the tests of the calling file. */
export function simulation(): <Value>(
  options: SimulateOptions,
  test: (dut: Dut) => Value | PromiseLike<Value>,
) => Promise<Value> {
  const cache = mkdtempSync(join(tmpdir(), "calyx-test-"));
  afterAll(() => rmSync(cache, { recursive: true }));
  return (options, test) => simulate({ simulator: SIMULATOR, cache, onWarning: () => {}, ...options }, test);
}
