import { definePrimitive } from "calyx-toolkit";

export const primitives = [
  definePrimitive({
    name: "running_sum",
    initial: () => ({ total: 0n, done: 0n }),
    outputs: ({ state }) => ({ out: state.total, done: state.done }),
    next: ({ inputs, state, parameters }) => ({
      total: inputs.go ? (state.total + inputs.in) % 2n ** parameters.WIDTH : state.total,
      done: inputs.go,
    }),
  }),
];
