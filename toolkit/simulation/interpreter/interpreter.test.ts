import { describe, expect, test } from "vitest";
import { compile, renderDiagnostics } from "../../host/index.js";
import { interpret } from "./interpret.js";
import { Interpreter } from "./interpreter.js";

const load = (cells, wires, control, before = "") =>
  compile(
    {
      name: "t.futil",
      text: `import "primitives/core.futil"; import "primitives/memories/comb.futil"; ${before}
component main() -> () { cells { ${cells} } wires {
${wires}
} control { ${control} } }`,
    },
    [],
    { cwd: "/" },
  );

const set = (group, register, value) =>
  `group ${group} { ${register}.in = ${value}; ${register}.write_en = 1'd1; ${group}[done] = ${register}.done; }`;

async function faultWith(program, options = {}) {
  const fault = await interpret(program, { cycleLimit: 200, ...options }).then(
    () => undefined,
    (thrown) => thrown,
  );
  return fault && { kind: fault.kind, text: renderDiagnostics(fault.diagnostics) };
}

describe("stepping", () => {
  test("shows ports and active groups cycle by cycle", () => {
    const machine = new Interpreter(
      load("r = std_reg(8);", `${set("one", "r", "8'd1")} ${set("two", "r", "8'd2")}`, "one; two;"),
    );
    const trace = [];
    for (; !machine.isDone; machine.step())
      trace.push(`${machine.activeGroups()}:${machine.peek("r.out")}:${machine.peek("r.done")}`);
    expect(trace).toEqual(["main.one:0:0", ":1:1", "main.two:1:0", ":2:1"]);
    expect(machine.cycle).toBe(4);
    expect(() => machine.peek("r.uot")).toThrow("main uses no port named r.uot");
  });

  test("reads inside an instance", () => {
    const callee = `component c(x: 8) -> () { cells { k = std_reg(8); } wires { ${set("keep", "k", "x")} } control { keep; } }`;
    const machine = new Interpreter(load("i = c();", "", "invoke i(x = 8'd9)();", callee));
    expect(machine.activeGroups()).toEqual(["main.i.keep"]);
    machine.step();
    expect(machine.peek("i.k.out")).toBe(9n);
  });

  test("a static program takes exactly its latency", async () => {
    const wires = "static<3> group a { r.in = 8'd1; r.write_en = %2 ? 1'd1; } static<2> group b {}";
    const { cycles } = await interpret(
      load("r = std_reg(8);", wires, "static seq { static repeat 4 { static par { a; b; } } b; }"),
    );
    expect(cycles).toBe(14);
  });

  test("names that mean something in JavaScript stay names", async () => {
    const program = load(
      "constructor = std_reg(8); __proto__ = std_reg(8);",
      `${set("v'", "constructor", "8'd7")} ${set("d-0", "__proto__", "constructor.out")}`,
      "v'; d-0;",
    );
    expect((await interpret(program, { dumpRegisters: true })).memories.get("__proto__").words).toEqual([7n]);
  });
});

