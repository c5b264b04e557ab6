/** 32 well-mixed bits, the same on every machine. Node's crypto module would take longer to load than this to run. */
export function textHash(text: string): number {
  // FNV-1a, whose low bits are poor until the high ones are folded in.
  let hash = 0x811c9dc5;
  for (let position = 0; position < text.length; position++)
    hash = Math.imul(hash ^ text.charCodeAt(position), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}
