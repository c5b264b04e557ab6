/** Many small designs in one run of a Verilog simulator, which otherwise spends most of its time starting up. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Program } from "../../../compiler/ir/program.js";
import type { Environment } from "../../../toolkit/host/command/io.js";
import { makeTemporaryFolder, removeFolder, temporaryRoot } from "../../../toolkit/host/files/temporary-folder.js";
import { RunFailure } from "../../../toolkit/host/processes/run-failure.js";
import type { Data, Memories } from "../../../toolkit/simulation/data-format/memories.js";
import { FILES } from "../../../toolkit/simulation/simulators/bench.js";
import { readMemoryFiles, writeMemoryFiles } from "../../../toolkit/simulation/simulators/memory-files.js";
import { supervise } from "../../../toolkit/simulation/simulators/supervise.js";
import type { TopModule } from "../../../toolkit/simulation/simulators/top-module.js";
import type { VerilogTool } from "../../../toolkit/simulation/simulators/verilog-simulator.js";

/** Its entry point is `main`, with only the usual four ports, and no module's name needs escaping. */
export interface BatchDesign {
  readonly program: Program;
  readonly verilog: string;
  readonly data: Data;
  readonly cycleLimit: number;
}

const MODULE = /^module (\w+)[\s\S]*?^endmodule\n/gm;
const MACRO = /^`define (?:.*\\\n)*.*/gm;
const FINISHED = "calyx-batch: finished";
const HANG_SECONDS = 30;

const TOP: TopModule = {
  name: "calyx_batch",
  ports: new Map((["clk", "reset", "go", "done"] as const).map((role) => [role, role])),
};

/**
 * Each design's own modules get its number, and it reads its own data folder. A primitive appears once, unless two
 * designs define it differently.
 */
function mergeVerilog(designs: readonly BatchDesign[]): string {
  const library = new Map<string, string>();
  const numbered = designs.flatMap(({ program, verilog }, index) => {
    const modules = [...verilog.matchAll(MODULE)];
    const own = modules.filter(([text, name]) => program.components.has(name) || (library.get(name) ?? text) !== text);
    for (const module of modules) if (!own.includes(module)) library.set(module[1], module[0]);
    const ownNames = new RegExp(`^(module )?(${own.map(([, name]) => name).join("|")})(?=[ (#])`, "gm");
    return own.map(([text]) => text.replace(ownNames, `$1$2__${index}`).replace('"DATA=%s"', `"DATA${index}=%s"`));
  });
  const macros = new Set(["`define CALYX_VERIFY", ...designs.flatMap(({ verilog }) => verilog.match(MACRO) ?? [])]);
  return [...macros, ...library.values(), ...numbered].join("\n");
}

/** Each design has a clock of its own, which stops when the design is done or has used up its cycles. */
function topModule(designs: readonly BatchDesign[]): string {
  const drivers = designs.map(
    ({ cycleLimit }, index) => `
  wire done${index};
  main__${index} main${index} (.clk(clk && running[${index}]), .reset(reset), .go(go), .done(done${index}));
  assign unfinished[${index}] = reset || (done${index} !== 1 && cycle < ${cycleLimit});
  final if (done${index} === 1) $display("${FINISHED} ${index};");`,
  );
  return `module ${TOP.name} (input wire clk, input wire reset, input wire go, output wire done);
  wire [${designs.length - 1}:0] unfinished;
  logic [${designs.length - 1}:0] running;
  int cycle;
  always @(posedge clk) cycle <= reset ? 0 : cycle + 1;
  always @* if (!clk) running = unfinished;
  assign done = unfinished == 0;
${drivers.join("\n")}
endmodule
`;
}

/**
 * The final memories of each design. One that did not finish has none, and a failed check or a hang in one leaves them
 * all without: run those alone to learn why.
 */
export async function runBatch(
  tool: VerilogTool,
  designs: readonly BatchDesign[],
  env: Environment,
): Promise<(Memories | undefined)[]> {
  const folder = makeTemporaryFolder("calyx-batch", temporaryRoot(env));
  let output = "";
  const options = { env, folder, hangSeconds: HANG_SECONDS, onOutput: (text: string) => (output = text) };
  try {
    writeFileSync(join(folder, FILES.design), `${mergeVerilog(designs)}\n${topModule(designs)}`);
    writeFileSync(join(folder, FILES.bench), tool.bench(TOP, options));
    for (const [index, { data }] of designs.entries()) writeMemoryFiles(join(folder, `data${index}`), data);
    await tool.build(options);
    const folders = designs.map((_, index) => `+DATA${index}=data${index}`);
    await supervise(tool.name, [...tool.runCommand(options), ...folders], options);
    return designs.map(({ data }, index) =>
      output.includes(`${FINISHED} ${index};`) ? readMemoryFiles(join(folder, `data${index}`), data) : undefined,
    );
  } catch (failure) {
    if (failure instanceof RunFailure && failure.kind !== "missing-tool") return designs.map(() => undefined);
    throw failure;
  } finally {
    removeFolder(folder);
  }
}
