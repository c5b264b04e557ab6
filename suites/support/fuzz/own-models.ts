/** The interpreter's models of the primitives that generated programs define. */
import { definePrimitive, type PortValues, type PrimitiveModel } from "../../../compiler/ir/primitive-model.js";
import type { OwnPrimitive } from "../../../toolkit/simulation/random-programs/own-primitives.js";

/** A unit that gives `result` once `go` has been held for `extraCycles` more than one. */
function counting(
  name: OwnPrimitive,
  extraCycles: (inputs: PortValues) => bigint,
  result: (inputs: PortValues) => bigint,
): PrimitiveModel {
  return definePrimitive({
    name,
    initial: () => ({ count: 0n, out: 0n, done: 0n }),
    outputs: ({ state: { out, done } }) => ({ out, done }),
    next: ({ inputs, state }) =>
      inputs.go && state.count >= extraCycles(inputs)
        ? { count: 0n, out: result(inputs), done: 1n }
        : { count: inputs.go ? state.count + 1n : 0n, out: state.out, done: 0n },
  });
}

export const OWN_MODELS: readonly PrimitiveModel[] = [
  definePrimitive({ name: "own_blend", outputs: ({ inputs }) => ({ out: inputs.left + 2n * inputs.right }) }),
  definePrimitive({
    name: "own_total",
    initial: () => ({ out: 0n, done: 0n }),
    outputs: ({ inputs, state }) => ({ ...state, peek: state.out ^ inputs.probe }),
    next: ({ inputs: { go, left, right }, state, parameters }) => ({
      out: BigInt.asUintN(Number(parameters.WIDTH), state.out + (go ? left ^ right : 0n)),
      done: go,
    }),
  }),
  counting(
    "own_slow",
    ({ left }) => left % 4n,
    ({ left, right }) => left - right,
  ),
  definePrimitive({
    name: "own_staged",
    initial: () => ({ busy: 0n, sum: 0n, out: 0n }),
    outputs: ({ state: { out } }) => ({ out }),
    next: ({ inputs, state }) => ({
      busy: inputs.go,
      sum: inputs.left + inputs.right,
      out: state.busy ? state.sum : state.out,
    }),
  }),
  definePrimitive({
    name: "own_tally",
    initial: () => ({ last: 0n, out: 0n }),
    outputs: ({ state: { out } }) => ({ out }),
    next: ({ inputs, state, parameters }) => ({
      last: inputs.in,
      out: BigInt.asUintN(Number(parameters.WIDTH), state.out + state.last),
    }),
  }),
  counting(
    "std_mult_pipe",
    () => 3n,
    ({ left, right }) => left * right,
  ),
];
