/** Any legal name gives Verilog that runs. TEST_VERILATOR=1 and TEST_YOSYS=1 add those tools to Icarus. */
import { describe, expect, test } from "vitest";
import { CPP_WORDS } from "../compiler/backends/verilog/cpp-words.js";
import { KEYWORDS } from "../compiler/backends/verilog/identifiers.js";
import { RESERVED_CELL_NAMES } from "../compiler/ir/names.js";
import { fud2 } from "../toolkit/commands/fud2/fud2.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import { Random } from "../toolkit/simulation/random-programs/random.js";
import { Clock, call, dumpMemories, loadMemories, reset, simulate } from "../toolkit/testbench/index.js";
import { capture } from "./support/capture.js";
import { expectToolsToAccept } from "./support/expect-tools-to-accept.js";
import { namedProgram } from "./support/named-program.js";
import { scratchFolder } from "./support/scratch-folder.js";

const { env } = process;
const SIMULATORS = env.TEST_VERILATOR ? ["icarus", "verilator"] : ["icarus"];
const words = (text) => text.split(/\s+/);

const CALYX_WORDS = words(
  "import extern component primitive cells wires control group comb static ref seq par if else while repeat with invoke",
);
const TROUBLESOME =
  words(`process mailbox semaphore this super std randomize main TOP DATA mem calyx_bench Vbench _guard
  _part fsm tdcc std_divider_core logic string delete errno NULL linux eval rootp vlSelf _ a__DOT__b __PVT__a a-b a_b a--b a-
  a' a'd1 a__02db PATHPULSE SYNTHESIS CALYX_VERIFY constructor __proto__`);
const LONG = [128, 251, 252, 9000, 16_000, 16_001, 40_000].map((length) => "n".repeat(length));

/** The name in every role that it may have. */
function everywhere(name, index) {
  const unless = (isBarred, stem) => (isBarred ? `${stem}${index}` : name);
  const isReserved = RESERVED_CELL_NAMES.has(name);
  return {
    primitive: `primitive${index}`,
    parameter: `W${index}`,
    operand: name,
    component: unless(name === "main" || CALYX_WORDS.includes(name), "component"),
    input: name,
    ref: `ref${index}`,
    adder: unless(isReserved, "adder"),
    group: unless(!isReserved || CALYX_WORDS.includes(name), "group"),
    instance: `instance${index}`,
    memory: unless(isReserved, "memory"),
    port: `port${index}`,
  };
}

/** The name in the roles that `everywhere` must leave out, since the two would clash. */
function elsewhere(name, index) {
  const { component, adder } = everywhere(name, index);
  const group = CALYX_WORDS.includes(name) ? "store" : name;
  return {
    ...everywhere(`plain${index}`, index),
    primitive: component,
    parameter: name,
    group,
    instance: adder,
    port: name,
    adder: "sum",
  };
}

/** A few stems, with the endings that the compiler gives to names of its own, so that they meet. */
function randomParts(random) {
  const stems = random.several(3, 3, () => random.pick(random.chance(0.1) ? LONG : TROUBLESOME));
  const endings = words("_cell -cell _cell0 _out _done _go _go_out _total _addr0 _read_data 0 '");
  const namespace = (...taken) => {
    const used = new Set(taken);
    return () => {
      let name = random.pick(stems);
      while (used.has(name) || (name.length < 1000 && random.chance(0.2)))
        name += name.length < 1000 ? random.pick(endings) : "0";
      used.add(name);
      return name;
    };
  };
  const [prototype, cell, port] = [namespace("main"), namespace(), namespace()];
  const parts = random.several(3, 3, () => {
    const [member, inner] = [namespace(), namespace()];
    return {
      ...{
        primitive: prototype(),
        parameter: member(),
        operand: member(),
        component: prototype(),
        input: namespace()(),
      },
      ...{ ref: inner(), adder: inner(), group: inner(), instance: cell(), memory: cell(), port: port() },
    };
  });
  return { entry: random.chance(0.5) ? "main" : prototype(), parts };
}

