// IEEE-754 arithmetic in any format. The units share their decoder and their rounder, and so share a file.
//
// Inside a unit an exponent keeps its bias, but is signed and wider, so that it can leave the format's range.

// A number's class, and its value as `significand` with the top bit worth 2^(exponent - bias).
module std_float_decode #(parameter expWidth = 8, parameter sigWidth = 24) (
  input wire [expWidth+sigWidth-1:0] in,
  output wire sign,
  output wire [expWidth-1:0] exponent,
  output wire [sigWidth-1:0] significand,
  output wire is_zero,
  output wire is_infinite,
  output wire is_nan,
  output wire is_signaling
);
  wire [expWidth-1:0] field = in[sigWidth-1+:expWidth];
  wire [sigWidth-2:0] fraction = in[sigWidth-2:0];

  assign sign = in[expWidth+sigWidth-1];
  assign exponent = |field ? field : expWidth'(1'b1);
  assign significand = {|field, fraction};
  assign is_zero = ~|significand;
  assign is_infinite = &field && ~|fraction;
  assign is_nan = &field && |fraction;
  assign is_signaling = is_nan && !fraction[sigWidth-2];
endmodule

// Shifts `in` left until its top bit is set, and says how far.
module std_float_normalize #(parameter WIDTH = 24, parameter COUNT_WIDTH = 5) (
  input wire [WIDTH-1:0] in,
  output wire [WIDTH-1:0] out,
  output wire [COUNT_WIDTH-1:0] count
);
  function automatic [COUNT_WIDTH+WIDTH-1:0] normalized(input [WIDTH-1:0] value);
    logic [COUNT_WIDTH-1:0] distance;
    logic [WIDTH-1:0] shifted;
    distance = '0;
    shifted = value;
    for (int stage = $clog2(WIDTH) - 1; stage >= 0; stage = stage - 1) begin
      distance[stage] = ~|(shifted >> (WIDTH - (1 << stage)));
      shifted = distance[stage] ? shifted << (1 << stage) : shifted;
    end
    normalized = {distance, shifted};
  endfunction

  assign {count, out} = normalized(in);
endmodule

