import { deepStrictEqual } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../toolkit/host/compiling/on-disk.js";
import { externalMemories } from "../../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../../toolkit/simulation/data-format/read-data.js";
import { icarus } from "../../toolkit/simulation/simulators/icarus.js";
import { interpreter } from "../../toolkit/simulation/simulators/interpreter.js";
import { type Benchmark, commandPath, execute, fastest, QUIET_ENV, ratio } from "./measure.js";
import { queueDesign } from "./queue-design.js";

const REQUESTS = 8_000;

export const interpreterBenchmark: Benchmark = {
  name: "interpreter",
  async *run(folder) {
    const design = queueDesign(REQUESTS);
    writeFileSync(join(folder, "queue.futil"), design.program);
    writeFileSync(join(folder, "queue.json"), design.data);
    const through = (simulator: string, ...flags: string[]): void => {
      const command = [
        commandPath("fud2"),
        "queue.futil",
        "--to",
        "dat",
        "--through",
        simulator,
        "-s",
        "sim.data=queue.json",
        ...flags,
      ];
      const result = JSON.parse(execute(command, folder));
      deepStrictEqual((result.memories ?? result).replies.map(BigInt), design.expected);
    };
    const program = compile({ name: "queue.futil", text: design.program }, [], { cwd: folder });
    const options = {
      env: QUIET_ENV,
      data: readData({ name: "queue.json", text: design.data }, externalMemories(program)),
    };
    // Only the first run counts, since a user's run has to generate and warm up its code too.
    const simulation = await fastest(1, () => interpreter().run({ program }, options));
    const command = await fastest(3, () => through("cider"));
    const profile = [
      commandPath("fud2"),
      "queue.futil",
      "-o",
      "queue.svg",
      "-s",
      "sim.data=queue.json",
      "--dir",
      "profile",
    ];
    yield ratio("fud2: through profiler / through cider", await fastest(3, () => execute(profile, folder)), command, {
      atMost: 3,
    });
    // The interpreter runs the source, which takes about as many cycles as no-opt hardware, and several times those of all.
    for (const alias of ["no-opt", "all"]) {
      const flags = ["-s", `calyx.args=-p ${alias}`];
      const target = (atLeast: number): { atLeast?: number } => (alias === "no-opt" ? { atLeast } : {});
      through("icarus", ...flags, "--dir", alias, "--keep");
      const vvp = await fastest(2, () => execute(icarus.commands(options).at(-1) ?? [], join(folder, alias)));
      yield ratio(`simulation: vvp on -p ${alias} / interpreter`, vvp, simulation, target(10));
      yield ratio(
        `fud2: through icarus on -p ${alias} / through cider`,
        await fastest(2, () => through("icarus", ...flags)),
        command,
        target(3),
      );
    }
  },
};