describe.each([
  ["JavaScript", -1],
  ["WebAssembly", 0],
])("faults in %s", (_, translatesAt) => {
  const faultOf = (program) => faultWith(program, { translatesAt });

  test("conflicting drivers, with the cycle, the path and both places", async () => {
    const fault = await faultOf(
      load("r = std_reg(8);", `${set("one", "r", "8'd1")}\n${set("two", "r", "8'd2")}`, "par { one; two; }"),
    );
    expect(fault.kind).toBe("conflict");
    expect(fault.text).toMatch(/cycle 0: main\.r\.in is given both 1 and 2[\s\S]*t\.futil:3:[\s\S]*t\.futil:4:/);
  });

  test.each([
    ["that never settles", "a = std_add(8);", "a.left = a.out; a.right = 8'd1;", "a.out"],
    ["that rests at zero", "a = std_or(8); b = std_or(8);", "a.left = b.out; b.left = a.out;", "a.out"],
    ["of wires", "a = std_wire(8); b = std_wire(8);", "a.in = b.out; b.in = a.out;", "a.out"],
  ])("a loop %s", async (_, cells, wires, out) => {
    const fault = await faultOf(load(`r = std_reg(8); ${cells}`, `${set("g", "r", out)}\n${wires}`, "g;"));
    expect(fault.kind).toBe("loop");
    expect(fault.text).toMatch(/cycle 0: main\.[ab]\.\w+ depends on itself[\s\S]*t\.futil:4:/);
  });

  test("cells that groups chain in opposite orders are no loop", async () => {
    const chain = (name, first, second) =>
      `group ${name} { ${first}.left = r.out; ${first}.right = 8'd1; ${second}.left = ${first}.out; ${second}.right = 8'd10;
        r.in = ${second}.out; r.write_en = 1'd1; ${name}[done] = r.done; }`;
    const program = load(
      "r = std_reg(8); a = std_add(8); b = std_add(8);",
      chain("f", "a", "b") + chain("g", "b", "a"),
      "f; g;",
    );
    expect((await interpret(program, { dumpRegisters: true })).memories.get("r").words).toEqual([22n]);
  });

  test("an address out of range", async () => {
    const wires =
      "group g { m.addr0 = 2'd1;\nm.addr1 = 2'd3; m.write_data = 8'd1; m.write_en = 1'd1; g[done] = m.done; }";
    const fault = await faultOf(load("m = comb_mem_d2(8, 2, 3, 2, 2);", wires, "g;"));
    expect(fault.kind).toBe("out-of-range");
    expect(fault.text).toMatch(/cycle 0: main\.m\.addr1 is 3, but the size is 3[\s\S]*t\.futil:4:/);
  });

  test("a done that never comes, and a loop that never ends", async () => {
    expect((await faultOf(load("r = std_reg(1);", "group g { g[done] = r.out; }", "g;"))).kind).toBe("hang");
    expect((await faultOf(load("r = std_reg(1);", set("g", "r", "1'd1"), "g; while r.out { g; }"))).kind).toBe(
      "cycle-limit",
    );
  });

  test("a primitive that has only Verilog is named", async () => {
    const fault = await faultOf(load("p = mine();", "", "", "comb primitive mine() -> (out: 1) { assign out = 1; }"));
    expect(fault.text).toContain("cannot run main.p: mine is not a bundled primitive");
  });
});

