/** For the explorer's tests: a design with something for each view, which leaves 12 in `out[0]`. */
export const VIEWS_DESIGN = `import "primitives/core.futil";
import "primitives/binary_operators.futil";
import "primitives/memories/comb.futil";
comb component idle() -> () { cells {} wires {} }
component main() -> () {
  cells {
    @external out = comb_mem_d1(8, 1, 1);
    a = std_reg(8);
    b = std_reg(8);
    div = std_div_pipe(8);
    add = std_add(8);
  }
  wires {
    group set_a<"</script><img src=x onerror=alert(1)><!--"=1> { a.write_en = 1'd1; a.in = 8'd7; set_a[done] = a.done; }
    group set_b { b.write_en = 1'd1; b.in = 8'd5; set_b[done] = b.done; }
    group sum { add.right = b.out; add.left = a.out; a.write_en = 1'd1; a.in = add.out; sum[done] = a.done; }
    group divide { div.go = 1'd1; div.right = 8'd1; div.left = a.out; divide[done] = div.done; }
    group store {
      out.write_en = 1'd1;
      out.write_data = a.out != 8'd201 & a.out != 8'd202 & a.out != 8'd203 & a.out != 8'd204 ? div.out_quotient;
      out.addr0 = 1'd0;
      store[done] = out.done;
    }
  }
  control { seq { set_a; set_b; sum; divide; store; } }
}
`;
