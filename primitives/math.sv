// Square roots.

// The non-restoring integer root of `in << FRAC_WIDTH`, two bits of the root a cycle.
module fp_sqrt #(parameter WIDTH = 32, parameter INT_WIDTH = 16, parameter FRAC_WIDTH = 16) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out,
  output logic done
);
  localparam STEPS = (WIDTH + FRAC_WIDTH + 3) / 4;
  localparam COUNT_WIDTH = $clog2(STEPS + 1);
  localparam RADICAND_WIDTH = 4 * STEPS;
  localparam ROOT_WIDTH = 2 * STEPS;

  logic [COUNT_WIDTH-1:0] steps_left;
  logic [RADICAND_WIDTH-1:0] radicand;
  logic [ROOT_WIDTH-1:0] root;
  // The partial remainder, in two's complement. It is negative after a trial that did not fit.
  logic [ROOT_WIDTH+1:0] partial;

  // Each half brings down two bits, then subtracts 4 * root + 1, or adds 4 * root + 3 after a failed trial.
  wire [ROOT_WIDTH+1:0] first =
    {partial[ROOT_WIDTH-1:0], radicand[RADICAND_WIDTH-1-:2]} - {partial[ROOT_WIDTH+1] ? ~root : root, 2'b01};
  wire [ROOT_WIDTH-1:0] first_root = {root[ROOT_WIDTH-2:0], !first[ROOT_WIDTH+1]};
  wire [ROOT_WIDTH+1:0] second =
    {first[ROOT_WIDTH-1:0], radicand[RADICAND_WIDTH-3-:2]} - {first[ROOT_WIDTH+1] ? ~first_root : first_root, 2'b01};
  wire [ROOT_WIDTH-1:0] second_root = {first_root[ROOT_WIDTH-2:0], !second[ROOT_WIDTH+1]};

  // Whether `go` has stayed high since before the last `done`. A root started in that way ends if `go` falls.
  logic repeating;

  wire idle = steps_left == '0;
  wire stopping = !go && (idle || repeating);
  wire finishing = !stopping && steps_left == COUNT_WIDTH'(1);

  always_ff @(posedge clk) begin
    repeating <= !reset && go && (repeating || finishing);
    if (reset || stopping) steps_left <= '0;
    else steps_left <= idle ? COUNT_WIDTH'(STEPS) : steps_left - 1'b1;

    if (go && idle) begin
      radicand <= RADICAND_WIDTH'(in) << FRAC_WIDTH;
      root <= '0;
      partial <= '0;
    end else if (!idle) begin
      radicand <= radicand << 4;
      root <= second_root;
      partial <= second;
    end

    if (reset) out <= '0;
    else if (finishing) out <= WIDTH'(second_root);
    done <= !reset && finishing;
  end
endmodule

module sqrt #(parameter WIDTH = 32) (
  input wire clk,
  input wire reset,
  input wire go,
  input wire [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out,
  output logic done
);
  fp_sqrt #(.WIDTH(WIDTH), .INT_WIDTH(WIDTH), .FRAC_WIDTH(0)) core (.*);
endmodule
