// The primitives that lowering itself instantiates.

module undef #(parameter WIDTH = 32) (
  output logic [WIDTH-1:0] out
);
  assign out = {WIDTH{1'bx}};
endmodule

module std_const #(parameter WIDTH = 32, parameter VALUE = 0) (
  output logic [WIDTH-1:0] out
);
  assign out = WIDTH'(VALUE);
endmodule

module std_wire #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out
);
  assign out = in;
endmodule

module std_add #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left + right;
endmodule

module std_lsh #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left << right;
endmodule

module std_reg #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] out,
  output logic done
);
  always_ff @(posedge clk) begin
    if (reset) begin
      out <= '0;
      done <= 1'b0;
    end else begin
      if (write_en) out <= in;
      done <= write_en;
    end
  end
endmodule

module init_one_reg #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] out,
  output logic done
);
  always_ff @(posedge clk) begin
    if (reset) begin
      out <= WIDTH'(1);
      done <= 1'b0;
    end else begin
      if (write_en) out <= in;
      done <= write_en;
    end
  end
endmodule
