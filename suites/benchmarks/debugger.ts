import { strictEqual } from "node:assert/strict";
import { compile } from "../../toolkit/host/compiling/on-disk.js";
import { externalMemories } from "../../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../../toolkit/simulation/data-format/read-data.js";
import { Debugger } from "../../toolkit/simulation/debugger/debugger.js";
import { interpret } from "../../toolkit/simulation/interpreter/interpret.js";
import { type Benchmark, fastest, ratio } from "./measure.js";
import { queueDesign } from "./queue-design.js";

const REQUESTS = 60_000;
const CYCLES = 1_000_000;
const STEPS = 100;

export const debuggerBenchmark: Benchmark = {
  name: "debugger",
  async *run(folder) {
    const design = queueDesign(REQUESTS);
    const program = compile({ name: "queue.futil", text: design.program }, [], { cwd: folder });
    const data = readData({ name: "queue.json", text: design.data }, externalMemories(program));
    const options = { memories: new Map(Array.from(data, ([name, { words }]) => [name, words])) };
    const plain = await fastest(1, () => interpret(program, options));
    const engine = new Debugger(program, options);
    const recorded = await fastest(1, () => engine.forward({}));
    yield ratio(`a run of ${engine.cycle} cycles: with snapshots / without`, recorded, plain, {});
    for (const [where, start] of [
      ["the end", engine.cycle],
      ["cycle 1,000,000", CYCLES],
      ["cycle 100,000", CYCLES / 10],
    ] as const) {
      const jump = await fastest(1, () => engine.goto(start));
      let slowest = 0;
      for (let step = 0; step < STEPS; step++)
        slowest = Math.max(slowest, await fastest(1, () => engine.goto(engine.cycle - 1)));
      strictEqual(engine.cycle, start - STEPS);
      const detail = `${jump.toFixed(0)} ms to get there`;
      yield {
        name: `the slowest of ${STEPS} steps back from ${where}`,
        value: slowest,
        unit: "ms",
        atMost: 100,
        detail,
      };
    }
    yield { name: "snapshots kept", value: engine.run.timeline.snapshotBytes / 2 ** 20, unit: "MiB", atMost: 256 };
  },
};
