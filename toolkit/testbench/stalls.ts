import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { refuse, requireCount, show } from "./errors.js";

export interface StallOptions {
  /** The chance that this end sits a cycle out, from 0 up to but not including 1. By default 0. */
  readonly stall?: number;
  /** The same seed stalls in the same cycles. By default 0. */
  readonly seed?: number;
}

const DRAWS = 2 ** 30;

/** A function that draws whether to stall. `stream` keeps apart the channels that share a seed. */
export function stalls(owner: string, { stall = 0, seed = 0 }: StallOptions, stream: number): () => boolean {
  if (typeof stall !== "number" || !(stall >= 0 && stall < 1))
    refuse(`the stall of ${owner} must be at least 0 and below 1, but is ${show(stall)}`);
  const source = xoroshiro128plus(requireCount(`the seed of ${owner}`, seed, 0));
  for (let jumps = 0; jumps < stream; jumps++) source.jump();
  return () => uniformInt(source, 0, DRAWS - 1) < stall * DRAWS;
}
