export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

/** Depends on `key` alone, so a test keeps its shard on every machine and whatever other tests come and go. */
export function isInShard(key: string, { index, count }: Shard): boolean {
  // FNV-1a, whose low bits are poor until the high ones are folded in.
  let hash = 0x811c9dc5;
  for (let position = 0; position < key.length; position++)
    hash = Math.imul(hash ^ key.charCodeAt(position), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return ((hash ^ (hash >>> 13)) >>> 0) % count === index - 1;
}
