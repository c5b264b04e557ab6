/** Each AXI wrapper on ten programs, and under Verilator's lint and Yosys. AXI_FULL=1 runs every combination. */
import { expect, test } from "vitest";
import { runTool } from "../../toolkit/host/processes/run-tool.js";
import { AXI_PROGRAMS } from "../support/axi-programs.js";
import { axiProject, expectSameMemories, WRAPPERS } from "../support/axi-wrappers.js";

const isFull = Boolean(process.env.AXI_FULL);
const names = Object.keys(WRAPPERS);
const pairs = AXI_PROGRAMS.flatMap((program, row) =>
  names.flatMap((wrapper, column) =>
    isFull || (row + 1) % names.length === column ? [{ wrapper, program, seed: row }] : [],
  ),
);

test.each(pairs)(
  "$wrapper gives the bare design's memories: $program.name",
  { timeout: 300_000 },
  ({ program, wrapper, seed }) => expectSameMemories(program, wrapper, seed),
);

test.each(names)("%s copies words that are wider than its bus", { timeout: 60_000 }, (wrapper) => {
  const memories = { a: { width: 1100, sizes: [19] }, b: { width: 1, sizes: [3] } };
  return expectSameMemories({ kind: "seq", memories, body: "x=a[i]; y=b[j]; x=add(x,y); a[j]=x; b[i]=x" }, wrapper, 1);
});

test.each(names)("%s passes Verilator's lint, and Yosys takes it", { timeout: 600_000 }, async (wrapper) => {
  for (const program of isFull ? AXI_PROGRAMS : [AXI_PROGRAMS[4]]) {
    const { cwd, run } = axiProject(program, wrapper);
    await run(`--to synth-verilog ${WRAPPERS[wrapper]} -o w.sv`);
    const lint = await runTool(["verilator", "--lint-only", "--top-module", "Toplevel", "w.sv"], {
      cwd,
      env: process.env,
    });
    expect(lint).toMatchObject({ succeeded: true, stderr: "" });
    if (program !== AXI_PROGRAMS[4]) continue;
    // `check` finds loops, and wires with no driver or with two.
    const script = "read_verilog -sv w.sv; hierarchy -check -top Toplevel; proc; flatten; opt_clean; check -assert";
    expect(await runTool(["yosys", "-q", "-p", script], { cwd, env: process.env })).toMatchObject({
      succeeded: true,
      stdout: "",
    });
    if (!isFull) continue;
    const { summary } = JSON.parse(await run(`--to json-report ${WRAPPERS[wrapper]}`)).synth;
    expect(Math.min(summary.lut, summary.registers)).toBeGreaterThan(100);
  }
});
