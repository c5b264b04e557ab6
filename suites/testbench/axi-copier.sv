// Copies one burst from one address to another, and adds 1 to each word on the way.
// Registers: 0 starts a copy and reads 1 while it lasts, 4 is the source, 8 the target, and 12 the number of words.
module axi_copier (
  input aclk, aresetn,
  input s_axil_awvalid, output s_axil_awready, input [7:0] s_axil_awaddr,
  input s_axil_wvalid, output s_axil_wready, input [31:0] s_axil_wdata, input [3:0] s_axil_wstrb,
  output reg s_axil_bvalid, input s_axil_bready, output reg [1:0] s_axil_bresp,
  input s_axil_arvalid, output s_axil_arready, input [7:0] s_axil_araddr,
  output reg s_axil_rvalid, input s_axil_rready, output reg [31:0] s_axil_rdata, output reg [1:0] s_axil_rresp,

  output reg m_axi_ARVALID, input m_axi_ARREADY, output [31:0] m_axi_ARADDR, output [7:0] m_axi_ARLEN,
  input m_axi_RVALID, output m_axi_RREADY, input [31:0] m_axi_RDATA, input m_axi_RLAST,
  output reg m_axi_AWVALID, input m_axi_AWREADY, output [31:0] m_axi_AWADDR, output [7:0] m_axi_AWLEN,
  output reg m_axi_WVALID, input m_axi_WREADY, output reg [31:0] m_axi_WDATA, output reg m_axi_WLAST,
  input m_axi_BVALID, output m_axi_BREADY
);
  reg [31:0] source, target, words;
  reg busy;

  wire writes = s_axil_awvalid && s_axil_wvalid && !s_axil_bvalid;
  wire [31:0] mask = {{8{s_axil_wstrb[3]}}, {8{s_axil_wstrb[2]}}, {8{s_axil_wstrb[1]}}, {8{s_axil_wstrb[0]}}};
  assign {s_axil_awready, s_axil_wready, s_axil_arready} = {writes, writes, !s_axil_rvalid};
  assign {m_axi_ARADDR, m_axi_AWADDR} = {source, target};
  assign {m_axi_ARLEN, m_axi_AWLEN} = {2{words[7:0] - 8'd1}};
  assign {m_axi_RREADY, m_axi_BREADY} = {!m_axi_WVALID, 1'b1};

  always @(posedge aclk) begin
    if (s_axil_bready) s_axil_bvalid <= 0;
    if (s_axil_rready) s_axil_rvalid <= 0;
    if (m_axi_ARREADY) m_axi_ARVALID <= 0;
    if (m_axi_AWREADY) m_axi_AWVALID <= 0;
    if (m_axi_WREADY) m_axi_WVALID <= 0;
    if (m_axi_BVALID) busy <= 0;
    if (m_axi_RVALID && m_axi_RREADY) {m_axi_WVALID, m_axi_WDATA, m_axi_WLAST} <= {1'b1, m_axi_RDATA + 32'd1, m_axi_RLAST};
    if (writes) begin
      {s_axil_bvalid, s_axil_bresp} <= 3'b100;
      case (s_axil_awaddr)
        0: {busy, m_axi_ARVALID, m_axi_AWVALID} <= 3'b111;
        4: source <= source & ~mask | s_axil_wdata & mask;
        8: target <= target & ~mask | s_axil_wdata & mask;
        12: words <= words & ~mask | s_axil_wdata & mask;
        default: s_axil_bresp <= 3;
      endcase
    end
    if (s_axil_arvalid && s_axil_arready) begin
      {s_axil_rvalid, s_axil_rresp} <= 3'b100;
      case (s_axil_araddr)
        0: s_axil_rdata <= {31'd0, busy};
        4: s_axil_rdata <= source;
        8: s_axil_rdata <= target;
        12: s_axil_rdata <= words;
        default: s_axil_rresp <= 3;
      endcase
    end
    if (!aresetn) {source, target, words, busy, s_axil_bvalid, s_axil_rvalid, m_axi_ARVALID, m_axi_AWVALID, m_axi_WVALID} <= 0;
  end
endmodule
