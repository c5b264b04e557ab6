/** For tests and benchmarks: plugins that put a fault into a built-in pass, and a program that shows each of them. */

const PRELUDE = `import * as c from "calyx-toolkit";
const faulty = (name, spoil, options = {}) => {
  const real = c.BUILT_IN.passes.get(name);
  const spoiler = c.definePass({ ...real, component: spoil });
  return { ...real, options: { ...real.options, ...options }, run: (program, context) => real.run(spoiler.run(program, context), context) };
};
const isOperand = ({ target }, scope) => target.name === "right" && scope.cell(target.parent).prototype === "std_sub";
const onOperands = (change) => (component, { scope }) =>
  c.rewriteAssignments(component, (list) => list.flatMap((each) => (isOperand(each, scope) ? change(each) : [each])));
const bump = onOperands((each) =>
  each.source.kind === "literal" ? [{ ...each, source: c.literal(each.source.width, each.source.value ^ 2n) }] : [each]);
const subtracts = ({ cells }) => [...cells.values()].some(({ prototype }) => prototype === "std_sub");
`;

const FAULTS = {
  "wrong constant": `faulty("constant-port-prop", bump)`,
  "dropped assignment": `faulty("dead-assign-removal", onOperands(() => []))`,
  "reordered seq": `faulty("group2seq", (component) => c.rewriteControl(component, (node) =>
    node.kind === "seq" && node.children.length > 2 && !c.isStatic(node)
      ? c.withChildren(node, [...node.children.slice(0, -2), ...node.children.slice(-2).reverse()])
      : node))`,
  "over-eager share": `faulty("cell-share", (component) => {
    const [first, second] = [...component.cells.values()].filter(({ prototype }) => prototype === "std_reg");
    const move = (port) => (port.kind === "cell" && port.parent === second?.name ? c.cellPort(first.name, port.name) : port);
    const reads = c.rewriteReads(component, move);
    return c.rewriteAssignments(reads, (list) => list.map((each) => ({ ...each, target: move(each.target) })));
  })`,
  hang: `faulty("comb-prop", (component, { scope }) => c.rewriteAssignments(component, (list) =>
    list.some((each) => isOperand(each, scope)) ? list.filter(({ target }) => target.name !== "write_en") : list))`,
  crash: `faulty("infer-share", (component) => (subtracts(component) ? component.missing.name : component))`,
  "endless pass": `faulty("infer-share", (component) => { while (subtracts(component)); return component; })`,
  "second occurrence": `faulty("collapse-control", (component, context) =>
    / with /.test(c.printProgram(context.scope.program, "file")) ? component : bump(component, context))`,
  "two passes": `faulty("comb-prop", (component) => c.withAttribute(component, "marked")),
    faulty("remove-ids", (component, context) => (component.attributes.has("marked") ? bump(component, context) : component))`,
  option: `faulty("tdcc", (component, context) => (context.options.risky ? bump(component, context) : component),
    { risky: c.option.flag("Take a risk") })`,
  lowering: `faulty("compile-repeat", (component) => c.rewriteControl(component, (node) =>
    node.kind === "repeat" && !c.isStatic(node) ? { ...node, count: node.count + 1 } : node))`,
  "exposed lowering": `faulty("remove-ids", (component) => c.withAttribute(component, "marked")),
    faulty("compile-invoke", (component, context) => (component.attributes.has("marked") ? bump(component, context) : component))`,
  "wrong address": `faulty("dead-cell-removal", (component) => c.rewriteAssignments(component, (list) =>
    list.some(({ target }) => target.name === "write_data")
      ? list.map((each) => (each.target.name === "addr0" && each.source.value === 3n ? { ...each, source: c.literal(each.source.width, 2) } : each))
      : list))`,
  "swapped comparison": `faulty("comb-prop", (component, { scope }) => c.rewriteAssignments(component, (list) => list.map((each) =>
    each.target.kind === "cell" && scope.cell(each.target.parent).prototype === "std_lt"
      ? { ...each, target: c.cellPort(each.target.parent, each.target.name === "left" ? "right" : "left") }
      : each)))`,
  "wrong operator": `faulty("infer-share", (component) => ({ ...component, cells: new Map([...component.cells].map(([name, cell]) =>
    [name, cell.prototype === "std_add" ? { ...cell, prototype: "std_and" } : cell])) }))`,
  "lost iteration": `faulty("collapse-control", (component) => c.rewriteControl(component, (node) =>
    node.kind === "repeat" && node.count === 3 ? { ...node, count: 2 } : node))`,
  "unsigned shift": `faulty("comb-prop", (component) => ({ ...component, cells: new Map([...component.cells].map(([name, cell]) =>
    [name, cell.prototype === "std_srsh" ? { ...cell, prototype: "std_rsh" } : cell])) }))`,
} as const;

export type FaultName = keyof typeof FAULTS;

export function faultyPlugin(...names: FaultName[]): string {
  return `${PRELUDE}export const passes = [${names.map((name) => FAULTS[name]).join(",\n")}];\n`;
}

/** Takes 5 from a word three times in a callee, and adds the result to another if it is the smaller. */
export const VICTIM = `import "primitives/core.futil";
import "primitives/memories/comb.futil";

component less_five(in: 8) -> (out: 8) {
  cells { kept = std_reg(8); sub = std_sub(8); }
  wires {
    group take { sub.left = in; sub.right = 8'd5; kept.in = sub.out; kept.write_en = 1'd1; take[done] = kept.done; }
    out = kept.out;
  }
  control { take; }
}

component main() -> () {
  cells {
    @external m = comb_mem_d1(8, 4, 2);
    x = std_reg(8); y = std_reg(8); f = less_five(); lt = std_lt(8); add = std_add(8);
  }
  wires {
    group load_x { m.addr0 = 2'd0; x.in = m.read_data; x.write_en = 1'd1; load_x[done] = x.done; }
    group load_y { m.addr0 = 2'd1; y.in = m.read_data; y.write_en = 1'd1; load_y[done] = y.done; }
    group fetch { x.in = f.out; x.write_en = 1'd1; fetch[done] = x.done; }
    comb group is_less { lt.left = x.out; lt.right = y.out; }
    group sum { add.left = x.out; add.right = y.out; y.in = add.out; y.write_en = 1'd1; sum[done] = y.done; }
    group store { m.addr0 = 2'd3; m.write_data = y.out; m.write_en = 1'd1; store[done] = m.done; }
  }
  control {
    seq {
      load_x; load_y;
      @unpipelined repeat 3 { seq { invoke f(in = x.out)(); fetch; } }
      if lt.out with is_less { sum; }
      store;
    }
  }
}
`;

export const VICTIM_DATA = `{"m": {"data": [40, 100, 7, 0], "format": {"numeric_type": "bitnum", "is_signed": true, "width": 8}}}\n`;