// Shifts `in` right, and sets the lowest bit if any set bit was lost.
module std_float_shift_sticky #(parameter WIDTH = 27, parameter COUNT_WIDTH = 8) (
  input wire [WIDTH-1:0] in,
  input wire [COUNT_WIDTH-1:0] count,
  output wire [WIDTH-1:0] out
);
  wire [WIDTH-1:0] lost = in & ~({WIDTH{1'b1}} << count);
  assign out = (in >> count) | WIDTH'(|lost);
endmodule

// Rounds `magnitude`, whose top bit is worth 2^(exponent - bias), unless the result is infinite or a NaN.
module std_float_round #(
  parameter expWidth = 8,
  parameter sigWidth = 24,
  parameter WIDTH = 48,
  parameter EXPONENT_WIDTH = 11
) (
  input wire is_nan,
  input wire is_infinite,
  input wire sign,
  input wire [EXPONENT_WIDTH-1:0] exponent,
  input wire [WIDTH-1:0] magnitude,
  input wire [2:0] mode,
  input wire is_tiny_after_rounding,
  output wire [expWidth+sigWidth-1:0] out,
  // Overflow, underflow and inexact.
  output wire [2:0] flags
);
  localparam NEAREST_EVEN = 3'd0, DOWN = 3'd2, UP = 3'd3, NEAREST_AWAY = 3'd4, ODD = 3'd6;
  localparam BODY_WIDTH = expWidth + sigWidth - 1;
  localparam SUM_WIDTH = EXPONENT_WIDTH + sigWidth - 1;
  localparam [BODY_WIDTH-1:0] INFINITY = {{expWidth{1'b1}}, {(sigWidth - 1){1'b0}}};
  localparam [BODY_WIDTH-1:0] QUIET_NAN = INFINITY | (INFINITY >> 1);

  wire [WIDTH-1:0] normal;
  wire [EXPONENT_WIDTH-1:0] leading_zeros;
  std_float_normalize #(.WIDTH(WIDTH), .COUNT_WIDTH(EXPONENT_WIDTH))
    normalize (.in(magnitude), .out(normal), .count(leading_zeros));

  // How far the exponent is above the least normal one.
  wire [EXPONENT_WIDTH-1:0] height = exponent - leading_zeros - 1'b1;
  wire is_subnormal = height[EXPONENT_WIDTH-1];

  // The significand, the bit worth half of its last one, and whether anything is left below that.
  wire [WIDTH+sigWidth:0] padded = {normal, {(sigWidth + 1){1'b0}}};
  wire [sigWidth+1:0] unbounded = {padded[WIDTH+:sigWidth+1], |padded[WIDTH-1:0]};
  wire [sigWidth+1:0] bounded;
  wire [EXPONENT_WIDTH-1:0] depth = is_subnormal ? -height : '0;
  std_float_shift_sticky #(.WIDTH(sigWidth + 2), .COUNT_WIDTH(EXPONENT_WIDTH))
    denormalize (.in(unbounded), .count(depth), .out(bounded));

  wire is_outward = mode == (sign ? DOWN : UP);
  wire is_nearest = mode == NEAREST_EVEN || mode == NEAREST_AWAY;
  wire is_inexact = |bounded[1:0];
  wire rounds_up =
    is_nearest ? bounded[1] && (bounded[2] || bounded[0] || mode == NEAREST_AWAY) : is_outward && is_inexact;

  // The significand's leading one adds itself to the exponent field, which also covers subnormals and a carry.
  wire [SUM_WIDTH-1:0] field = is_subnormal ? '0 : {height, {(sigWidth - 1){1'b0}}};
  wire [SUM_WIDTH-1:0] rounded =
    (field + SUM_WIDTH'(bounded[sigWidth+1:2]) + SUM_WIDTH'(rounds_up)) | SUM_WIDTH'(mode == ODD && is_inexact);
  wire overflows = rounded >= SUM_WIDTH'(INFINITY);

  // With no least exponent, a significand of all ones just below the normal range may round up into it.
  wire reaches_normal =
    &height && &unbounded[sigWidth+1:2] && (is_nearest ? unbounded[1] : is_outward && |unbounded[1:0]);
  wire is_tiny = is_subnormal && !(is_tiny_after_rounding && reaches_normal);

  wire is_zero = !normal[WIDTH-1];
  wire [BODY_WIDTH-1:0] largest = is_nearest || is_outward ? INFINITY : INFINITY - 1'b1;
  wire [BODY_WIDTH-1:0] finite = is_zero ? '0 : overflows ? largest : rounded[BODY_WIDTH-1:0];
  assign out = is_nan ? {1'b0, QUIET_NAN} : {sign, is_infinite ? INFINITY : finite};
  assign flags = is_nan || is_infinite || is_zero ? 3'd0 : {overflows, is_tiny && is_inexact, overflows || is_inexact};
endmodule

// The timing of the two-cycle units: `out` takes `in` at each edge with `go`, and `done` follows two such edges.
module std_float_result #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out,
  output logic done
);
  logic started;

  always_ff @(posedge clk) begin
    started <= !reset && go;
    done <= !reset && go && started;
    if (reset) out <= '0;
    else if (go) out <= in;
  end
endmodule

module std_addFN #(parameter expWidth = 8, parameter sigWidth = 24, parameter numWidth = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire control,
  input wire subOp,
  input wire [numWidth-1:0] left,
  input wire [numWidth-1:0] right,
  input wire [2:0] roundingMode,
  output wire [numWidth-1:0] out,
  output wire [4:0] exceptionFlags,
  output wire done
);
  localparam DOWN = 3'd2;
  // A carry, the significand, and the three low bits that rounding needs.
  localparam WIDTH = sigWidth + 4;
  localparam EXPONENT_WIDTH = (expWidth > $clog2(WIDTH) ? expWidth : $clog2(WIDTH)) + 2;

  wire [numWidth-1:0] addend = {right[numWidth-1] ^ subOp, right[numWidth-2:0]};
  wire is_swapped = right[numWidth-2:0] > left[numWidth-2:0];

  // Operand 0 is the one of greater magnitude.
  wire [2*numWidth-1:0] operands = is_swapped ? {left, addend} : {addend, left};
  wire [2*expWidth-1:0] exponent;
  wire [2*sigWidth-1:0] significand;
  wire [1:0] sign, is_zero, is_infinite, is_nan, is_signaling;
  std_float_decode #(.expWidth(expWidth), .sigWidth(sigWidth)) decode[1:0] (
    .in(operands), .sign, .exponent, .significand, .is_zero, .is_infinite, .is_nan, .is_signaling
  );

  wire [WIDTH-1:0] greater = {1'b0, significand[0+:sigWidth], 3'd0};
  wire [WIDTH-1:0] lesser;
  wire [expWidth-1:0] distance = exponent[0+:expWidth] - exponent[expWidth+:expWidth];
  std_float_shift_sticky #(.WIDTH(WIDTH), .COUNT_WIDTH(expWidth))
    align (.in({1'b0, significand[sigWidth+:sigWidth], 3'd0}), .count(distance), .out(lesser));

  wire subtracts = ^sign;
  wire [WIDTH-1:0] sum = subtracts ? greater - lesser : greater + lesser;
  wire [EXPONENT_WIDTH-1:0] sum_exponent = EXPONENT_WIDTH'(exponent[0+:expWidth]) + 1'b1;
  wire is_undefined = subtracts && &is_infinite;

  wire [numWidth-1:0] rounded;
  wire [2:0] flags;
  std_float_round #(.expWidth(expWidth), .sigWidth(sigWidth), .WIDTH(WIDTH), .EXPONENT_WIDTH(EXPONENT_WIDTH)) round (
    .is_nan(|is_nan || is_undefined), .is_infinite(is_infinite[0]),
    .sign(subtracts && ~|sum ? roundingMode == DOWN : sign[0]), .exponent(sum_exponent), .magnitude(sum),
    .mode(roundingMode), .is_tiny_after_rounding(control), .out(rounded), .flags
  );
  std_float_result #(.WIDTH(numWidth + 5)) result (
    .clk, .reset, .go, .in({|is_signaling || is_undefined, 1'b0, flags, rounded}), .out({exceptionFlags, out}), .done
  );
endmodule

module std_mulFN #(parameter expWidth = 8, parameter sigWidth = 24, parameter numWidth = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire control,
  input wire [numWidth-1:0] left,
  input wire [numWidth-1:0] right,
  input wire [2:0] roundingMode,
  output wire [numWidth-1:0] out,
  output wire [4:0] exceptionFlags,
  output wire done
);
  localparam WIDTH = 2 * sigWidth;
  localparam EXPONENT_WIDTH = (expWidth > $clog2(WIDTH) ? expWidth : $clog2(WIDTH)) + 2;
  localparam [EXPONENT_WIDTH-1:0] BIAS = EXPONENT_WIDTH'({(expWidth - 1){1'b1}});

  wire [2*expWidth-1:0] exponent;
  wire [2*sigWidth-1:0] significand;
  wire [1:0] sign, is_zero, is_infinite, is_nan, is_signaling;
  std_float_decode #(.expWidth(expWidth), .sigWidth(sigWidth)) decode[1:0] (
    .in({right, left}), .sign, .exponent, .significand, .is_zero, .is_infinite, .is_nan, .is_signaling
  );

  wire [WIDTH-1:0] product = WIDTH'(significand[0+:sigWidth]) * WIDTH'(significand[sigWidth+:sigWidth]);
  wire [EXPONENT_WIDTH-1:0] product_exponent =
    EXPONENT_WIDTH'(exponent[0+:expWidth]) + EXPONENT_WIDTH'(exponent[expWidth+:expWidth]) - BIAS + 1'b1;
  wire is_undefined = |is_infinite && |is_zero;

  wire [numWidth-1:0] rounded;
  wire [2:0] flags;
  std_float_round #(.expWidth(expWidth), .sigWidth(sigWidth), .WIDTH(WIDTH), .EXPONENT_WIDTH(EXPONENT_WIDTH)) round (
    .is_nan(|is_nan || is_undefined), .is_infinite(|is_infinite),
    .sign(^sign), .exponent(product_exponent), .magnitude(product),
    .mode(roundingMode), .is_tiny_after_rounding(control), .out(rounded), .flags
  );
  std_float_result #(.WIDTH(numWidth + 5)) result (
    .clk, .reset, .go, .in({|is_signaling || is_undefined, 1'b0, flags, rounded}), .out({exceptionFlags, out}), .done
  );
endmodule

// One edge takes the operands, 29 find the digits, one rounds them and one raises `done`.
module std_divSqrtFN #(parameter expWidth = 8, parameter sigWidth = 24, parameter numWidth = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire control,
  input wire sqrtOp,
  input wire [numWidth-1:0] left,
  input wire [numWidth-1:0] right,
  input wire [2:0] roundingMode,
  output logic [numWidth-1:0] out,
  output logic [4:0] exceptionFlags,
  output logic done
);
  // A quotient's first digit may be 0, and rounding needs one past the significand.
  localparam DIGITS = sigWidth + 2;
  localparam DIGITS_PER_CYCLE = (DIGITS + 28) / 29;
  // The remainder has as many fraction bits as the result, and stays below 8.
  localparam REMAINDER_WIDTH = DIGITS + 2;
  localparam EXPONENT_WIDTH = (expWidth > $clog2(DIGITS + 1) ? expWidth : $clog2(DIGITS + 1)) + 3;
  localparam [EXPONENT_WIDTH-1:0] BIAS = EXPONENT_WIDTH'({(expWidth - 1){1'b1}});

  wire [2*expWidth-1:0] exponent;
  wire [2*sigWidth-1:0] significand, normal;
  wire [2*EXPONENT_WIDTH-1:0] leading_zeros;
  wire [1:0] sign, is_zero, is_infinite, is_nan, is_signaling;
  std_float_decode #(.expWidth(expWidth), .sigWidth(sigWidth)) decode[1:0] (
    .in({right, left}), .sign, .exponent, .significand, .is_zero, .is_infinite, .is_nan, .is_signaling
  );
  std_float_normalize #(.WIDTH(sigWidth), .COUNT_WIDTH(EXPONENT_WIDTH))
    normalize[1:0] (.in(significand), .out(normal), .count(leading_zeros));

  wire [EXPONENT_WIDTH-1:0] left_and_bias =
    EXPONENT_WIDTH'(exponent[0+:expWidth]) - leading_zeros[0+:EXPONENT_WIDTH] + BIAS;
  wire [EXPONENT_WIDTH-1:0] right_exponent =
    EXPONENT_WIDTH'(exponent[expWidth+:expWidth]) - leading_zeros[EXPONENT_WIDTH+:EXPONENT_WIDTH];
  wire is_undefined = sqrtOp ? sign[0] && !is_zero[0] && !is_nan[0] : &is_zero || &is_infinite;
  wire divides_by_zero = !sqrtOp && is_zero[1] && !is_zero[0] && !is_infinite[0] && !is_nan[0];

  logic is_root, result_is_nan, result_is_infinite, result_is_zero, result_sign, is_tiny_after_rounding;
  logic [1:0] early_flags;
  logic [2:0] mode;
  logic [EXPONENT_WIDTH-1:0] result_exponent;
  logic [sigWidth-1:0] divisor;
  logic [REMAINDER_WIDTH-1:0] remainder;
  // The result so far, and the weight of its next digit, which is 0 once all are found.
  logic [DIGITS-1:0] digits, weight;

  // Restoring steps. A root's next digit adds weight * (2 * digits + weight) to its square.
  function automatic [REMAINDER_WIDTH+2*DIGITS-1:0] stepped(input [REMAINDER_WIDTH+2*DIGITS-1:0] state);
    logic [REMAINDER_WIDTH-1:0] rest, trial;
    logic [DIGITS-1:0] found, next;
    {rest, found, next} = state;
    for (int step = 0; step < DIGITS_PER_CYCLE; step = step + 1) begin
      trial = is_root ? {1'b0, found, 1'b0} | {2'd0, next} : {2'd0, divisor, 2'd0};
      if (|next && rest >= trial) begin
        rest = rest - trial;
        found = found | next;
      end
      if (|next) rest = rest << 1;
      next = next >> 1;
    end
    stepped = {rest, found, next};
  endfunction

  wire [DIGITS:0] magnitude = result_is_zero ? '0 : {digits, |remainder};
  wire [numWidth-1:0] rounded;
  wire [2:0] flags;
  std_float_round #(
    .expWidth(expWidth), .sigWidth(sigWidth), .WIDTH(DIGITS + 1), .EXPONENT_WIDTH(EXPONENT_WIDTH)
  ) round (
    .is_nan(result_is_nan), .is_infinite(result_is_infinite), .sign(result_sign), .exponent(result_exponent),
    .magnitude, .mode, .is_tiny_after_rounding, .out(rounded), .flags
  );

  // The edges since the start, which is 0 again at the one that raises `done`.
  logic [4:0] age;
  // Whether `go` has stayed high since before the last `done`. Work started in that way ends if `go` falls.
  logic repeating;

  wire idle = age == 5'd0;
  wire stopping = !go && (idle || repeating);
  wire finishing = !stopping && age == 5'd31;

  always_ff @(posedge clk) begin
    repeating <= !reset && go && (repeating || finishing);
    age <= reset || stopping ? 5'd0 : age + 1'b1;
    done <= !reset && finishing;

    if (go && idle) begin
      is_root <= sqrtOp;
      result_is_nan <= is_undefined || is_nan[0] || (!sqrtOp && is_nan[1]);
      result_is_infinite <= is_infinite[0] || divides_by_zero;
      result_is_zero <= is_zero[0] || (!sqrtOp && is_infinite[1]);
      result_sign <= sqrtOp ? sign[0] : ^sign;
      early_flags <= {is_undefined || is_signaling[0] || (!sqrtOp && is_signaling[1]), divides_by_zero};
      is_tiny_after_rounding <= control;
      mode <= roundingMode;
      result_exponent <=
        sqrtOp ? {left_and_bias[EXPONENT_WIDTH-1], left_and_bias[EXPONENT_WIDTH-1:1]} : left_and_bias - right_exponent;
      divisor <= normal[sigWidth+:sigWidth];
      // Halving an odd exponent leaves a factor of two to the radicand.
      remainder <= {2'd0, normal[0+:sigWidth], 2'd0} << (sqrtOp && left_and_bias[0]);
      digits <= '0;
      weight <= {1'b1, {(DIGITS - 1){1'b0}}};
    end else if (!idle) begin
      {remainder, digits, weight} <= stepped({remainder, digits, weight});
    end

    if (reset) {exceptionFlags, out} <= '0;
    else if (!stopping && age == 5'd30) {exceptionFlags, out} <= {early_flags, flags, rounded};
  end
endmodule

module std_compareFN #(parameter expWidth = 8, parameter sigWidth = 24, parameter numWidth = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [numWidth-1:0] left,
  input wire [numWidth-1:0] right,
  input wire signaling,
  output wire lt,
  output wire eq,
  output wire gt,
  output wire unordered,
  output wire [4:0] exceptionFlags,
  output wire done
);
  wire [2*expWidth-1:0] exponent;
  wire [2*sigWidth-1:0] significand;
  wire [1:0] sign, is_zero, is_infinite, is_nan, is_signaling;
  std_float_decode #(.expWidth(expWidth), .sigWidth(sigWidth)) decode[1:0] (
    .in({right, left}), .sign, .exponent, .significand, .is_zero, .is_infinite, .is_nan, .is_signaling
  );

  wire is_equal = left == right || &is_zero;
  wire is_less = ^sign ? sign[0] : (left[numWidth-2:0] < right[numWidth-2:0]) != sign[0];
  wire [3:0] order = |is_nan ? 4'b0001 : is_equal ? 4'b0100 : is_less ? 4'b1000 : 4'b0010;
  wire is_invalid = signaling ? |is_nan : |is_signaling;

  std_float_result #(.WIDTH(5)) result (
    .clk, .reset, .go, .in({order, is_invalid}), .out({lt, eq, gt, unordered, exceptionFlags[4]}), .done
  );
  assign exceptionFlags[3:0] = 4'd0;
