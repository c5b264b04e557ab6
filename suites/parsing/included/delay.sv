module delay #(parameter WIDTH = 32) (input wire clk, input wire [WIDTH-1:0] in, output logic [WIDTH-1:0] out);
  always_ff @(posedge clk) out <= in;
endmodule
