// Memories that act as those of seq.sv. They cannot wrap those, as `mem` must lie directly in the cell.
// The words lie row-major in `mem`, which test benches load and dump by name, so nothing here initialises it.

module dyn_mem_d1 #(parameter WIDTH = 32, parameter SIZE = 16, parameter IDX_SIZE = 4) (
  input wire clk,
  input wire reset,
  input wire [IDX_SIZE-1:0] addr0,
  input wire content_en,
  input wire write_en,
  input wire [WIDTH-1:0] write_data,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  localparam INDEX_WIDTH = SIZE > 1 ? $clog2(SIZE) : 1;

  logic [WIDTH-1:0] mem[0:SIZE-1];
  wire [INDEX_WIDTH-1:0] index = INDEX_WIDTH'(addr0);

  always @(posedge clk) begin
    if (!reset && content_en && write_en) mem[index] <= write_data;
    if (reset) read_data <= '0;
    else if (content_en && !write_en) read_data <= mem[index];
    done <= !reset && content_en;
  end

`ifdef CALYX_VERIFY
  always @(posedge clk) begin
    if (!reset && content_en) begin
      if ({32'd0, addr0} >= (IDX_SIZE + 32)'(SIZE))
        $fatal(1, "%m: addr0 is %0d, out of range for size %0d", addr0, SIZE);
    end
  end
`endif
endmodule

