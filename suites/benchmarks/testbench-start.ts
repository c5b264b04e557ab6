/** How long a test waits for a large design, beside the simulator's own build of it. Nothing is cached but Verilator's library. */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findTool } from "../../toolkit/host/processes/find-tool.js";
import { simulate } from "../../toolkit/testbench/index.js";
import { type Benchmark, execute, fastest, ratio } from "./measure.js";

/** Each has nine signals: seven inside, and two between it and the next. */
const STAGES = 1000;

function design(): string {
  const stages = Array.from(
    { length: STAGES },
    (_, n) =>
      `wire [15:0] q${n + 1}; wire odd${n + 1}; stage s${n}(.clk, .reset, .d(q${n} ^ 16'd${n} ^ {16{odd${n}}}), .q(q${n + 1}), .odd(odd${n + 1}));`,
  );
  return `module stage(input clk, reset, input [15:0] d, output reg [15:0] q, output odd);
  wire [15:0] sum = d + q;
  wire [15:0] turned = {sum[14:0], sum[15]};
  assign odd = ^q;
  always @(posedge clk) q <= reset ? 0 : turned;
endmodule
module chain(input clk, reset, odd0, input [15:0] q0, output [15:0] out);
${stages.join("\n")}
assign out = q${STAGES};
endmodule
`;
}

export const testbenchStartBenchmark: Benchmark = {
  name: "testbench-start",
  async *run(cwd) {
    writeFileSync(join(cwd, "chain.sv"), design());
    writeFileSync(join(cwd, "empty.sv"), "module empty(input a); endmodule\n");
    const builds = [
      ["icarus", 5, ["iverilog", "-g2012", "-o", "chain.vvp", "chain.sv"]],
      ["verilator", 1, ["verilator", "--cc", "--build", "--Mdir", "own", "chain.sv"]],
    ] as const;
    for (const [simulator, rounds, command] of builds) {
      if (!findTool(command[0], process.env)) continue;
      await simulate({ simulator, cwd, sources: ["empty.sv"], cache: false }, () => {});
      let [ours, own] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
      for (let round = 0; round < rounds; round++) {
        const start = performance.now();
        const options = { simulator, cwd, sources: ["chain.sv"], cache: false } as const;
        ours = Math.min(ours, await simulate(options, () => performance.now() - start));
        rmSync(join(cwd, "own"), { recursive: true, force: true });
        own = Math.min(own, await fastest(1, () => execute(command, cwd)));
      }
      yield ratio(`start on 9,000 signals / ${command[0]}'s own build`, ours, own, { atMost: 2 });
    }
  },
};
