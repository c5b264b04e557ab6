// Models of the primitives in this folder, written from their Verilog.
export const primitives = [
  {
    name: "std_mult_pipe",
    initial: () => ({ count: 0n, out: 0n, done: 0n }),
    outputs: ({ state }) => state,
    next({ inputs: { go, left, right }, state: { count, out } }) {
      if (go && count === 3n) return { count: 0n, out: left * right, done: 1n };
      return { count: go ? count + 1n : 0n, out, done: 0n };
    },
  },
  { name: "pass_on", paths: { out: ["in"] }, outputs: ({ inputs }) => ({ out: inputs.in }) },
  { name: "std_add", outputs: ({ inputs }) => ({ out: inputs.left + inputs.right + 1n }) },
  { name: "std_wire", outputs: ({ inputs }) => ({ out: ~inputs.in }) },
  {
    name: "std_reg",
    initial: () => ({ out: 3n, done: 0n }),
    outputs: ({ state }) => state,
    next: ({ inputs, state }) => ({ out: inputs.write_en ? inputs.in ^ 1n : state.out, done: inputs.write_en }),
  },
];