module dyn_mem_d2 #(
  parameter WIDTH = 32,
  parameter D0_SIZE = 2,
  parameter D1_SIZE = 2,
  parameter D0_IDX_SIZE = 1,
  parameter D1_IDX_SIZE = 1
) (
  input wire clk,
  input wire reset,
  input wire [D0_IDX_SIZE-1:0] addr0,
  input wire [D1_IDX_SIZE-1:0] addr1,
  input wire content_en,
  input wire write_en,
  input wire [WIDTH-1:0] write_data,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  localparam WORDS = D0_SIZE * D1_SIZE;
  localparam INDEX_WIDTH = WORDS > 1 ? $clog2(WORDS) : 1;

  logic [WIDTH-1:0] mem[0:WORDS-1];
  wire [INDEX_WIDTH-1:0] index = INDEX_WIDTH'(addr0) * INDEX_WIDTH'(D1_SIZE) + INDEX_WIDTH'(addr1);

  always @(posedge clk) begin
    if (!reset && content_en && write_en) mem[index] <= write_data;
    if (reset) read_data <= '0;
    else if (content_en && !write_en) read_data <= mem[index];
    done <= !reset && content_en;
  end

`ifdef CALYX_VERIFY
  always @(posedge clk) begin
    if (!reset && content_en) begin
      if ({32'd0, addr0} >= (D0_IDX_SIZE + 32)'(D0_SIZE))
        $fatal(1, "%m: addr0 is %0d, out of range for size %0d", addr0, D0_SIZE);
      if ({32'd0, addr1} >= (D1_IDX_SIZE + 32)'(D1_SIZE))
        $fatal(1, "%m: addr1 is %0d, out of range for size %0d", addr1, D1_SIZE);
    end
  end
`endif
endmodule

module dyn_mem_d3 #(
  parameter WIDTH = 32,
  parameter D0_SIZE = 2,
  parameter D1_SIZE = 2,
  parameter D2_SIZE = 2,
  parameter D0_IDX_SIZE = 1,
  parameter D1_IDX_SIZE = 1,
  parameter D2_IDX_SIZE = 1
) (
  input wire clk,
  input wire reset,
  input wire [D0_IDX_SIZE-1:0] addr0,
  input wire [D1_IDX_SIZE-1:0] addr1,
  input wire [D2_IDX_SIZE-1:0] addr2,
  input wire content_en,
  input wire write_en,
  input wire [WIDTH-1:0] write_data,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  localparam WORDS = D0_SIZE * D1_SIZE * D2_SIZE;
  localparam INDEX_WIDTH = WORDS > 1 ? $clog2(WORDS) : 1;

  logic [WIDTH-1:0] mem[0:WORDS-1];
  wire [INDEX_WIDTH-1:0] row = INDEX_WIDTH'(addr0) * INDEX_WIDTH'(D1_SIZE) + INDEX_WIDTH'(addr1);
  wire [INDEX_WIDTH-1:0] index = row * INDEX_WIDTH'(D2_SIZE) + INDEX_WIDTH'(addr2);

  always @(posedge clk) begin
    if (!reset && content_en && write_en) mem[index] <= write_data;
    if (reset) read_data <= '0;
    else if (content_en && !write_en) read_data <= mem[index];
    done <= !reset && content_en;
  end

`ifdef CALYX_VERIFY
  always @(posedge clk) begin
    if (!reset && content_en) begin
      if ({32'd0, addr0} >= (D0_IDX_SIZE + 32)'(D0_SIZE))
        $fatal(1, "%m: addr0 is %0d, out of range for size %0d", addr0, D0_SIZE);
      if ({32'd0, addr1} >= (D1_IDX_SIZE + 32)'(D1_SIZE))
        $fatal(1, "%m: addr1 is %0d, out of range for size %0d", addr1, D1_SIZE);
      if ({32'd0, addr2} >= (D2_IDX_SIZE + 32)'(D2_SIZE))
        $fatal(1, "%m: addr2 is %0d, out of range for size %0d", addr2, D2_SIZE);
    end
  end
`endif
endmodule

module dyn_mem_d4 #(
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
  input wire clk,
  input wire reset,
  input wire [D0_IDX_SIZE-1:0] addr0,
  input wire [D1_IDX_SIZE-1:0] addr1,
  input wire [D2_IDX_SIZE-1:0] addr2,
  input wire [D3_IDX_SIZE-1:0] addr3,
  input wire content_en,
  input wire write_en,
  input wire [WIDTH-1:0] write_data,
  output logic [WIDTH-1:0] read_data,
  output logic done
);
  localparam WORDS = D0_SIZE * D1_SIZE * D2_SIZE * D3_SIZE;
  localparam INDEX_WIDTH = WORDS > 1 ? $clog2(WORDS) : 1;

  logic [WIDTH-1:0] mem[0:WORDS-1];
  wire [INDEX_WIDTH-1:0] plane = INDEX_WIDTH'(addr0) * INDEX_WIDTH'(D1_SIZE) + INDEX_WIDTH'(addr1);
  wire [INDEX_WIDTH-1:0] row = plane * INDEX_WIDTH'(D2_SIZE) + INDEX_WIDTH'(addr2);
  wire [INDEX_WIDTH-1:0] index = row * INDEX_WIDTH'(D3_SIZE) + INDEX_WIDTH'(addr3);

  always @(posedge clk) begin
    if (!reset && content_en && write_en) mem[index] <= write_data;
    if (reset) read_data <= '0;
    else if (content_en && !write_en) read_data <= mem[index];
    done <= !reset && content_en;
  end

`ifdef CALYX_VERIFY
  always @(posedge clk) begin
    if (!reset && content_en) begin
      if ({32'd0, addr0} >= (D0_IDX_SIZE + 32)'(D0_SIZE))
        $fatal(1, "%m: addr0 is %0d, out of range for size %0d", addr0, D0_SIZE);
      if ({32'd0, addr1} >= (D1_IDX_SIZE + 32)'(D1_SIZE))
        $fatal(1, "%m: addr1 is %0d, out of range for size %0d", addr1, D1_SIZE);
      if ({32'd0, addr2} >= (D2_IDX_SIZE + 32)'(D2_SIZE))
        $fatal(1, "%m: addr2 is %0d, out of range for size %0d", addr2, D2_SIZE);
      if ({32'd0, addr3} >= (D3_IDX_SIZE + 32)'(D3_SIZE))
        $fatal(1, "%m: addr3 is %0d, out of range for size %0d", addr3, D3_SIZE);
    end
  end
`endif
endmodule
