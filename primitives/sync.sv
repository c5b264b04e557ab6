// A one-place channel between threads.

module std_sync_reg #(parameter WIDTH = 32) (
  input wire [WIDTH-1:0] in_0,
  input wire [WIDTH-1:0] in_1,
  input wire read_en_0,
  input wire read_en_1,
  input wire write_en_0,
  input wire write_en_1,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] out_0,
  output logic [WIDTH-1:0] out_1,
  output logic write_done_0,
  output logic write_done_1,
  output logic read_done_0,
  output logic read_done_1,
  output logic [WIDTH-1:0] peek
);
  logic full;
  // The side that wins the next contention.
  logic write_turn, read_turn;

  wire writes_0 = !full && write_en_0 && !(write_en_1 && write_turn);
  wire writes_1 = !full && write_en_1 && !writes_0;
  wire reads_0 = full && read_en_0 && !(read_en_1 && read_turn);
  wire reads_1 = full && read_en_1 && !reads_0;

  // No write can land before the cycle after a read has ended, so the readers need no registers of their own.
  assign out_0 = peek;
  assign out_1 = peek;

  always_ff @(posedge clk) begin
    if (reset) begin
      peek <= '0;
      {full, write_turn, read_turn} <= '0;
      {write_done_0, write_done_1, read_done_0, read_done_1} <= '0;
    end else begin
      if (writes_0 || writes_1) peek <= writes_0 ? in_0 : in_1;
      full <= full ? !(read_en_0 || read_en_1) : write_en_0 || write_en_1;
      if (!full && write_en_0 && write_en_1) write_turn <= !write_turn;
      if (full && read_en_0 && read_en_1) read_turn <= !read_turn;
      {write_done_0, write_done_1, read_done_0, read_done_1} <= {writes_0, writes_1, reads_0, reads_1};
    end
  end
endmodule