describe("races", () => {
  const cells = "x = std_reg(8); y = std_reg(8); z = std_reg(8); w = std_wire(8); i = bump();";
  const wires = [
    set("put", "x", "8'd1"),
    set("get", "y", "w.out"),
    set("peek", "z", "x.out"),
    set("wait", "z", "8'd0"),
    "w.in = x.out;",
  ].join("\n");
  const callee = `component bump() -> () { cells { ref r = std_reg(8); } wires { ${set("g", "r", "8'd5")} } control { g; } }`;
  const check = (control) => faultWith(load(cells, wires, control, callee), { checkDataRace: true });

  test("a read through a wire races with a write in another arm, cycles apart", async () => {
    const fault = await check("par { put; seq { wait; wait; get; } }");
    expect(fault.kind).toBe("race");
    expect(fault.text).toMatch(
      /cycle 4: main\.x is read here[\s\S]*t\.futil:4:[\s\S]*written here, in cycle 0[\s\S]*t\.futil:3:/,
    );
  });

  test.each(["c = client(); s = server();", "s = server(); c = client();"])(
    "a component that a sibling starts in its own first cycle is no rival of their caller: %s",
    async (instances) => {
      const components = `
        component server() -> (out: 8) {
          cells { r = std_reg(8); } wires { ${set("g", "r", "8'd5")} out = r.out; } control { g; }
        }
        component client(ack: 1) -> (request: 1) {
          cells {} wires { group ask { request = 1'd1; ask[done] = ack; } } control { ask; }
        }`;
      const links = `s.go = c.request; c.ack = s.done; ${set("get", "y", "s.out")}`;
      const program = load(`${instances} y = std_reg(8);`, links, "seq { invoke c()(); get; }", components);
      expect(await faultWith(program, { checkDataRace: true })).toBeUndefined();
    },
  );

  test("a callee that is started through a wire belongs to the arm that drives the wire", async () => {
    const server = `component server() -> (out: 8) {
      cells { r = std_reg(8); } wires { ${set("g", "r", "8'd5")} out = r.out; } control { g; }
    }`;
    const call = "s.go = w.out; group call { w.in = 1'd1; call[done] = s.done; }";
    const parts = ["s = server(); w = std_wire(1); y = std_reg(8);", `${call} ${set("get", "y", "s.out")}`];
    expect(await faultWith(load(...parts, "seq { call; get; }", server), { checkDataRace: true })).toBeUndefined();
  });

  test("a callee's write to a ref cell counts as its caller's", async () => {
    expect((await check("par { invoke i[r = x]()(); seq { wait; wait; get; } }")).kind).toBe("race");
  });

  test("a caller that takes an output throughout is no rival of an inner par that has ended", async () => {
    const inner = `component inner() -> (out: 8) { cells { a = std_reg(8); b = std_reg(8); c = std_reg(8); }
      wires { ${["a", "b", "c"].map((name) => set(`to_${name}`, name, "8'd1")).join(" ")} out = a.out; }
      control { par { seq { par { to_a; to_b; } } seq { to_c; to_c; to_c; } } } }`;
    const program = load("i = inner(); w = std_wire(8);", "", "invoke i()(out = w.in);", inner);
    expect(await faultWith(program, { checkDataRace: true })).toBeUndefined();
  });

  test.each([
    "par { seq { wait; if x.out { get; } } seq { @sync(1); put; } seq { @sync(1); } }",
    "repeat 2 { par { seq { wait; wait; if x.out { get; } } put; } }",
    "par { seq { @sync(1); if x.out { get; } } seq { @sync(1); put; } }",
  ])("a test races with a write in %s", async (control) => {
    expect((await check(control)).kind).toBe("race");
  });

  test.each([
    "par { get; peek; }",
    "par { seq { put; @sync(1); } seq { @sync(1); get; } }",
    "par { put; wait; } par { get; peek; } put;",
    "repeat 3 { par { seq { invoke i[r = x]()(); get; } wait; } peek; }",
    // A test that fails takes no time, so it shares its cycle with the join or the barrier behind it.
    "par { seq { wait; if x.out { peek; } } get; } put;",
    "par { seq { wait; while x.out { peek; } } get; } par { put; wait; }",
    "par { par { seq { wait; if x.out { peek; } } seq {} } get; } put;",
    "par { seq { wait; if x.out { peek; } @sync(1); } seq { @sync(1); put; } }",
    "repeat 2 { par { seq { wait; if x.out { peek; } } get; } } put;",
  ])("no race in %s", async (control) => {
    expect(await check(control)).toBeUndefined();
  });
});

describe("a register that a hundred groups share", () => {
  const numbers = Array.from({ length: 100 }, (_, index) => index + 1);
  const cells = `sum = std_reg(16); ${numbers.map((n) => `add${n} = std_add(16);`).join(" ")}`;
  const wires = numbers
    .map((n) => set(`g${n}`, "sum", `add${n}.out`).replace("{", `{ add${n}.left = sum.out; add${n}.right = 16'd${n};`))
    .join("\n");
  const all = numbers.map((n) => `g${n};`).join(" ");

  test("gives each its latest value, however long the group has slept", async () => {
    const { memories, cycles } = await interpret(load(cells, wires, `repeat 3 { ${all} }`), { dumpRegisters: true });
    expect([memories.get("sum").words[0], cycles]).toEqual([3n * 5050n, 600]);
  });

  test("has a conflict when two of them run at once", async () => {
    const fault = await faultWith(load(cells, wires, `par { g1; g99; } ${all}`), { cycleLimit: 300 });
    expect(fault).toMatchObject({ kind: "conflict", text: expect.stringContaining("sum.in") });
  });
});
