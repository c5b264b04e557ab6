/** For tests: a design that leaves 15 in `out[0]`, its data, and a plugin whose passes go wrong. */

export const DESIGN = `import "primitives/math.futil";
import "primitives/memories/comb.futil";
component main() -> () {
  cells {
    @external out = comb_mem_d1(8, 1, 1);
    total = std_reg(8);
    spare = std_reg(8);
    add = std_add(8);
  }
  wires {
    group bump<"{bold}日本{/}"=1> { add.left = total.out; add.right = 8'd5; total.in = add.out; total.write_en = 1'd1; bump[done] = total.done; }
    group store { out.addr0 = 1'd0; out.write_data = total.out; out.write_en = 1'd1; store[done] = out.done; }
  }
  control { repeat 3 { bump; } store; }
}
`;

export const DATA =
  '{ "out": { "data": [0], "format": { "numeric_type": "bitnum", "is_signed": false, "width": 8 } } }';

export const FAULTS = `const pass = (name, run) => ({ name, role: "optimize", summary: name, options: {}, run });
const withSix = (each) => (each.source.value === 5n ? { ...each, source: { ...each.source, value: 6n, text: "8'd6" } } : each);
export const passes = [
  pass("off-by-one", (program) => {
    const main = program.components.get("main");
    const groups = new Map([...main.groups].map(([name, group]) => [name, { ...group, assignments: group.assignments.map(withSix) }]));
    return { ...program, components: new Map(program.components).set("main", { ...main, groups }) };
  }),
  pass("spin", () => { console.log("noise"); for (;;); }),
];
`;
