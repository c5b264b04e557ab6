// Memories that are read within the cycle and written at the edge.
// The words lie row-major in `mem`, which test benches load and dump by name, so nothing here initialises it.

// The body of each memory, which must drive `index`. A submodule would do, but would put `mem` a level down.
`define CALYX_COMB_MEMORY(count) \
  localparam WORDS = count; \
  localparam INDEX_WIDTH = WORDS > 1 ? $clog2(WORDS) : 1; \
  logic [WIDTH-1:0] mem[0:WORDS-1]; \
  wire [INDEX_WIDTH-1:0] index; \
  assign read_data = mem[index]; \
  always @(posedge clk) begin \
    if (!reset && write_en) mem[index] <= write_data; \
    done <= !reset && write_en; \
  end

`define CALYX_CHECK_ADDRESS(dimension, address, limit) \
  if ({32'd0, address} >= ($bits(address) + 32)'(limit)) \
    $fatal(1, "%m: addr%0d is %0d, out of range for size %0d", dimension, address, limit);

module comb_mem_d1 #(parameter WIDTH = 32, parameter SIZE = 16, parameter IDX_SIZE = 4) (
  input wire [IDX_SIZE-1:0] addr0,
  input wire [WIDTH-1:0] write_data,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  `CALYX_COMB_MEMORY(SIZE)
  assign index = INDEX_WIDTH'(addr0);

`ifdef CALYX_VERIFY
  always @(posedge clk) if (!reset) begin
    `CALYX_CHECK_ADDRESS(0, addr0, SIZE)
  end
`endif
endmodule

module comb_mem_d2 #(
  parameter WIDTH = 32,
  parameter D0_SIZE = 2,
  parameter D1_SIZE = 2,
  parameter D0_IDX_SIZE = 1,
  parameter D1_IDX_SIZE = 1
) (
  input wire [D0_IDX_SIZE-1:0] addr0,
  input wire [D1_IDX_SIZE-1:0] addr1,
  input wire [WIDTH-1:0] write_data,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  `CALYX_COMB_MEMORY(D0_SIZE * D1_SIZE)
  assign index = INDEX_WIDTH'(addr0) * INDEX_WIDTH'(D1_SIZE) + INDEX_WIDTH'(addr1);

`ifdef CALYX_VERIFY
  always @(posedge clk) if (!reset) begin
    `CALYX_CHECK_ADDRESS(0, addr0, D0_SIZE)
    `CALYX_CHECK_ADDRESS(1, addr1, D1_SIZE)
  end
`endif
endmodule

module comb_mem_d3 #(
  parameter WIDTH = 32,
  parameter D0_SIZE = 2,
  parameter D1_SIZE = 2,
  parameter D2_SIZE = 2,
  parameter D0_IDX_SIZE = 1,
  parameter D1_IDX_SIZE = 1,
  parameter D2_IDX_SIZE = 1
) (
  input wire [D0_IDX_SIZE-1:0] addr0,
  input wire [D1_IDX_SIZE-1:0] addr1,
  input wire [D2_IDX_SIZE-1:0] addr2,
  input wire [WIDTH-1:0] write_data,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  `CALYX_COMB_MEMORY(D0_SIZE * D1_SIZE * D2_SIZE)
  wire [INDEX_WIDTH-1:0] row = INDEX_WIDTH'(addr0) * INDEX_WIDTH'(D1_SIZE) + INDEX_WIDTH'(addr1);
  assign index = row * INDEX_WIDTH'(D2_SIZE) + INDEX_WIDTH'(addr2);

`ifdef CALYX_VERIFY
  always @(posedge clk) if (!reset) begin
    `CALYX_CHECK_ADDRESS(0, addr0, D0_SIZE)
    `CALYX_CHECK_ADDRESS(1, addr1, D1_SIZE)
    `CALYX_CHECK_ADDRESS(2, addr2, D2_SIZE)
  end
`endif
endmodule

module comb_mem_d4 #(
  parameter WIDTH = 32,
  parameter D0_SIZE = 2,
  parameter D1_SIZE = 2,
  parameter D2_SIZE = 2,
  parameter D3_SIZE = 2,
  parameter D0_IDX_SIZE = 1,
  parameter D1_IDX_SIZE = 1,
  parameter D2_IDX_SIZE = 1,
  parameter D3_IDX_SIZE = 1
) (
  input wire [D0_IDX_SIZE-1:0] addr0,
  input wire [D1_IDX_SIZE-1:0] addr1,
  input wire [D2_IDX_SIZE-1:0] addr2,
  input wire [D3_IDX_SIZE-1:0] addr3,
  input wire [WIDTH-1:0] write_data,
  input wire write_en,
  input wire clk,
  input wire reset,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  `CALYX_COMB_MEMORY(D0_SIZE * D1_SIZE * D2_SIZE * D3_SIZE)
  wire [INDEX_WIDTH-1:0] plane = INDEX_WIDTH'(addr0) * INDEX_WIDTH'(D1_SIZE) + INDEX_WIDTH'(addr1);
  wire [INDEX_WIDTH-1:0] row = plane * INDEX_WIDTH'(D2_SIZE) + INDEX_WIDTH'(addr2);
  assign index = row * INDEX_WIDTH'(D3_SIZE) + INDEX_WIDTH'(addr3);

`ifdef CALYX_VERIFY
  always @(posedge clk) if (!reset) begin
    `CALYX_CHECK_ADDRESS(0, addr0, D0_SIZE)
    `CALYX_CHECK_ADDRESS(1, addr1, D1_SIZE)
    `CALYX_CHECK_ADDRESS(2, addr2, D2_SIZE)
    `CALYX_CHECK_ADDRESS(3, addr3, D3_SIZE)
  end
`endif
endmodule

`undef CALYX_COMB_MEMORY
`undef CALYX_CHECK_ADDRESS
