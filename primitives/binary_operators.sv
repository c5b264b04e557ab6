// Multiplication, division, and signed and fixed-point arithmetic.

// The body of every go/done multiplier: operand registers, then a product register, as in a DSP block.
module std_multiplier_core #(parameter WIDTH = 32, parameter FRAC_WIDTH = 0, parameter SIGNED = 0) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out,
  output logic done
);
  localparam PRODUCT_WIDTH = WIDTH + FRAC_WIDTH;

  logic [WIDTH-1:0] held_left, held_right;
  logic loaded;
  wire [PRODUCT_WIDTH-1:0] product;

  if (SIGNED != 0) begin : signed_product
    assign product = $signed(held_left) * $signed(held_right);
  end else begin : unsigned_product
    assign product = held_left * held_right;
  end

  // The product is cleared and not its operands. Synthesis then finds an operand that is constant, and with no enable
  // it can still keep the others inside a DSP block.
  always_ff @(posedge clk) begin
    held_left <= left;
    held_right <= right;
    loaded <= !reset && go;
    done <= !reset && go && loaded;
    if (reset || (go && !loaded)) out <= '0;
    else if (go) out <= product[FRAC_WIDTH+:WIDTH];
  end
endmodule

// The body of every divider: non-restoring division of the magnitudes, two quotient bits a cycle.
// The results are read from the working registers, so they last until the next start.
module std_divider_core #(parameter WIDTH = 32, parameter FRAC_WIDTH = 0, parameter SIGNED = 0) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out_quotient,
  output logic [WIDTH-1:0] out_remainder,
  output logic done
);
  localparam STEPS = (WIDTH + FRAC_WIDTH + 1) / 2;
  localparam COUNT_WIDTH = $clog2(STEPS + 1);
  // A leading zero makes the number of quotient bits even.
  localparam DIGITS_WIDTH = 2 * STEPS - FRAC_WIDTH;

  logic [COUNT_WIDTH-1:0] steps_left;
  // The dividend leaves at the top while the quotient enters at the bottom.
  logic [DIGITS_WIDTH-1:0] digits;
  // The partial remainder, in two's complement. It is negative after a subtraction that did not fit.
  logic [WIDTH:0] partial;
  logic [WIDTH-1:0] divisor;
  logic dividend_negative;
  // Whether `go` has stayed high since before the last `done`. A division started in that way ends if `go` falls.
  logic repeating;

  wire idle = steps_left == '0;
  wire finishing = steps_left == COUNT_WIDTH'(1);
  wire left_negative = SIGNED != 0 && left[WIDTH-1];
  wire divisor_negative = SIGNED != 0 && divisor[WIDTH-1];
  wire [WIDTH:0] wide_divisor = {divisor_negative, divisor};

  // `a + b` or `a - b` on one carry chain: the extra low bit supplies the carry.
  function automatic [WIDTH:0] add_or_subtract(input [WIDTH:0] a, input [WIDTH:0] b, input add);
    logic [WIDTH+1:0] difference;
    difference = {a, 1'b0} - {add ? ~b : b, add};
    add_or_subtract = difference[WIDTH+1:1];
  endfunction

  // Brings down one bit, then moves toward zero by the divisor's magnitude.
  wire [1:0] next_bits;
  wire [WIDTH:0] first = add_or_subtract(
    {partial[WIDTH-1:0], next_bits[1]}, wide_divisor, partial[WIDTH] != divisor_negative
  );
  wire [WIDTH:0] second = add_or_subtract(
    {first[WIDTH-1:0], next_bits[0]}, wide_divisor, first[WIDTH] != divisor_negative
  );

  always_ff @(posedge clk) begin
    repeating <= !reset && go && (repeating || finishing);
    if (reset || (!go && (idle || repeating))) begin
      steps_left <= '0;
      done <= 1'b0;
    end else if (idle) begin
      steps_left <= left == '0 ? '0 : COUNT_WIDTH'(STEPS);
      done <= left == '0;
    end else begin
      steps_left <= steps_left - 1'b1;
      done <= finishing;
    end

    if (reset) begin
      digits <= '0;
      divisor <= '0;
      dividend_negative <= 1'b0;
    end else if (go && idle) begin
      digits <= DIGITS_WIDTH'({(left_negative ? ~left : left) + WIDTH'(left_negative)});
      divisor <= right;
      dividend_negative <= left_negative;
    end else if (!idle) begin
      digits <= DIGITS_WIDTH'({digits, !first[WIDTH], !second[WIDTH]});
    end

    if (reset || (go && idle)) partial <= '0;
    else if (!idle) partial <= second;
  end

  // The partial remainder once the whole dividend, and none of the zeros behind it, has been brought down.
  wire [WIDTH:0] whole_partial;

  if (FRAC_WIDTH == 0) begin : integer_steps
    assign next_bits = digits[DIGITS_WIDTH-1-:2];
    assign whole_partial = partial;
  end else begin : fraction_steps
    localparam LAST_WHOLE_STEP = FRAC_WIDTH / 2 + 1;
    localparam ENDS_ON_FIRST = FRAC_WIDTH % 2 == 1;

    logic [WIDTH:0] saved;
    logic in_fraction;
    wire last_whole = steps_left == COUNT_WIDTH'(LAST_WHOLE_STEP);
    wire [DIGITS_WIDTH:0] padded = {digits, 1'b0};

    assign next_bits = padded[DIGITS_WIDTH-:2] & {!in_fraction, !in_fraction && !(ENDS_ON_FIRST && last_whole)};
    assign whole_partial = saved;

    always_ff @(posedge clk) begin
      if (reset || (go && idle)) begin
        saved <= '0;
        in_fraction <= 1'b0;
      end else if (last_whole) begin
        saved <= ENDS_ON_FIRST ? first : second;
        in_fraction <= 1'b1;
      end
    end
  end

  wire signs_differ = dividend_negative != divisor_negative;
  wire [WIDTH-1:0] quotient = digits[WIDTH-1:0];
  assign out_quotient = (signs_differ ? ~quotient : quotient) + WIDTH'(signs_differ);

  // Undoes a last subtraction that did not fit, then gives the remainder the divisor's sign.
  wire [WIDTH:0] magnitude = add_or_subtract(whole_partial, whole_partial[WIDTH] ? wide_divisor : '0, !divisor_negative);
  wire [WIDTH:0] offset = signs_differ && magnitude != '0 ? wide_divisor : '0;
  assign out_remainder = WIDTH'(add_or_subtract(offset, magnitude, !dividend_negative));
endmodule

module std_fp_add #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left + right;
endmodule

module std_fp_sub #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left - right;
endmodule

module std_fp_sadd #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left + right;
endmodule

module std_fp_ssub #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left - right;
endmodule

module std_fp_mult_pipe #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out,
  output logic done
);
  std_multiplier_core #(.WIDTH(WIDTH), .FRAC_WIDTH(FRAC_WIDTH), .SIGNED(0)) core (.*);
endmodule

module std_fp_smult_pipe #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out,
  output logic done
);
  std_multiplier_core #(.WIDTH(WIDTH), .FRAC_WIDTH(FRAC_WIDTH), .SIGNED(1)) core (.*);
