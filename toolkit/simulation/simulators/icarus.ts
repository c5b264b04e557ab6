import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BENCH_MODULE, FILES, instantiateTop, plusArguments, RESET_CYCLES, VERDICT } from "./bench.js";
import { markedProgram } from "./icarus-marks.js";
import type { SimulationOptions } from "./simulator.js";
import type { TopModule } from "./top-module.js";
import { buildStep, type VerilogSimulator, verilogSimulator } from "./verilog-simulator.js";

const COMPILED = "sim-icarus.vvp";
const COMPILE = ["iverilog", "-g2012", "-s", BENCH_MODULE, "-o", COMPILED, FILES.bench, FILES.design];

const CYCLES_PER_HEARTBEAT = 16;

/** An unknown `done` can clear up, but seldom does, and the cycle limit may be hours away. */
const MOST_UNDEFINED_CYCLES = 1000;

function bench(top: TopModule, { onWaveform }: SimulationOptions): string {
  return `module ${BENCH_MODULE};
  logic clk = 0, reset = 1, go = 0;
  wire done;
  longint cycles = 0, limit;
  integer progress, unknown = 0;
  ${instantiateTop(top)}

  initial begin
    ${onWaveform ? `$dumpfile("${FILES.waveform}"); $dumpvars(0, main);` : ""}
    if (!$value$plusargs("CYCLE_LIMIT=%d", limit)) limit = 1000000;
    progress = $fopen("${FILES.progress}", "w");
    repeat (${RESET_CYCLES}) begin
      #5 clk = 1;
      #5 clk = 0;
    end
    reset = 0;
    go = 1;
    #1;
    while (done !== 1 && cycles < limit && unknown < ${MOST_UNDEFINED_CYCLES}) begin
      unknown = done === 0 ? 0 : unknown + 1;
      if (cycles % ${CYCLES_PER_HEARTBEAT} == 0) begin
        $fwrite(progress, ".");
        $fflush(progress);
        $fflush(1);
      end
      #4 clk = 1;
      #5 clk = 0;
      #1 cycles++;
    end
    if (done === 1) $display("\\n${VERDICT} done %0d", cycles);
    else if (unknown == ${MOST_UNDEFINED_CYCLES}) $display("\\n${VERDICT} undefined %0d", cycles - unknown);
    else $display("\\n${VERDICT} limit %0d", cycles);
    $finish(0);
  end
endmodule
`;
}

export const icarus: VerilogSimulator = verilogSimulator({
  name: "icarus",
  tools: ["iverilog", "vvp"],
  macros: ["__ICARUS__"],
  bench,
  buildCommands: () => [COMPILE],
  async build(options) {
    await buildStep(COMPILE, options);
    const image = join(options.folder, COMPILED);
    writeFileSync(image, markedProgram(readFileSync(image, "latin1")), "latin1");
  },
  runCommand: (options) => ["vvp", "-n", COMPILED, ...plusArguments(options)],
});
