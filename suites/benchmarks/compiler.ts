import { deepStrictEqual } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatSource } from "../../compiler/syntax/format.js";
import { type Benchmark, commandPath, execute, fastest, fastestInTurns, ratio } from "./measure.js";
import { queueDesign } from "./queue-design.js";
import { SHAPES, type Shape, shapedProgram } from "./shapes.js";
import { SHORT_DESIGN } from "./short-design.js";

/** Has a process write its peak memory, in kilobytes, as it ends. */
const PEAK_PROBE =
  'process.on("exit", () => require("node:fs").writeFileSync("peak", String(process.resourceUsage().maxRSS)));';

function write(folder: string, shape: Shape, size: number): string {
  const name = `${shape}-${size}.futil`;
  writeFileSync(join(folder, name), shapedProgram(shape, size));
  return name;
}

export const compilerBenchmark: Benchmark = {
  name: "compiler",
  async *run(folder) {
    const compile = (file: string, ...nodeFlags: string[]): string =>
      execute([process.execPath, ...nodeFlags, commandPath("calyx"), file, "-b", "verilog", "-o", "out.sv"], folder);
    const bare = (): string => execute([process.execPath, "-e", "0"], folder);
    for (const [program, target] of [
      [SHORT_DESIGN, { atMost: 2 }],
      [queueDesign(100).program, {}],
    ] as const) {
      const text = formatSource({ name: "small.futil", text: program });
      writeFileSync(join(folder, "small.futil"), text);
      const [compiling, starting] = await fastestInTurns(50, () => compile("small.futil"), bare);
      yield ratio(`${text.trimEnd().split("\n").length} lines to Verilog / node -e 0`, compiling, starting, target);
    }
    writeFileSync(join(folder, "peak.cjs"), PEAK_PROBE);
    for (const shape of SHAPES) {
      const [small, large] = [write(folder, shape, 1000), write(folder, shape, 10_000)];
      const times = [
        await fastest(1, () => compile(large, "--require", "./peak.cjs")),
        await fastest(3, () => compile(small)),
      ];
      yield ratio(`${shape}: size 10,000 / size 1,000`, times[0], times[1], { atMost: 15 });
      yield {
        name: `${shape}: peak memory at size 10,000`,
        value: Number(readFileSync(join(folder, "peak"), "utf8")) / 1024,
        unit: "MB",
        atMost: 1024,
      };
    }
  },
};

/** Slow, since Icarus takes minutes over designs of this size. A wrong answer or a refusal ends the run. */
export const largeDesignsBenchmark: Benchmark = {
  name: "large-designs",
  async *run(folder) {
    for (const shape of SHAPES) {
      const file = write(folder, shape, 3000);
      const through = (simulator: string): Promise<number> =>
        fastest(1, () => {
          const result = JSON.parse(
            execute([commandPath("fud2"), file, "--to", "dat", "--through", simulator], folder),
          );
          deepStrictEqual((result.memories ?? result).result, [3000]);
        });
      yield ratio(
        `${shape}: size 3,000 gives 3000, icarus / cider`,
        await through("icarus"),
        await through("cider"),
        {},
      );
      const large = write(folder, shape, 10_000);
      const compiling = await fastest(1, () =>
        execute([commandPath("calyx"), large, "-b", "verilog", "-o", "out.sv"], folder),
      );
      const accepting = await fastest(1, () =>
        execute(["iverilog", "-g2012", "-s", "main", "-o", "out.vvp", "out.sv"], folder),
      );
      yield ratio(`${shape}: size 10,000 is accepted, iverilog / calyx`, accepting, compiling, {});
    }
  },
};
