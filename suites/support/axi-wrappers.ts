/** The AXI wrappers, and the comparison of a wrapped run with a bare one. */
import { expect } from "vitest";
import { fud2 } from "../../toolkit/commands/fud2/fud2.js";
import { type AxiProgram, dataText, programText } from "./axi-programs.js";
import { capture } from "./capture.js";
import { scratchFolder } from "./scratch-folder.js";

const IN_CALYX = "--through axi-wrapped";

/** The flags of `fud2` for each. */
export const WRAPPERS = {
  xilinx: "--through xilinx-wrapped",
  burst: IN_CALYX,
  dynamic: `${IN_CALYX} -s dynamic=true`,
  controlled: `${IN_CALYX} -s dynamic=true -s xilinx.controlled=true`,
  "controlled burst": `${IN_CALYX} -s xilinx.controlled=true`,
};

export type WrapperName = keyof typeof WRAPPERS;

/** A folder with the program and its data, and a way to run `fud2` on them that must succeed in silence. */
export function axiProject(
  program: AxiProgram,
  wrapper: WrapperName,
): { cwd: string; run(flags: string): Promise<string> } {
  const kind = WRAPPERS[wrapper].includes("dynamic") ? "dyn" : program.kind;
  const cwd = scratchFolder({ "p.futil": programText(program, kind), "d.json": dataText(program) });
  const run = async (flags: string): Promise<string> => {
    const { status, stdout, stderr } = await capture(fud2, ["p.futil", ...flags.split(" ")], { cwd });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout;
  };
  return { cwd, run };
}

/** The words stay text, since they may be too large for a number. */
const parse = (json: string): Record<string, { data: unknown }> => JSON.parse(json.replace(/(?<=^ +)\d+/gm, '"$&"'));

export async function expectSameMemories(program: AxiProgram, wrapper: WrapperName, seed: number): Promise<void> {
  const { run } = axiProject(program, wrapper);
  const bare = parse(await run("--to dat --through cider -s sim.data=d.json"));
  const keys = `-s sim.data=d.json -s sim.cycle_limit=100000 -s axi.stall=0.3 -s axi.seed=${seed}`;
  const wordsOf = (json: string): object =>
    Object.fromEntries(Object.entries(parse(json)).map(([name, { data }]) => [name, data]));
  expect(bare).not.toEqual(wordsOf(dataText(program)));
  expect(wordsOf(await run(`--to cocotb-axi ${WRAPPERS[wrapper]} ${keys}`))).toEqual(bare);
}