async function check(entry, parts, flags) {
  const format = { numeric_type: "bitnum", is_signed: false, width: 8 };
  const memories = (each) => Object.fromEntries(parts.map(({ memory }, index) => [memory, each(index % 100)]));
  const data = memories((word) => ({ data: [word], format }));
  const cwd = scratchFolder({ "a.futil": namedProgram(entry, parts), "a.json": JSON.stringify(data) });
  const run = async (command, ...argv) => {
    const { status, stdout, stderr } = await capture(command, argv, { cwd, env });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout;
  };

  for (const simulator of SIMULATORS) {
    const result = await run(
      fud2,
      "a.futil",
      "--to",
      "dat",
      "--through",
      simulator,
      "-s",
      "sim.data=a.json",
      "-s",
      `calyx.args=${flags}`,
    );
    expect(JSON.parse(result).memories).toEqual(memories((word) => [word + 1]));
  }
  await simulate({ cwd, sources: ["a.futil"], flags, cache: false }, async (dut) => {
    new Clock(dut.clk, 2, "ns").start();
    await reset(dut);
    loadMemories(dut, "a.json");
    await call(dut, Object.fromEntries(parts.map(({ port }) => [port, 5])));
    expect(dumpMemories(dut)).toEqual(memories((word) => [word + 6]));
  });
  await expectToolsToAccept(cwd, "a.futil", entry, flags.split(" "));
}

// The whole lists take a minute, and most of their words matter only to Verilator.
const sample = (names) => [...names].filter((_, index) => env.TEST_VERILATOR || index % 16 === 0);

describe.each(Object.entries({ everywhere, elsewhere }))("%s", (_, partOf) => {
  test.each([
    ["keywords", sample(KEYWORDS)],
    ["words of C++", sample(CPP_WORDS).filter((name) => !KEYWORDS.has(name))],
    ["names that the tools use", TROUBLESOME],
    ["long names", LONG],
  ])("%s", (_, names) => check("main", names.map(partOf), "-p no-opt"), 600_000);
});

test.each(Array.from({ length: Number(env.NAME_SEEDS ?? 6) }, (_, seed) => seed))(
  "names that meet, seed %i",
  (seed) => {
    const { entry, parts } = randomParts(new Random(seed));
    return check(entry, parts, seed % 2 === 0 ? "-p no-opt" : "-p all");
  },
);

test.each(SIMULATORS)("cells named like built-in classes, under %s", async (simulator) => {
  const file = "suites/correctness/built-in-class-names.futil";
  const argv = [file, "--to", "dat", "--through", simulator, "-s", `sim.data=${file}.data`];
  const { stdout } = await capture(fud2, argv, { cwd: packageRoot(), env });
  expect(JSON.parse(stdout).memories).toEqual({ out: [5] });
});

test("a component gives way to a module that an extern file has but does not declare", async () => {
  const cwd = scratchFolder({
    "own.sv": `module inner(output logic [7:0] out); assign out = 3; endmodule
      module outer(output logic [7:0] out); inner part(out); endmodule\n`,
    "a.futil": `extern "own.sv" { comb primitive outer() -> (out: 8); }
      comb component inner() -> (out: 8) { cells {} wires { out = 8'd4; } }
      component main() -> (theirs: 8, ours: 8) {
        cells { a = outer(); b = inner(); } wires { theirs = a.out; ours = b.out; done = !reset ? go; } control {}
      }`,
  });
  await simulate({ cwd, sources: ["a.futil"], flags: "-p no-opt", cache: false }, async (dut) => {
    new Clock(dut.clk, 2, "ns").start();
    await reset(dut);
    expect((await call(dut)).outputs).toEqual({ theirs: 3n, ours: 4n });
  });
});

test.each([
  ["std", "process"],
  ["process", "std"],
  ["delete", "std"],
  ["logic", "this"],
])("an entry point named %s, with a port and a memory of that name, beside a module named %s", (entry, other) => {
  const part = { ...everywhere("plain", 0), primitive: other, port: entry, memory: entry };
  return check(entry, [part], "-p no-opt");
});
