/** Ten programs to put behind the AXI wrappers, each with memories of any kind, and data for them. */

import { uniformBigInt } from "pure-rand/distribution/uniformBigInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

export type Kind = "comb" | "seq" | "dyn";

interface Memory {
  readonly width: number;
  readonly sizes: readonly number[];
}

export interface AxiProgram {
  readonly name: string;
  /** Of its memories, where the wrapper leaves the choice. */
  readonly kind: Kind;
  readonly memories: Readonly<Record<string, Memory>>;
  /** The loop visits every so many words. */
  readonly stride?: number;
  /** It reads `memory[counter]` into a register, writes `memory[counter]` from one, or combines two registers. */
  readonly body: string;
}

const line = (width: number, size: number): Memory => ({ width, sizes: [size] });

/** In a body, `;` is a `seq` and `|` a `par`. `i` counts, and `j` counts backwards; `x` and `y` are registers. */
export const AXI_PROGRAMS: readonly AxiProgram[] = [
  { name: "one byte", kind: "comb", memories: { a: line(8, 1) }, body: "x=a[i]; x=add(x,x); a[i]=x" },
  { name: "running sum", kind: "seq", memories: { a: line(12, 17) }, body: "x=a[i]; y=add(x,y); a[i]=y" },
  {
    name: "two inputs",
    kind: "comb",
    memories: { a: line(16, 9), b: line(16, 9), c: line(16, 9) },
    body: "x=a[i]|y=b[j]; x=xor(x,y); c[i]=x",
  },
  {
    name: "one word past a burst",
    kind: "seq",
    memories: { a: line(24, 257) },
    stride: 64,
    body: "x=a[i]; y=a[j]; y=add(x,y); a[i]=y",
  },
  {
    name: "mixed widths and sizes",
    kind: "dyn",
    memories: { a: line(32, 6), b: line(8, 40), c: line(64, 7) },
    body: "x=a[i]|y=b[j]; x=add(x,y); c[i]=x|b[i]=y",
  },
  {
    name: "two dimensions",
    kind: "comb",
    memories: { a: { width: 33, sizes: [3, 5] } },
    body: "x=a[i,j]; y=a[j,i]; x=sub(x,y); a[i,j]=x",
  },
  {
    name: "three dimensions",
    kind: "seq",
    memories: { a: { width: 48, sizes: [2, 3, 2] }, b: line(48, 2) },
    body: "x=a[i,j,i]; b[i]=x; y=add(x,y); a[j,j,i]=y",
  },
  {
    name: "a word written twice",
    kind: "dyn",
    memories: { a: line(63, 4) },
    body: "x=a[j]; a[i]=x; y=a[i]; x=add(x,y); a[i]=x",
  },
  {
    name: "more than a page",
    kind: "comb",
    memories: { a: line(64, 513) },
    stride: 128,
    body: "x=a[j]; y=sub(y,x); a[i]=y",
  },
  {
    name: "5,000 words",
    kind: "seq",
    memories: { a: line(32, 5000), b: line(32, 5000) },
    stride: 357,
    body: "x=a[j]; y=add(x,y); b[i]=y",
  },
];

const ADDRESS_BITS = 13;

export function programText({ memories, stride = 1, body }: AxiProgram, kind: Kind): string {
  const all = Object.entries(memories);
  const width = Math.max(...all.map(([, memory]) => memory.width));
  const count = Math.min(...all.flatMap(([, memory]) => memory.sizes));
  const cells = all.flatMap(([name, memory]) => [
    `@external ${name} = ${kind}_mem_d${memory.sizes.length}(${[memory.width, ...memory.sizes, ...memory.sizes.map(() => ADDRESS_BITS)]});`,
    `${name}_wide = std_pad(${memory.width}, ${width}); ${name}_cut = std_slice(${width}, ${memory.width});`,
  ]);
  const groups: string[] = [];
  const group = (assignments: string, done: string): string =>
    `g${groups.push(`group g${groups.length + 1} { ${assignments} g${groups.length + 1}[done] = ${done}.done; }`)};`;
  const store = (register: string, value: string, more: string): string =>
    group(`${more} ${register}.in = ${value}; ${register}.write_en = 1'd1;`, register);
  const statement = (text: string): string => {
    const [target, first, ...rest] = text.match(/\w+/g) ?? [];
    const access = (name: string, counters: string[]): string =>
      counters.map((each, at) => `${name}.addr${at} = ${each}.out;`).join(" ") +
      (kind === "comb" ? "" : ` ${name}.content_en = 1'd1;`);
    if (text.includes("(")) {
      const unit = `${first}_unit`;
      return store(target ?? "", `${unit}.out`, `${unit}.left = ${rest[0]}.out; ${unit}.right = ${rest[1]}.out;`);
    }
    if (target && target in memories) {
      const data = `${target}_cut.in = ${rest.pop()}.out; ${target}.write_data = ${target}_cut.out;`;
      return group(`${access(target, [first, ...rest])} ${data} ${target}.write_en = 1'd1;`, target);
    }
    const widened = `${first}_wide.in = ${first}.read_data;`;
    if (kind === "comb") return store(target ?? "", `${first}_wide.out`, `${access(first, rest)} ${widened}`);
    return `seq { ${group(access(first, rest), first)} ${store(target ?? "", `${first}_wide.out`, widened)} }`;
  };
  const steps = body.split("; ").map((step) => `par { ${step.split("|").map(statement).join(" ")} }`);
  const number = (value: number): string => `${ADDRESS_BITS}'d${value}`;
  return `import "primitives/core.futil";
import "primitives/memories/${kind}.futil";
component main() -> () {
  cells {
    ${cells.join("\n    ")}
    x = std_reg(${width}); y = std_reg(${width}); i = std_reg(${ADDRESS_BITS}); j = std_sub(${ADDRESS_BITS});
    add_unit = std_add(${width}); sub_unit = std_sub(${width}); xor_unit = std_xor(${width});
    next = std_add(${ADDRESS_BITS}); more = std_lt(${ADDRESS_BITS});
  }
  wires {
    ${groups.join("\n    ")}
    j.left = ${number(count - 1)}; j.right = i.out;
    next.left = i.out; next.right = ${number(stride)};
    comb group test { more.left = i.out; more.right = ${number(count)}; }
  }
  control {
    invoke i(in = ${number(0)})();
    invoke y(in = ${width}'d0)();
    while more.out with test { ${steps.join(" ")} invoke i(in = next.out)(); }
  }
}
`;
}

export function dataText({ memories }: AxiProgram): string {
  const source = xoroshiro128plus(7);
  const fill = (width: number, [size, ...rest]: readonly number[]): unknown =>
    size === undefined
      ? String(uniformBigInt(source, 0n, 2n ** BigInt(width) - 1n))
      : Array.from({ length: size }, () => fill(width, rest));
  const entries = Object.entries(memories).map(([name, { width, sizes }]) => [
    name,
    { data: fill(width, sizes), format: { numeric_type: "bitnum", is_signed: false, width } },
  ]);
  return JSON.stringify(Object.fromEntries(entries));
}
