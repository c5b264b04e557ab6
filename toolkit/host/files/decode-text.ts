/** ASCII text in UTF-16 has a zero in every other byte, which gives away a file that lacks a byte-order mark. */
function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (bytes.length < 2 || bytes.length % 2 !== 0 || (first === 0) === (second === 0)) return undefined;
  return first === 0 ? "utf-16be" : "utf-16le";
}

/**
 * Reads a text file however an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Bytes that are not valid, such as a comment in a legacy code page, become U+FFFD.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(utf16Encoding(bytes) ?? "utf-8").decode(bytes);
}
