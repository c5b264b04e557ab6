import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dataGen } from "../toolkit/commands/data-gen/command.js";
import { fud2 } from "../toolkit/commands/fud2/fud2.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { capture } from "./support/capture.js";
import { validPrograms } from "./support/programs.js";
import { scratchFolder } from "./support/scratch-folder.js";

/** These index or loop by their data, so random values may take them out of range or keep them running. */
const LED_BY_DATA = ["suites/correctness/while-gcd.futil", "suites/correctness/tables-in-both-orders.futil"];

/** This one is there to take long. */
const SLOW = ["suites/testbench/matrix-multiply.futil"];

const SIMULATORS = process.env.TEST_VERILATOR ? ["icarus", "verilator"] : ["icarus"];

const cwd = packageRoot();
const takesData = (path) => /(@external|ref) .*_mem_d/.test(readFileSync(join(cwd, path), "utf8"));

test.each(validPrograms().filter((path) => takesData(path) && ![...LED_BY_DATA, ...SLOW].includes(path)))(
  "%s gives the interpreter's result on random data",
  async (path) => {
    const data = join(scratchFolder(), "data.json");
    expect((await capture(dataGen, [path, "-r", "--seed", "1", "-o", data], { cwd })).stderr).toBe("");
    const run = async (simulator) => {
      const keys = ["-s", `sim.data=${data}`, "-s", "sim.cycle_limit=100000"];
      const { stdout, stderr } = await capture(fud2, [path, "--to", "dat", "--through", simulator, "-q", ...keys], {
        cwd,
      });
      expect(stderr).toBe("");
      // Numbers are compared as text, since a double would hide a difference in their low digits.
      return JSON.parse(stdout.replace(/(?<=^ +)-?\d+(?=,?$)/gm, '"$&"'));
    };
    const expected = await run("cider");
    for (const simulator of SIMULATORS) expect((await run(simulator)).memories).toEqual(expected);
  },
);
