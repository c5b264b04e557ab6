import { deepStrictEqual } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { printProgram } from "../../compiler/ir/print.js";
import { compile } from "../../toolkit/host/compiling/on-disk.js";
import { externalMemories } from "../../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../../toolkit/simulation/data-format/read-data.js";
import { dataJson } from "../../toolkit/simulation/data-format/write-json.js";
import { interpret } from "../../toolkit/simulation/interpreter/interpret.js";
import { Random } from "../../toolkit/simulation/random-programs/random.js";
import { icarus } from "../../toolkit/simulation/simulators/icarus.js";
import { interpreter, interpretOptions } from "../../toolkit/simulation/simulators/interpreter.js";
import { queueTrial } from "../support/frontends/queues.js";
import { dataOf } from "../support/frontends/trial.js";
import { type Benchmark, commandPath, execute, type Figure, fastest, QUIET_ENV, ratio } from "./measure.js";
import { queueDesign } from "./queue-design.js";

const REQUESTS = 8_000;
const COMMANDS = 20_000;

/** Runs queue.futil on queue.json, both in `folder`, and returns the final memories. */
function simulate(folder: string, simulator: string, ...flags: string[]): Record<string, number[]> {
  const route = ["--to", "dat", "--through", simulator, "-s", "sim.data=queue.json"];
  const result = JSON.parse(execute([commandPath("fud2"), "queue.futil", ...route, ...flags], folder));
  return result.memories ?? result;
}

/** One of calyx-gen's queues. They are static, so the interpreter needs about as many cycles as the hardware. */
async function generatedQueue(folder: string, policy: string): Promise<Figure> {
  const trial = queueTrial(new Random(1), { policy, commands: COMMANDS, keepgoing: true, capacity: 16 });
  writeFileSync(join(folder, "queue.futil"), printProgram(trial.program, "project"));
  writeFileSync(join(folder, "queue.json"), dataJson(dataOf(trial)));
  const through = (simulator: string) => (): void =>
    deepStrictEqual(simulate(folder, simulator).ans_mem.map(BigInt), trial.outputs.ans_mem);
  const [slow, quick] = [await fastest(2, through("icarus")), await fastest(3, through("cider"))];
  return ratio(`fud2 on ${policy}: through icarus on -p all / through cider`, slow, quick, { atLeast: 4 });
}

export const interpreterBenchmark: Benchmark = {
  name: "interpreter",
  async *run(folder) {
    const design = queueDesign(REQUESTS);
    writeFileSync(join(folder, "queue.futil"), design.program);
    writeFileSync(join(folder, "queue.json"), design.data);
    const through = (simulator: string, ...flags: string[]): void =>
      deepStrictEqual(simulate(folder, simulator, ...flags).replies.map(BigInt), design.expected);
    const program = compile({ name: "queue.futil", text: design.program }, [], { cwd: folder });
    const options = {
      env: QUIET_ENV,
      data: readData({ name: "queue.json", text: design.data }, externalMemories(program)),
    };
    // Only the first run counts, since a user's run has to generate and warm up its code too.
    const simulation = await fastest(1, () => interpreter().run({ program }, options));
    const untranslated = { ...interpretOptions(program, {}, options), translatesAt: -1 };
    const inJavaScript = await fastest(1, () => interpret(program, untranslated));
    yield ratio("simulation: in JavaScript alone / with WebAssembly", inJavaScript, simulation, {});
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
      through("icarus", ...flags, "--dir", alias, "--keep");
      const vvp = await fastest(2, () => execute(icarus.commands(options).at(-1) ?? [], join(folder, alias)));
      yield ratio(
        `simulation: vvp on -p ${alias} / interpreter`,
        vvp,
        simulation,
        alias === "no-opt" ? { atLeast: 10 } : {},
      );
      yield ratio(
        `fud2: through icarus on -p ${alias} / through cider`,
        await fastest(2, () => through("icarus", ...flags)),
        command,
        { atLeast: 4 },
      );
    }
    for (const policy of ["fifo", "complex_tree"]) yield await generatedQueue(folder, policy);
  },
};
