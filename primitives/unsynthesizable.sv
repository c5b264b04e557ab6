// Combinational multiplication and division: handy in simulation, too slow and large for hardware.

module std_unsyn_mult #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left * right;
endmodule

module std_unsyn_div #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  // Past 64 bits, Icarus 11 gives 0 for a large dividend over 1.
  assign out = WIDTH > 64 && right == WIDTH'(1) ? left : left / right;
endmodule

module std_unsyn_mod #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left % right;
endmodule

module std_unsyn_smult #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left * right;
endmodule

module std_unsyn_sdiv #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  // At 32 and 64 bits, Verilator gives 0 for the most negative dividend over -1 instead of wrapping.
  assign out = &right ? -$signed(left) : $signed(left) / $signed(right);
endmodule

module std_unsyn_smod #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = $signed(left) % $signed(right);
endmodule
