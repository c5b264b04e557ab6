/** Primitives that generated programs define for themselves. */

const CLOCKED = "@clk clk: 1, @reset reset: 1";
const OPERANDS = "left: WIDTH, right: WIDTH";

export const OWN_PRIMITIVES = {
  own_blend: `comb primitive own_blend<"share"=1>[WIDTH](${OPERANDS}) -> (out: WIDTH) {
  assign out = left + (right << 1);
}`,
  // It adds up all that it is given, so it cannot be shared; and `peek` follows `probe` within a cycle.
  own_total: `primitive own_total[WIDTH](${CLOCKED}, @interval(1) @go go: 1, ${OPERANDS}, @read_together(1) probe: WIDTH)
  -> (@stable out: WIDTH, @read_together(1) peek: WIDTH, @done done: 1) {
  assign peek = out ^ probe;
  always_ff @(posedge clk) begin
    done <= !reset && go;
    if (reset) out <= 0;
    else if (go) out <= out + (left ^ right);
  end
}`,
  // Its operand decides how long it takes.
  own_slow: `primitive own_slow<"state_share"=1>[WIDTH](${CLOCKED}, @go go: 1, ${OPERANDS})
  -> (@stable out: WIDTH, @done done: 1) {
  logic [1:0] count;
  wire last = go && count >= left[1:0];
  always_ff @(posedge clk) begin
    count <= !reset && go && !last ? count + 2'd1 : 2'd0;
    done <= !reset && last;
    if (reset) out <= 0;
    else if (last) out <= left - right;
  end
}`,
  own_staged: `static<2> primitive own_staged<"state_share"=1>[WIDTH](${CLOCKED}, @go go: 1, ${OPERANDS})
  -> (@stable out: WIDTH) {
  logic busy;
  logic [WIDTH-1:0] sum;
  always_ff @(posedge clk) begin
    busy <= !reset && go;
    sum <= left + right;
    if (reset) out <= 0;
    else if (busy) out <= sum;
  end
}`,
  // With no go, it adds each word to its sum, a cycle late.
  own_tally: `primitive own_tally[WIDTH](${CLOCKED}, in: WIDTH) -> (@stable out: WIDTH) {
  logic [WIDTH-1:0] last;
  always_ff @(posedge clk) begin
    last <= reset ? 0 : in;
    out <= reset ? 0 : out + last;
  end
}`,
  // The library's name, with other timing: the product comes after four cycles, and not after two.
  std_mult_pipe: `primitive std_mult_pipe<"state_share"=1>[WIDTH](${CLOCKED}, @interval(4) @go go: 1, ${OPERANDS})
  -> (@stable out: WIDTH, @done done: 1) {
  logic [1:0] count;
  wire last = go && count == 2'd3;
  always_ff @(posedge clk) begin
    count <= !reset && go ? count + 2'd1 : 2'd0;
    done <= !reset && last;
    if (reset) out <= 0;
    else if (last) out <= left * right;
  end
}`,
} as const;

export type OwnPrimitive = keyof typeof OWN_PRIMITIVES;
