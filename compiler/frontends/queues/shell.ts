import type { Builder, Component, Register, Value } from "../../builder/interface.js";
import { bitsFor } from "../../ir/atoms.js";

export const VALUE_WIDTH = 32;

/** What every queue starts from. `cmd` is 1 for a push and 0 for a pop. */
export interface QueueShell {
  readonly queue: Component;
  readonly ans: Register;
  readonly err: Register;
  /** How many values it holds. */
  readonly size: Register;
  /** Whether the command is a push when full, or a pop when empty. */
  readonly fails: Value;
}

export function queueShell(
  builder: Builder,
  capacity: number,
  options: { readonly isRanked?: true; readonly latency?: number },
): QueueShell {
  const inputs: Record<string, number> = { cmd: 1, value: VALUE_WIDTH, ...(options.isRanked && { rank: VALUE_WIDTH }) };
  const queue: Component = builder.component("queue", { inputs, latency: options.latency });
  const [ans, err] = [queue.register("ans", VALUE_WIDTH, { ref: true }), queue.register("err", 1, { ref: true })];
  const size = queue.register("size", bitsFor(capacity));
  return { queue, ans, err, size, fails: queue.ports.cmd.select(size.out.eq(capacity), size.out.eq(0)) };
}
