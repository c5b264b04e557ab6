/** Many small designs in one run of Icarus, which otherwise spends most of its time starting up. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Program } from "../../compiler/ir/program.js";
import type { Data, Memories } from "../data-format/memories.js";
import { BENCH_MODULE, FILES, RESET_CYCLES, VERDICT } from "../simulators/bench.js";
import { readMemoryFiles, writeMemoryFiles } from "../simulators/memory-files.js";
import { runTool } from "../simulators/run-tool.js";
import type { Environment } from "../simulators/simulator.js";

/** Its entry point is `main`, with only the usual four ports, and no component's name needs escaping. */
export interface BatchDesign {
  readonly program: Program;
  readonly verilog: string;
  readonly data: Data;
  readonly cycleLimit: number;
}

const MODULE = /^module (\w+)[\s\S]*?^endmodule\n/gm;
const COMPILED = "batch.vvp";

/** Only a zero-delay loop takes this long. */
const MOST_MILLISECONDS = 30_000;

/** Each design's own modules get its number, and it reads its own data folder. The library appears once. */
function mergeVerilog(designs: readonly BatchDesign[]): string {
  const library = new Set<string>();
  const numbered = designs.map(({ program, verilog }, index) => {
    const ownNames = new RegExp(`^(module )?(${[...program.components.keys()].join("|")}) `, "gm");
    return verilog.replace(MODULE, (text, name: string) => {
      if (program.components.has(name))
        return text.replace(ownNames, `$1$2__${index} `).replace('"DATA=%s"', `"DATA${index}=%s"`);
      const isNew = !library.has(name);
      library.add(name);
      return isNew ? text : "";
    });
  });
  return numbered.join("\n");
}

/** Each design has a clock of its own, which stops when it is done. */
function bench(designs: readonly BatchDesign[]): string {
  const drivers = designs.map(
    ({ cycleLimit }, index) => `
  logic clk${index} = 0;
  wire done${index};
  main__${index} main${index} (.clk(clk${index}), .reset(reset), .go(!reset), .done(done${index}));
  initial begin
    for (int cycle = 0; reset || (done${index} !== 1 && cycle < ${cycleLimit}); cycle++) begin
      #2 clk${index} = 1;
      #4 clk${index} = 0;
      #4;
    end
    if (done${index} === 1) $display("${VERDICT} done ${index};");
  end`,
  );
  return `module ${BENCH_MODULE};
  logic reset = 1;
  initial #${10 * RESET_CYCLES - 2} reset = 0;
${drivers.join("\n")}
endmodule
`;
}

/**
 * The final memories of each design. One that did not finish has none, and a failed check or a hang in one may leave
 * them all without: run those alone to learn why.
 */
export async function runBatch(designs: readonly BatchDesign[], env: Environment): Promise<(Memories | undefined)[]> {
  const cwd = mkdtempSync(join(env.TMPDIR || tmpdir(), "calyx-batch-"));
  try {
    writeFileSync(join(cwd, FILES.design), mergeVerilog(designs));
    writeFileSync(join(cwd, FILES.bench), bench(designs));
    for (const [index, { data }] of designs.entries()) writeMemoryFiles(join(cwd, `data${index}`), data);
    const build = ["iverilog", "-g2012", "-s", BENCH_MODULE, "-o", COMPILED, FILES.bench, FILES.design];
    if (!(await runTool(build, { cwd, env })).succeeded) return designs.map(() => undefined);
    const command = ["vvp", "-n", COMPILED, ...designs.map((_, index) => `+DATA${index}=data${index}`)];
    const stop = AbortSignal.timeout(MOST_MILLISECONDS);
    const { succeeded, stdout } = await runTool(command, { cwd, env, stop, isSingleProcess: true });
    return designs.map(({ data }, index) =>
      succeeded && stdout.includes(`${VERDICT} done ${index};`)
        ? readMemoryFiles(join(cwd, `data${index}`), data)
        : undefined,
    );
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
