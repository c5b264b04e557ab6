/** The compiler on the front ends' programs, each of which must also give what its model says. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { printProgram } from "../../compiler/ir/print.js";
import { Random } from "../../toolkit/simulation/random-programs/random.js";
import { interpreter } from "../../toolkit/simulation/simulators/interpreter.js";
import { trueNttTrial } from "../support/frontends/ntt.js";
import { runTrial } from "../support/frontends/properties.js";
import { queueTrial } from "../support/frontends/queues.js";
import { systolicTrial } from "../support/frontends/systolic.js";
import type { Trial } from "../support/frontends/trial.js";
import { type Benchmark, commandPath, execute, fastest, ratio } from "./measure.js";

const square = (size: number) => (random: Random) =>
  systolicTrial(random, { top_length: size, left_length: size, top_depth: size, post_op: "relu", static: true });

const queue = (policy: string) => (random: Random) =>
  queueTrial(random, { policy, commands: 20_000, keepgoing: true, capacity: 16 });

const PROGRAMS: Readonly<Record<string, (random: Random) => Trial>> = {
  "systolic 8": square(8),
  "systolic 32": square(32),
  "ntt 64": (random) => trueNttTrial(random, 64),
  "ntt 256": (random) => trueNttTrial(random, 256),
  complex_tree: queue("complex_tree"),
  stable_binheap: queue("stable_binheap"),
};

/** A large program, a small one of its kind, and how many times larger the first is. */
const GROWTH = [
  ["systolic 32", "systolic 8", 16],
  ["ntt 256", "ntt 64", 16 / 3],
] as const;

export const generatedBenchmark: Benchmark = {
  name: "generated",
  async *run(folder) {
    const starting = await fastest(10, () => execute([process.execPath, "-e", "0"], folder));
    const times: Record<string, number> = {};
    for (const [name, make] of Object.entries(PROGRAMS)) {
      const trial = make(new Random(1));
      const text = printProgram(trial.program, "file");
      writeFileSync(join(folder, "design.futil"), text);
      times[name] = await fastest(2, () =>
        execute([commandPath("calyx"), "design.futil", "-b", "verilog", "-o", "out.sv"], folder),
      );
      yield ratio(`${name}: ${text.split("\n").length - 1} lines to Verilog / node -e 0`, times[name], starting, {});
      yield {
        name: `${name}: right once compiled, in`,
        value: await runTrial(trial, "all", interpreter()),
        unit: "cycles",
      };
    }
    for (const [large, small, factor] of GROWTH)
      yield ratio(`time to Verilog: ${large} / ${small}`, times[large], times[small], {
        atMost: Math.ceil(1.5 * factor),
      });
  },
};
