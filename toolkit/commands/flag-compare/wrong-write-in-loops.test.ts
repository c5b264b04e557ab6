/** Loops whose writes a correct pass changes. Each expected write was worked out by hand from the program and the fault. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { flagCompare } from "./command.js";

const IMPORTS = ["core", "binary_operators", "memories/comb"]
  .map((name) => `import "primitives/${name}.futil";`)
  .join("\n");

/** Runs the real pass, and then turns the literal `from` of 8 bits into `to`. */
const plugin = (pass, from, to) => `import * as c from ${JSON.stringify(join(packageRoot(), "dist", "compiler.js"))};
const real = c.BUILT_IN.passes.get("${pass}");
const spoil = (each) => (each.source.text === "8'd${from}" ? { ...each, source: c.literal(8, ${to}) } : each);
const spoiler = c.definePass({ ...real, component: (each) => c.rewriteAssignments(each, (list) => list.map(spoil)) });
export const passes = [{ ...real, run: (program, context) => spoiler.run(real.run(program, context), context) }];`;

const memory = (data) => ({ data, format: { numeric_type: "bitnum", is_signed: false, width: 8 } });

async function firstWrongWrite(program, data, pass, from, to) {
  const files = {
    "p.futil": `${IMPORTS}\n${program}`,
    "p.json": JSON.stringify(data),
    "f.mjs": plugin(pass, from, to),
  };
  const flags = ["--through", "cider", "--plugin", "f.mjs", "--left", "-p none", "--right", `-p ${pass}`];
  const { stdout } = await capture(flagCompare, ["p.futil", "p.json", ...flags, "--bisect", "--json"], {
    cwd: scratchFolder(files),
  });
  const { culprit, firstWrongWrite: write } = JSON.parse(stdout);
  expect(culprit).toBe(pass);
  return [write.before, write.after].map(
    ({ cell, index, isWritten, value }) => `${cell}${index ? `[${index}]` : ""} ${isWritten ? "=" : "stays"} ${value}`,
  );
}

const write = (group, cell, value, more = "") =>
  `group ${group} { ${more} ${cell}.in = ${value}; ${cell}.write_en = 1'd1; ${group}[done] = ${cell}.done; }`;
const store = (group, cell, address, value, more = "") =>
  `group ${group} { ${more} ${cell}.addr0 = ${address}; ${cell}.write_data = ${value}; ${cell}.write_en = 1'd1; ${group}[done] = ${cell}.done; }`;
const operands = (cell, left, right) => `${cell}.left = ${left}; ${cell}.right = ${right};`;

// It looks at a clock until that shows 40, or for 200 tries. Then the register that it looked with gets m[0] + 7.
const POLLING = `component main() -> () {
  cells {
    @external m = comb_mem_d1(8, 1, 1);
    clock = std_reg(8); tick = std_add(8); seen = std_reg(8); tries = std_reg(8); next = std_add(8); sum = std_add(8);
    early = std_lt(8); patient = std_lt(8); both = std_and(1);
  }
  wires {
    ${operands("tick", "clock.out", "8'd1")} clock.in = tick.out; clock.write_en = 1'd1;
    ${operands("early", "seen.out", "8'd40")} ${operands("patient", "tries.out", "8'd200")}
    ${operands("both", "early.out", "patient.out")}
    ${write("look", "seen", "clock.out")}
    ${write("count", "tries", "next.out", operands("next", "tries.out", "8'd1"))}
    ${write("add", "seen", "sum.out", `m.addr0 = 1'd0; ${operands("sum", "m.read_data", "8'd7")}`)}
    ${store("save", "m", "1'd0", "seen.out")}
  }
  control { while both.out { count; look; } add; save; }
}`;

test("a loop that polls is passed over, though its register is used again", async () => {
  const found = await firstWrongWrite(POLLING, { m: memory([100]) }, "tdcc", 7, 9);
  expect(found).toEqual(["seen = 107", "seen = 109"]);
});

// for i in 0..4: x = a[i]; x = x * x; acc = acc + x; acc = acc + 2; out[i] = acc + 3; total[0] += x; then total[1] = total[0] + 5
const KERNEL = `component main() -> () {
  cells {
    @external a = comb_mem_d1(8, 4, 3); @external out = comb_mem_d1(8, 4, 3); @external total = comb_mem_d1(8, 2, 1);
    i = std_reg(3); next = std_add(3); x = std_reg(8); acc = std_reg(8); add = std_add(8); times = std_mult_pipe(8);
  }
  wires {
    ${write("load", "x", "a.read_data", "a.addr0 = i.out;")}
    ${write("keep", "x", "times.out")}
    ${write("gather", "acc", "add.out", operands("add", "acc.out", "x.out"))}
    ${write("bump", "acc", "add.out", operands("add", "acc.out", "8'd2"))}
    ${store("show", "out", "i.out", "add.out", operands("add", "acc.out", "8'd3"))}
    ${store("tally", "total", "1'd0", "add.out", operands("add", "total.read_data", "x.out"))}
    ${write("step", "i", "next.out", operands("next", "i.out", "3'd1"))}
    ${write("fetch", "x", "add.out", `total.addr0 = 1'd0; ${operands("add", "total.read_data", "8'd5")}`)}
    ${store("finish", "total", "1'd1", "x.out")}
  }
  control {
    repeat 4 { load; invoke times(left = x.out, right = x.out)(); keep; gather; bump; show; tally; step; }
    fetch; finish;
  }
}`;

test.each([
  ["a store", 3, 4, ["out[0] = 9", "out[0] = 10"]],
  ["a register that an iteration writes twice", 2, 12, ["acc = 6", "acc = 16"]],
  ["a statement after the loop", 5, 6, ["x = 69", "x = 70"]],
])("after pipeline-loops, the writes that it saves are not missed: a fault in %s", async (_, from, to, expected) => {
  const data = { a: memory([2, 3, 4, 5]), out: memory([0, 0, 0, 0]), total: memory([10, 0]) };
  expect(await firstWrongWrite(KERNEL, data, "pipeline-loops", from, to)).toEqual(expected);
});
