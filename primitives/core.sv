// Bit manipulation, unsigned comparison and one-word buffers.

module std_slice #(parameter IN_WIDTH = 32, parameter OUT_WIDTH = 32) (
  input wire [IN_WIDTH-1:0] in,
  output logic [OUT_WIDTH-1:0] out
);
  assign out = OUT_WIDTH'(in);
endmodule

module std_pad #(parameter IN_WIDTH = 32, parameter OUT_WIDTH = 32) (
  input wire [IN_WIDTH-1:0] in,
  output logic [OUT_WIDTH-1:0] out
);
  assign out = OUT_WIDTH'(in);
endmodule

module std_cat #(parameter LEFT_WIDTH = 32, parameter RIGHT_WIDTH = 32, parameter OUT_WIDTH = 64) (
  input wire [LEFT_WIDTH-1:0] left,
  input wire [RIGHT_WIDTH-1:0] right,
  output logic [OUT_WIDTH-1:0] out
);
  assign out = OUT_WIDTH'({left, right});
endmodule

module std_bit_slice #(
  parameter IN_WIDTH = 32,
  parameter START_IDX = 0,
  parameter END_IDX = 31,
  parameter OUT_WIDTH = 32
) (
  input wire [IN_WIDTH-1:0] in,
  output logic [OUT_WIDTH-1:0] out
);
  localparam SPAN = END_IDX - START_IDX + 1;

  // A shift rather than a part-select, so that END_IDX may lie past the top bit.
  wire [SPAN-1:0] span = SPAN'({in >> START_IDX});
  assign out = OUT_WIDTH'(span);
endmodule

module std_not #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out
);
  assign out = ~in;
endmodule

module std_and #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left & right;
endmodule

module std_or #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left | right;
endmodule

module std_xor #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left ^ right;
endmodule

module std_sub #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left - right;
endmodule

module std_rsh #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left >> right;
endmodule

module std_gt #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left > right;
endmodule

module std_lt #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left < right;
endmodule

module std_eq #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left == right;
endmodule

module std_neq #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left != right;
endmodule

module std_ge #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left >= right;
endmodule

module std_le #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left <= right;
endmodule

module std_mux #(parameter WIDTH = 32) (
  input wire cond,
  input wire [WIDTH-1:0] tru,
  input wire [WIDTH-1:0] fal,
  output logic [WIDTH-1:0] out
);
  assign out = cond ? tru : fal;
endmodule

module std_skid_buffer #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in,
  input wire i_valid,
  input wire i_ready,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] out,
  output logic o_valid,
  output logic o_ready
);
  logic full;
  logic [WIDTH-1:0] stored;

  assign out = full ? stored : in;
  assign o_valid = full || i_valid;
  assign o_ready = !full;

  always_ff @(posedge clk) begin
    if (!full) stored <= in;
    full <= !reset && o_valid && !i_ready;
  end
endmodule

module std_bypass_reg #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] out,
  output logic done
);
  logic [WIDTH-1:0] stored;

  assign out = write_en ? in : stored;

  always_ff @(posedge clk) begin
    if (reset) begin
      stored <= '0;
      done <= 1'b0;
    end else begin
      if (write_en) stored <= in;
      done <= write_en;
    end
  end
endmodule
