/** Copies one word of a two-dimensional sequential memory over another, so it shows whether the memory was loaded. */
export const PROGRAM = `import "primitives/core.futil";
import "primitives/memories/seq.futil";
component main() -> () {
  cells { @external m = seq_mem_d2(8, 2, 2, 1, 1); r = std_reg(8); }
  wires {
    group read { m.addr0 = 1'd0; m.addr1 = 1'd1; m.content_en = 1'd1; read[done] = m.done; }
    group keep { r.in = m.read_data; r.write_en = 1'd1; keep[done] = r.done; }
    group write {
      m.addr0 = 1'd1; m.addr1 = 1'd0; m.write_data = r.out; m.write_en = 1'd1; m.content_en = 1'd1; write[done] = m.done;
    }
  }
  control { repeat 2 { seq { read; keep; write; } } }
}
`;

export const DATA = {
  m: {
    data: [
      [1, 2],
      [3, 4],
    ],
    format: { numeric_type: "bitnum", is_signed: false, width: 8 },
  },
};

export const FINAL = {
  m: [
    [1, 2],
    [2, 4],
  ],
};