endmodule

module std_fpToInt #(
  parameter expWidth = 8,
  parameter sigWidth = 24,
  parameter floatWidth = 32,
  parameter intWidth = 32
) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire signedOut,
  input wire [floatWidth-1:0] in,
  output wire [intWidth-1:0] out,
  output wire done
);
  localparam COUNT_WIDTH = $clog2(intWidth + 1);
  localparam EXPONENT_WIDTH = (expWidth > COUNT_WIDTH ? expWidth : COUNT_WIDTH) + 1;
  localparam [EXPONENT_WIDTH-1:0] BIAS = EXPONENT_WIDTH'({(expWidth - 1){1'b1}});
  localparam [COUNT_WIDTH-1:0] INTEGER_BITS = COUNT_WIDTH'(intWidth);
  localparam [intWidth-1:0] LARGEST_SIGNED = {intWidth{1'b1}} >> 1;

  wire [expWidth-1:0] exponent;
  wire [sigWidth-1:0] significand;
  wire sign, is_zero, is_infinite, is_nan, is_signaling;
  std_float_decode #(.expWidth(expWidth), .sigWidth(sigWidth)) decode (.*);

  wire [EXPONENT_WIDTH-1:0] power = EXPONENT_WIDTH'(exponent) - BIAS;
  wire is_below_one = power[EXPONENT_WIDTH-1];
  wire is_huge = is_nan || is_infinite || (!is_below_one && power >= EXPONENT_WIDTH'(INTEGER_BITS));
  wire [intWidth+sigWidth-1:0] shifted = {{intWidth{1'b0}}, significand} << power[COUNT_WIDTH-1:0];
  wire [intWidth-1:0] whole = is_below_one ? '0 : shifted[sigWidth-1+:intWidth];

  wire is_negative = sign && !is_nan;
  wire [intWidth-1:0] limit =
    is_negative ? (signedOut ? ~LARGEST_SIGNED : '0) : (signedOut ? LARGEST_SIGNED : {intWidth{1'b1}});
  wire [intWidth-1:0] magnitude = is_huge || whole > limit ? limit : whole;
  wire [intWidth-1:0] converted = is_negative ? -magnitude : magnitude;

  std_float_result #(.WIDTH(intWidth)) result (.clk, .reset, .go, .in(converted), .out, .done);
endmodule

module std_intToFp #(
  parameter intWidth = 32,
  parameter expWidth = 8,
  parameter sigWidth = 24,
  parameter floatWidth = 32
) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [intWidth-1:0] in,
  input wire signedIn,
  output wire [floatWidth-1:0] out,
  output wire done
);
  localparam COUNT_WIDTH = $clog2(intWidth + 1);
  localparam EXPONENT_WIDTH = (expWidth > COUNT_WIDTH ? expWidth : COUNT_WIDTH) + 2;
  localparam [COUNT_WIDTH-1:0] TOP_BIT = COUNT_WIDTH'(intWidth - 1);
  localparam [EXPONENT_WIDTH-1:0] EXPONENT = EXPONENT_WIDTH'({(expWidth - 1){1'b1}}) + EXPONENT_WIDTH'(TOP_BIT);

  wire sign = signedIn && in[intWidth-1];
  wire [intWidth-1:0] magnitude = sign ? -in : in;
  wire [2:0] flags;
  std_float_round #(
    .expWidth(expWidth), .sigWidth(sigWidth), .WIDTH(intWidth), .EXPONENT_WIDTH(EXPONENT_WIDTH)
  ) round (
    .is_nan(1'b0), .is_infinite(1'b0), .sign, .exponent(EXPONENT), .magnitude,
    .mode(3'd0), .is_tiny_after_rounding(1'b0), .out, .flags
  );

  // `out` is combinational, so only the handshake is wanted.
  wire unused;
  std_float_result #(.WIDTH(1)) handshake (.clk, .reset, .go, .in(1'b0), .out(unused), .done);
endmodule
