/** The back end's output under Icarus. The golden files in suites/backend show its text. */
import { describe, expect, test } from "vitest";
import { capture } from "../../suites/support/capture.js";
import { runBench } from "../../suites/support/primitives/icarus.js";
import { calyx } from "../../toolkit/commands/calyx/command.js";

/** `stimulus` runs after one clock edge in reset, during which `in` is all ones. It ends with `out` being shown. */
async function simulate(program, stimulus, ...flags) {
  const compiled = await capture(calyx, ["-b", "verilog", ...flags], { stdin: program, env: {} });
  expect(compiled.stderr).toBe("");
  const bench = `module bench;
    reg clk = 0, reset = 1;
    reg [7:0] in = 255;
    wire [7:0] out;
    main dut(.clk(clk), .reset(reset), .go(1'b0), .in(in), .out(out), .done());
    task tick; begin #1 clk = 1; #1 clk = 0; end endtask
    initial begin tick; reset = 0; ${stimulus} #1 $display("out=%0d", out); end
  endmodule`;
  return runBench({ "bench.sv": bench, "design.sv": compiled.stdout }, ["design.sv"]);
}

const main = (cells, wires) =>
  `component main(in: 8) -> (out: 8) { cells { ${cells} } wires { ${wires} done = go; } control {} }`;

describe.each([[[]], [["--nested"]]])("the check for conflicting drivers, with flags %j", (flags) => {
  // The first and the last driver overlap from 200 up, so also during reset.
  const program = main(
    "",
    "out = in > 8'd99 ? 8'd1; out = in == 8'd1 ? 8'd2; out = in == 8'd2 ? 8'd3; out = in > 8'd199 ? 8'd4;",
  );

  test("stops the run and names the port", async () => {
    const { status, log } = await simulate(program, "in = 200; tick;", ...flags);
    expect(status).not.toBe(0);
    expect(log).toContain("bench.dut: conflicting drivers: more than one assignment to out is active");
  });

  test("ignores reset, and a clash that is over before the clock edge", async () => {
    const result = await simulate(program, "in = 200; #1 in = 100; tick; in = 2; tick;", ...flags);
    expect(result).toEqual({ status: 0, log: "out=3\n" });
  });

  test("is left out by --disable-verify", async () => {
    const result = await simulate(program, "in = 200; tick; in = 1;", "--disable-verify", ...flags);
    expect(result).toEqual({ status: 0, log: "out=2\n" });
  });
});

describe("names that Verilog would trip on", () => {
  const NAMES = ["logic", "a-b", "a_b", "x'", "x_", "int", "string", "_guard", "DATA", "in", "clk", "main", "this"];
  const chain = (names, link) =>
    names.map((name, index) => link(name, index ? `${names[index - 1]}` : undefined)).join(" ");

  test("as cells", async () => {
    const cells = NAMES.map((name) => `${name} = std_add(8);`).join(" ");
    const wires = chain(
      NAMES,
      (name, last) => `${name}.left = in != 8'd0 ? ${last ? `${last}.out` : "in"}; ${name}.right = 8'd1;`,
    );
    const result = await simulate(main(cells, `${wires} out = this.out;`), "in = 10;");
    expect(result).toEqual({ status: 0, log: `out=${10 + NAMES.length}\n` });
  });

  test.each(["logic", "a-b", "x'", "wire"])("%s as a component, a port, a group and a parameter", async (name) => {
    const program = `comb primitive copy[${name}](in: ${name}) -> (out: ${name}) { assign out = in; }
      component ${name}(${name}: 8) -> (out: 8) {
        cells { c = copy(8); }
        wires { c.in = ${name}; static<1> group ${name} { out = c.out; } }
        control { ${name}; }
      }
      ${main(`part = ${name}();`, `part.${name} = in; part.go = 1'd1; out = part.out;`)}`;
    expect(await simulate(program, "in = 42;")).toEqual({ status: 0, log: "out=42\n" });
  });

  test("a_b.c and a.b_c stay two nets, beside a cell named a_b_c", async () => {
    const program = `comb component two() -> (c: 8, b_c: 8) { cells {} wires { c = 8'd1; b_c = 8'd20; } }
      ${main("a_b = two(); a = two(); a_b_c = std_add(8);", "a_b_c.left = a_b.c; a_b_c.right = a.b_c; out = a_b_c.out;")}`;
    expect(await simulate(program, "")).toEqual({ status: 0, log: "out=21\n" });
  });
});

test("a port with thousands of drivers stays within what Icarus parses", async () => {
  const wires = Array.from({ length: 3000 }, (_, index) => `w.in = in == 16'd${index} ? 16'd${index + 7};`).join(" ");
  const program = `import "primitives/core.futil";
    ${main("w = std_wire(16); low = std_slice(16, 8);", `${wires} low.in = w.out; out = low.out;`)}`;
  expect(await simulate(program, "in = 100; tick;")).toEqual({ status: 0, log: "out=107\n" });
});
