// Floating-point constants.

module std_float_const #(parameter REP = 0, parameter WIDTH = 32, parameter VALUE = 0) (
  output logic [WIDTH-1:0] out
);
  assign out = WIDTH'(VALUE);
endmodule
