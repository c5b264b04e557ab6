// A four-stage multiplier whose pipeline can be frozen.

module stallable_mult #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire stall,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  // Two of the stages come before the product, where they fit into the input registers of a DSP block.
  logic [WIDTH-1:0] left_1, right_1, left_2, right_2, product_3;

  always_ff @(posedge clk) begin
    if (reset) begin
      {left_1, right_1, left_2, right_2, product_3, out} <= '0;
    end else if (!stall) begin
      left_1 <= left;
      right_1 <= right;
      left_2 <= left_1;
      right_2 <= right_1;
      product_3 <= left_2 * right_2;
      out <= product_3;
    end
  end
endmodule
