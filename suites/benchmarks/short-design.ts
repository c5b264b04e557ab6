/** Fifty lines as `calyx format` lays them out: a loop that sums those of eight words that are below a hundred. */
export const SHORT_DESIGN = `import "primitives/core.futil";
import "primitives/memories/seq.futil";
component main() -> () {
  cells {
    @external words = seq_mem_d1(32, 8, 4);
    @external total = std_reg(32);
    index = std_reg(4);
    next = std_add(4);
    sum = std_add(32);
    below = std_lt(32);
  }
  wires {
    group fetch {
      words.addr0 = index.out;
      words.content_en = 1'd1;
      fetch[done] = words.done;
    }
    comb group testing {
      below.left = words.read_data;
      below.right = 32'd100;
    }
    group accumulate {
      sum.left = total.out;
      sum.right = words.read_data;
      total.in = sum.out;
      total.write_en = 1'd1;
      accumulate[done] = total.done;
    }
    group advance {
      next.left = index.out;
      next.right = 4'd1;
      index.in = next.out;
      index.write_en = 1'd1;
      advance[done] = index.done;
    }
  }
  control {
    repeat 8 {
      seq {
        fetch;
        par {
          if below.out with testing {
            accumulate;
          }
          advance;
        }
      }
    }
  }
}
`;