endmodule

module std_fp_div_pipe #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out_remainder,
  output logic [WIDTH-1:0] out_quotient,
  output logic done
);
  std_divider_core #(.WIDTH(WIDTH), .FRAC_WIDTH(FRAC_WIDTH), .SIGNED(0)) core (.*);
endmodule

module std_fp_sdiv_pipe #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out_remainder,
  output logic [WIDTH-1:0] out_quotient,
  output logic done
);
  std_divider_core #(.WIDTH(WIDTH), .FRAC_WIDTH(FRAC_WIDTH), .SIGNED(1)) core (.*);
endmodule

module std_fp_gt #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left > right;
endmodule

module std_fp_sgt #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = $signed(left) > $signed(right);
endmodule

module std_fp_slt #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = $signed(left) < $signed(right);
endmodule

module std_mult_pipe #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out,
  output logic done
);
  std_multiplier_core #(.WIDTH(WIDTH), .FRAC_WIDTH(0), .SIGNED(0)) core (.*);
endmodule

module std_smult_pipe #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out,
  output logic done
);
  // The low half of a product does not depend on the signs.
  std_multiplier_core #(.WIDTH(WIDTH), .FRAC_WIDTH(0), .SIGNED(0)) core (.*);
endmodule

module std_div_pipe #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out_quotient,
  output logic [WIDTH-1:0] out_remainder,
  output logic done
);
  std_divider_core #(.WIDTH(WIDTH), .FRAC_WIDTH(0), .SIGNED(0)) core (.*);
endmodule

module std_sadd #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left + right;
endmodule

module std_ssub #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left - right;
endmodule

module std_slsh #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  assign out = left << right;
endmodule

module std_srsh #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out
);
  // The amount is narrowed, since Verilator 5.006 folds a signed shift by a constant of over 32 bits wrongly.
  localparam BITS = WIDTH > 32 ? 24 : WIDTH;
  assign out = $signed(left) >>> ((right >> BITS) != 0 ? {BITS{1'b1}} : right[BITS-1:0]);
endmodule

module std_sdiv_pipe #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic [WIDTH-1:0] out_quotient,
  output logic [WIDTH-1:0] out_remainder,
  output logic done
);
  std_divider_core #(.WIDTH(WIDTH), .FRAC_WIDTH(0), .SIGNED(1)) core (.*);
endmodule

module std_sgt #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = $signed(left) > $signed(right);
endmodule

module std_slt #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = $signed(left) < $signed(right);
endmodule

module std_seq #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left == right;
endmodule

module std_sneq #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = left != right;
endmodule

module std_sge #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = $signed(left) >= $signed(right);
endmodule

module std_sle #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] left,
  input wire [WIDTH-1:0] right,
  output logic out
);
  assign out = $signed(left) <= $signed(right);
endmodule

module std_signext #(parameter IN_WIDTH = 32, parameter OUT_WIDTH = 32) (
  input wire [IN_WIDTH-1:0] in,
  output logic [OUT_WIDTH-1:0] out
);
  assign out = OUT_WIDTH'($signed(in));
endmodule

module std_const_mult #(parameter WIDTH = 32, parameter VALUE = 0) (
  input wire [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out
);
  assign out = in * WIDTH'(VALUE);
endmodule
