/**
 * For each feature that some compiler lacks, a program that has it and little else. A compiler that does not give the
 * interpreter's results for one is given programs without that feature. A new construct joins by having a row here.
 */
import type { Feature } from "./portable.js";

interface Probe {
  readonly imports?: readonly string[];
  readonly components?: string;
  readonly cells?: string;
  readonly wires: string;
  /** It leaves something in the register `r`, which is then stored. */
  readonly control: string;
}

function program({ imports = [], components = "", cells = "", wires, control }: Probe): string {
  const files = ["core", "memories/comb", ...imports].map((file) => `import "primitives/${file}.futil";`);
  return `${files.join("\n")}
${components}
component main() -> () {
  cells { @external m = comb_mem_d1(8, 1, 1); r = std_reg(8); ${cells} }
  wires {
    ${wires}
    group store { m.addr0 = 1'd0; m.write_data = r.out; m.write_en = 1'd1; store[done] = m.done; }
  }
  control { seq { ${control} store; } }
}
`;
}

const WRITE = "r.in = 8'd7; r.write_en = 1'd1;";
const SET = `group set { ${WRITE} set[done] = r.done; }`;
const ADDER = "add = std_add(8);";
const COUNT = "add.left = r.out; add.right = 8'd1; r.in = add.out; r.write_en = 1'd1;";
const KEEPER =
  "cells { k = std_reg(8); } wires { static<1> group keep { k.in = 8'd7; k.write_en = 1'd1; } out = k.out; }";
const FETCH = "group fetch { r.in = f.out; r.write_en = 1'd1; fetch[done] = r.done; }";

/** An fsm named `walk` that waits for `start`, and then goes through `states` from 1. */
function machine(states: string): string {
  return `fsm walk { 0 : {} => { walk[start] -> 1, default -> 0, }, ${states} }`;
}

const TABLE: Partial<Record<Feature, Probe>> = {
  "wider than 64 bits": {
    cells: "top = std_bit_slice(70, 62, 69, 8);",
    wires: "group set { top.in = 70'd590295810358705651712; r.in = top.out; r.write_en = 1'd1; set[done] = r.done; }",
    control: "set;",
  },
  "done through a wire": {
    cells: "w = std_wire(1);",
    wires: `group set { ${WRITE} w.in = r.done; set[done] = w.out; }`,
    control: "set;",
  },
  "early_done group": {
    cells: ADDER,
    wires: `group count<"early_done"=1> { ${COUNT} count[done] = r.done; }`,
    control: "count;",
  },
  "wide condition": {
    wires: `${SET} group clear { r.in = 8'd4; r.write_en = 1'd1; clear[done] = r.done; }`,
    control: "clear; if r.out { set; }",
  },
  "group started by a group": {
    wires: `${SET} group relay { set[go] = 1'd1; relay[done] = set[done]; }`,
    control: "relay;",
  },
  "static group started by a group": {
    cells: ADDER,
    wires: `static<1> group count { ${COUNT} } static<4> group relay { count[go] = %[1:3] ? 1'd1; }`,
    control: "relay;",
  },
  "group held past its done": {
    cells: ADDER,
    wires: `group count { ${COUNT} count[done] = r.done; } static<5> group hold { count[go] = %[1:4] ? 1'd1; }`,
    control: "hold;",
  },
  "group that logic watches": {
    cells: "s = std_reg(8);",
    wires:
      "group step { s.in = 8'd1; s.write_en = 1'd1; step[done] = s.done; } r.in = 8'd7; r.write_en = step[go] ? 1'd1;",
    control: "step;",
  },
  "done that follows go": {
    components:
      "component now() -> (out: 8) { cells { k = std_reg(8); } wires { k.in = 8'd7; k.write_en = go; done = go; out = k.out; } control {} }",
    cells: "f = now();",
    wires: FETCH,
    control: "invoke f()(); fetch;",
  },
  "done of a static component": {
    components: `static<2> component timed() -> (out: 8) { ${KEEPER} control { static seq { keep; keep; } } }`,
    cells: "f = timed();",
    wires: `group call { f.go = !f.done ? 1'd1; call[done] = f.done; } ${FETCH}`,
    control: "call; invoke f()(); fetch;",
  },
  "ref subtyped": {
    components: `component few() -> (out: 8) { ${KEEPER} control { seq { keep; keep; } } }
component more(extra: 1) -> (out: 8) { ${KEEPER} control { seq { keep; keep; keep; } } }
component user() -> () { cells { ref lent = few(); } wires {} control { invoke lent()(); } }`,
    cells: "f = more(); u = user();",
    wires: FETCH,
    control: "invoke u[lent = f]()(); fetch;",
  },
  "@sync": {
    imports: ["sync"],
    cells: `${ADDER} s = std_reg(8);`,
    wires: `${SET} group count { ${COUNT} count[done] = r.done; } group step { s.in = 8'd1; s.write_en = 1'd1; step[done] = s.done; }`,
    control: "par { seq { step; set; @sync(1); } seq { @sync(1); count; } }",
  },
  "@fast": {
    cells: "s = std_reg(8);",
    wires: `static<1> group step { s.in = 8'd1; s.write_en = 1'd1; } ${SET}`,
    control: "@fast seq { step; set; }",
  },
  fsm: {
    cells: ADDER,
    wires: `group count { ${COUNT} count[done] = r.done; } ${machine(`1 : { ${WRITE} walk[done] = 1'd1; } => 0,`)}`,
    control: "walk; count;",
  },
  "fsm started by a group": {
    wires: `group relay { walk[start] = 1'd1; relay[done] = walk[done]; }
      ${machine(`1 : { ${WRITE} } => 2, 2 : { walk[done] = 1'd1; } => 0,`)}`,
    control: "relay;",
  },
  "state that runs a group": {
    wires: `${SET} ${machine("1 : { set[go] = !set[done] ? 1'd1; } => { set[done] -> 2, default -> 1, }, 2 : { walk[done] = 1'd1; } => 0,")}`,
    control: "walk;",
  },
  "floating point": {
    imports: ["float/addFN"],
    cells: "sum = std_addFN(4, 4, 8);",
    wires: "group fetch { r.in = sum.out; r.write_en = 1'd1; fetch[done] = r.done; }",
    control: "invoke sum(control = 1'd0, subOp = 1'd0, left = 8'd56, right = 8'd64, roundingMode = 3'd0)(); fetch;",
  },
};

/** With none of the features. */
export const PLAIN_PROBE = program({ wires: SET, control: "set;" });

export const PROBES: ReadonlyMap<Feature, string> = new Map(
  Object.entries(TABLE).map(([feature, probe]) => [feature as Feature, program(probe)]),
);
