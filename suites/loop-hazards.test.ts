/** Hazards for pipelining that random programs seldom reach. The results were worked out without the compiler. */
import { expect, test } from "vitest";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, planSteps } from "../toolkit/host/index.js";
import { externalMemories } from "../toolkit/simulation/data-format/external-memories.js";
import { readData } from "../toolkit/simulation/data-format/read-data.js";
import { memoriesJson } from "../toolkit/simulation/data-format/write-json.js";
import { interpreter } from "../toolkit/simulation/simulators/interpreter.js";

const set = (register, value) => `invoke ${register}(in = ${value})();`;
const load = (memory, index) => `invoke ${memory}(addr0 = ${index}.out)();`;
const store = (memory, index, value) =>
  `invoke ${memory}(addr0 = ${index}.out, write_data = ${value}, write_en = 1'd1)();`;
const step = (counter) => `invoke ${counter}(in = next.out)() with ${counter}_next;`;
const below = (counter, body) => `while less.out with ${counter}_below_n { ${body} }`;
/** `x[to] += 2 * x[from]` */
const gain = (to, from) => `${load("x", from)} invoke twice(left = x.read_data, right = 32'd2)(); ${load("x", to)}
  invoke x(addr0 = ${to}.out, write_data = sum.out, write_en = 1'd1)() with gained;`;

/** A program gets those that it uses, since an unused group is an error. */
const COMB_GROUPS = [
  "comb group i_next { next.left = i.out; next.right = 4'd1; }",
  "comb group j_next { next.left = j.out; next.right = 4'd1; }",
  "comb group i_below_n { less.left = i.out; less.right = n.out; }",
  "comb group j_below_n { less.left = j.out; less.right = n.out; }",
  "comb group gained { sum.left = x.read_data; sum.right = twice.out; }",
  "comb group one_more { sum.left = x.read_data; sum.right = 32'd1; }",
  "comb group a_above_4 { above.left = a.out; above.right = 32'd4; }",
];

const programOf = (control, wires = "") => `import "primitives/core.futil";
import "primitives/binary_operators.futil";
import "primitives/memories/seq.futil";
component main() -> () {
  cells {
    @external x = seq_mem_d1(32, 6, 4); @external y = seq_mem_d1(32, 6, 4);
    i = std_reg(4); j = std_reg(4); n = std_reg(4); p = std_reg(4); a = std_reg(32); seen = std_reg(32);
    next = std_add(4); less = std_lt(4); above = std_gt(32); sum = std_add(32); wired = std_or(32);
    twice = std_mult_pipe(32);
  }
  wires {
    ${COMB_GROUPS.filter((group) => control.includes(`with ${group.split(" ")[2]}`)).join(" ")}
    ${wires}
  }
  control { ${set("i", "4'd0")} ${set("n", "4'd6")} ${control} }
}`;

const X = [1, 2, 3, 4, 5, 6];
const Y = [5, 0, 5, 0, 0, 5];
const ifLargeY = (body) => `${load("y", "i")} ${set("a", "y.read_data")} if above.out with a_above_4 { ${body} }`;
const storeOneMore = (index) =>
  `invoke x(addr0 = ${index}.out, write_data = sum.out, write_en = 1'd1)() with one_more;`;

test.each([
  {
    hazard: "a store replaces a word that was loaded by another address",
    // x[2] becomes 4 in the third iteration.
    control: `${set("p", "4'd2")}
      ${below("i", `${load("x", "p")} ${storeOneMore("i")} ${load("x", "p")} ${store("y", "i", "x.read_data")} ${step("i")}`)}`,
    x: [4, 4, 4, 5, 5, 5],
    y: [3, 3, 4, 4, 4, 4],
  },
  {
    hazard: "a load in a branch may leave the one before it in place",
    control: `${set("p", "4'd1")}
      ${below("i", `${load("x", "p")} ${ifLargeY(load("x", "i"))} ${store("y", "i", "x.read_data")} ${step("i")}`)}`,
    x: X,
    y: [1, 2, 3, 2, 2, 6],
  },
  {
    hazard: "a fixed address is out of range, in a branch that is never taken",
    control: `${set("p", "4'd9")} ${load("x", "i")} ${set("a", "x.read_data")}
      repeat 20 {
        if above.out with a_above_4 { ${load("x", "p")} ${storeOneMore("p")} }
        invoke twice(left = a.out, right = 32'd2)(); ${store("y", "i", "twice.out")}
      }`,
    x: X,
    y: [2, 0, 5, 0, 0, 5],
  },
  {
    hazard: "continuous logic brings a loop's last load to a later statement",
    wires: "wired.left = x.read_data; wired.right = 32'd8;",
    control: `${set("p", "4'd1")}
      ${below("i", `${load("x", "i")} ${set("a", "x.read_data")} ${store("y", "i", "a.out")} ${load("x", "p")} ${step("i")}`)}
      ${store("y", "p", "wired.out")}`,
    x: X,
    y: [1, 10, 3, 4, 5, 6],
  },
  {
    hazard: "the outer counter has stepped up to its limit",
    // With j at 5, which is n, each of the four steps triples x[5].
    control: `${set("n", "4'd5")} ${set("j", "4'd4")} ${below("j", `${step("j")} repeat 4 { ${gain("n", "j")} }`)}`,
    x: [1, 2, 3, 4, 5, 486],
    y: Y,
  },
  {
    hazard: "the inner counter starts at the word that is updated",
    // In each step x[1] gains 1 and then twice x[j]: 9, 16, 25, 36, 49.
    control: `${load("y", "i")} ${set("a", "y.read_data")} if above.out with a_above_4 { ${step("i")} }
      ${set("j", "i.out")} ${below("j", `${load("x", "i")} ${storeOneMore("i")} ${gain("i", "j")} ${step("j")}`)}`,
    x: [1, 49, 3, 4, 5, 6],
    y: Y,
  },
  {
    hazard: "free-running logic collects the bits of each value that a register takes",
    wires: "wired.left = seen.out; wired.right = a.out; seen.in = wired.out; seen.write_en = 1'd1;",
    // The words of x give 7, and 64 follows each.
    control: `${below("i", `${load("x", "i")} ${set("a", "x.read_data")} ${set("a", "32'd64")} ${step("i")}`)}
      ${set("p", "4'd0")} ${load("x", "p")} ${store("y", "p", "seen.out")}`,
    x: X,
    y: [71, 0, 5, 0, 0, 5],
  },
])("$hazard", async ({ control, wires, x, y }) => {
  const format = { numeric_type: "bitnum", is_signed: false, width: 32 };
  const text = JSON.stringify({ x: { data: X, format }, y: { data: Y, format } });
  for (const passes of ["none", "all"]) {
    const source = { name: "loop.futil", text: programOf(control, wires) };
    const program = compile(source, planSteps(BUILT_IN, { passes: [passes] }), { cwd: packageRoot() });
    const data = readData({ name: "loop.json", text }, externalMemories(program));
    const { memories } = await interpreter().run({ program }, { env: {}, data, cycleLimit: 1000 });
    expect(JSON.parse(memoriesJson(memories)), `-p ${passes}`).toEqual({ x, y });
  }
});
