import { expect, test } from "vitest";
import { scanModules } from "./scan-verilog.js";

/** Each port, with `<` after an input that can be tied to a number, and `?` after any other input. */
function described(verilog) {
  return scanModules(verilog)
    .map(({ name, ports, inputs, plainInputs }) => {
      const sign = (port) => (plainInputs.includes(port) ? "<" : inputs.includes(port) ? "?" : "");
      return `${name}: ${ports.map((port) => port + sign(port)).join(" ")}`;
    })
    .join("; ");
}

test.each([
  ["input go, output reg done = 0", "go< done"],
  ["output reg done = 1'b0, busy = IDLE, input a, b", "done busy a< b<"],
  ["output reg [3:0] q = {A, {3{B}}}, r = f(C, g(D, E)), input s", "q r s<"],
  ['output int t[2] = \'{X, Y}, output reg [15:0] s = "a,input b);", z', "t s z"],
  ["input logic enable = 1'b1, input [W-1:0] a, b", "enable? a< b<"],
  ['(* mark = "a, b", input_delay *) input a, (* keep *) output b', "a< b"],
  ["input a, // output b, c);\r\n /* input d, */ output e", "a< e"],
  ["input [7:0] words [0:N-1][2], last, output o [$clog2(N):0]", "words? last< o"],
  ["input wire signed [f(1, 2):0] a, input p::word_t [1:0] b, word_t c", "a< b< c<"],
  ["input struct packed { logic x, y; logic z; } s, output enum { A, B } e", "s< e"],
  ["input a, bus.target t, u, input b, interface v, input c, link w", "a< t u b< v c< w"],
  ["input \\a,b , \\c; , output \\input , \\endmodule ", "a,b< c;< input endmodule"],
  ["input .a(x[1:0]), output .b(y)", "a< b"],
  ["wire a, b, input c", "a b c<"],
  ["", ""],
])("the port list %s", (list, ports) => {
  expect(described(`interface link; endinterface\nmodule m(${list}); endmodule`)).toBe(`m: ${ports}`);
});

test.each([
  ["module m #(parameter A = ((1 + (2)) * 3), B = {1, 2}) (input a); endmodule", "m: a<"],
  ["module automatic m import p::*; import q::r; #(N = 1) (input a); endmodule : m", "m: a<"],
  [
    "// module no(input a);\nmodule a(input x); endmodule module bench; endmodule macromodule b(output y); endmodule",
    "a: x<; b: y",
  ],
  [
    `module m(a, b, c, d, e); output reg [1:0] c = {1'b0, X}, d = 0; (* x *) input [1:0] a, b; input e [0:1];
       function f; input c; f = c; endfunction task t(input d); endtask import "DPI-C" function g(input c); endmodule`,
    "m: a< b< c d e?",
  ],
  [
    "module m(a[1:0], .b(x), .c({y, z}), {u, v}, , .d()); input [3:0] a; input x; output y, z, u, v; endmodule",
    "m: b< c d",
  ],
])("the module %s", (verilog, expected) => expect(described(verilog)).toBe(expected));

test.each([
  ["", "input [`WIDTH-1:0] a, output reg b = `ZERO", "a< b"],
  ['`timescale 1ns/1ps\n`default_nettype none\n`include "x.vh"', "input `TYPE a", "a<"],
  ["`define A\n`define B\n`undef B", "`ifdef B input b, `elsif A input a, `else input c, `endif output o", "a< o"],
  [
    "",
    "`ifndef A input a, `ifdef A input x, `else input b, `endif `else `ifndef B input y, `endif `endif c",
    "a< b< c<",
  ],
  ["`ifdef A\n`define P input a\n`else\n`define P output b // input c\n`endif", "`P, d", "b d"],
  [
    "`define BUS(n, w = 8) input [w-1:0] n``_data, \\\r\n  output n``_ready",
    "`BUS(a), `BUS(b, f(1, 2))",
    "a_data< a_ready b_data< b_ready",
  ],
  ["`define IN input\n`define PORT(x) `IN x\n`define SAME(x) x", "`PORT(`SAME(`SAME(a)))", "a<"],
  ["`define LOOP `LOOP input\n`define HIDDEN module h(input z); endmodule", "`LOOP a /* `ifdef X */", "a<"],
])("macros: %s %s", (before, list, ports) => {
  expect(described(`${before}\nmodule m(${list}); endmodule`)).toBe(`m: ${ports}`);
});
