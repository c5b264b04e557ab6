// Multipliers that take a new pair every cycle and answer four edges later.

module pipelined_mult #(parameter WIDTH = 32) (
  input wire clk,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  // The first stage fits into a DSP block's input registers, and the other three into shift-register LUTs.
  logic [WIDTH-1:0] left_1, right_1, product_2, product_3;

  always_ff @(posedge clk) begin
    left_1 <= left;
    right_1 <= right;
    product_2 <= left_1 * right_1;
    product_3 <= product_2;
    out <= product_3;
  end
endmodule

module pipelined_fp_smult #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire clk,
  input wire reset,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  logic [WIDTH-1:0] left_1, right_1, left_2, right_2, product_3;
  wire [WIDTH+FRAC_WIDTH-1:0] product = $signed(left_2) * $signed(right_2);

  always_ff @(posedge clk) begin
    if (reset) begin
      {left_1, right_1, left_2, right_2, product_3, out} <= '0;
    end else begin
      left_1 <= left;
      right_1 <= right;
      left_2 <= left_1;
      right_2 <= right_1;
      product_3 <= product[FRAC_WIDTH+:WIDTH];
      out <= product_3;
    end
  end
endmodule
