/** Programs of any size, in the shapes that front ends produce. Each leaves its size in `result[0]`. */

export const SHAPES = ["seq", "par", "calls", "nest"] as const;
export type Shape = (typeof SHAPES)[number];

class Parts {
  readonly components: string[] = [];
  readonly cells: string[] = [];
  readonly groups: string[] = [];

  register(name: string): string {
    this.cells.push(`${name} = std_reg(32);`);
    return name;
  }

  /** A group that stores a sum, with an adder of its own. Returns its enable. */
  sum(name: string, into: string, left: string, right: string): string {
    this.cells.push(`${name}_unit = std_add(32);`);
    const body = [
      `${name}_unit.left = ${left};`,
      `${name}_unit.right = ${right};`,
      `${into}.in = ${name}_unit.out;`,
      `${into}.write_en = 1'd1;`,
    ];
    this.groups.push(`group ${name} { ${body.join(" ")} ${name}[done] = ${into}.done; }`);
    return `${name};`;
  }
}

const STATEMENTS: Readonly<Record<Shape, (parts: Parts, indexes: number[]) => string[]>> = {
  // A value handed down a chain of short-lived registers.
  seq: (parts, indexes) =>
    indexes.map((index) =>
      parts.sum(
        `hop${index}`,
        index === indexes.length - 1 ? "total" : parts.register(`link${index}`),
        index === 0 ? "32'd0" : `link${index - 1}.out`,
        "32'd1",
      ),
    ),
  // Many arms at once, and then one register with as many writers.
  par: (parts, indexes) => [
    "par {",
    ...indexes.map((index) => parts.sum(`fill${index}`, parts.register(`lane${index}`), "32'd1", "32'd0")),
    "}",
    ...indexes.map((index) => parts.sum(`gather${index}`, "total", "total.out", `lane${index}.out`)),
  ],
  // Many components, each called once on a ref cell.
  calls: (parts, indexes) =>
    indexes.map((index) => {
      const callee = new Parts();
      const control = callee.sum("bump", "count", "count.out", "32'd1");
      parts.components.push(
        `component unit${index}() -> () { cells { ref count = std_reg(32); ${callee.cells[0]} } wires { ${callee.groups[0]} } control { ${control} } }`,
      );
      parts.cells.push(`call${index} = unit${index}();`);
      return `invoke call${index}[count = total]()();`;
    }),
  // Each level inside the one before.
  nest: (parts, indexes) => {
    parts.cells.push("deeper = std_reg(1);");
    parts.groups.push("group allow { deeper.in = 1'd1; deeper.write_en = 1'd1; allow[done] = deeper.done; }");
    return [
      "allow;",
      ...indexes.map((index) => `if deeper.out { ${parts.sum(`level${index}`, "total", "total.out", "32'd1")}`),
      ...indexes.map(() => "}"),
    ];
  },
};

export function shapedProgram(shape: Shape, size: number): string {
  const parts = new Parts();
  const statements = STATEMENTS[shape](
    parts,
    Array.from({ length: size }, (_, index) => index),
  );
  return [
    'import "primitives/core.futil";\nimport "primitives/memories/comb.futil";',
    parts.components,
    "component main() -> () {\ncells {\n@external result = comb_mem_d1(32, 1, 1);\ntotal = std_reg(32);",
    parts.cells,
    "}\nwires {",
    parts.groups,
    "group report { result.addr0 = 1'd0; result.write_data = total.out; result.write_en = 1'd1; report[done] = result.done; }",
    "}\ncontrol {",
    statements,
    "report;\n}\n}\n",
  ]
    .flat()
    .join("\n");
}
