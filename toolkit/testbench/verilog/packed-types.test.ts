import { expect, test } from "vitest";
import { Outline } from "../../simulation/simulators/verilog-text/outline.js";
import { declarationsOf, packedType } from "./packed-types.js";

const outline = new Outline(`
\`timescale 1ns/1ps
// module commented; endmodule
package bus;
  localparam int DEPTH = 'h10, BITS = DEPTH > 8 ? $clog2(DEPTH) + 2 ** 1 : 1;
  typedef struct packed signed { logic [BITS-1:0] address; byte data; } beat_t;
endpackage : bus
typedef union packed { bus::beat_t beat; logic [1:0][$bits(bus::beat_t) / 2 - 1:0] halves; } view_t;
module leaf(a, b);
  parameter SIZE = 2; localparam HALF = SIZE / 2;
  input [SIZE:1] a; output b;
  function automatic f(input [8:0] b); return 0; endfunction
endmodule
module outer import bus::*; #(WIDTH = 4, int STEP = 1, localparam TOTAL = WIDTH, parameter type T = bit [1:0]) (
  (* keep *) input wire beat_t [1:0] first, second, output view_t view, input [0:WIDTH] up
);
  initial $display("endmodule");
  typedef loop_t loop_t;
  loop_t circle;
  if (WIDTH > 1) begin : outer T two; leaf #(.SIZE(6)) one[1:0] (.a(0)); end
endmodule`);

const typeOf = (path, width) =>
  packedType(outline, path.split("."), width, (depth, name) => (depth === 3 && name === "SIZE" ? 6n : undefined));

test("the top and its parameters", () => {
  expect(outline.roots()).toEqual(["outer"]);
  expect(["outer", "leaf"].map((name) => declarationsOf(outline, name).parameters)).toEqual([
    ["WIDTH", "STEP", "T"],
    ["SIZE"],
  ]);
});

test("types follow packages, typedefs and the parameters of an instance", () => {
  expect(typeOf("outer.second", 28).element.fields.get("address")).toMatchObject({ offset: 8, type: { width: 6 } });
  expect(typeOf("outer.view", 14).fields.get("halves")).toMatchObject({ offset: 0, type: { element: { width: 7 } } });
  expect(typeOf("outer.up", 5)).toMatchObject({ left: 0, right: 4 });
  expect(typeOf("outer.outer.two", 2)).toMatchObject({ left: 1, right: 0 });
  expect(typeOf("outer.outer.one[1].a", 6)).toMatchObject({ left: 6, right: 1 });
});

test("a type that is not understood, or not of the simulator's width, is not guessed", () => {
  expect([typeOf("outer.circle", 1), typeOf("outer.up", 6), typeOf("leaf.b", 9)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test("the ports of a module in the older style keep their declarations", () => {
  expect(outline.portsOnly(outline.units.get("leaf")).replace(/\s+/g, " ")).toMatch(
    /view_t; module leaf\(a, b\); parameter SIZE = 2; localparam HALF = SIZE \/ 2; input \[SIZE:1\] a; output b; endmodule $/,
  );
});
