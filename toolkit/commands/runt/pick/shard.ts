import { textHash } from "../text-hash.js";

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

/** Depends on `key` alone, so a test keeps its shard on every machine and whatever other tests come and go. */
export function isInShard(key: string, { index, count }: Shard): boolean {
  return textHash(key) % count === index - 1;
}
