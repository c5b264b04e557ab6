/** As much of CBOR (RFC 8949) as a folder's header needs. */

export type Cbor = number | string | boolean | readonly Cbor[] | { readonly [key: string]: Cbor };

const MAJOR = { number: 0, text: 3, array: 4, map: 5, simple: 7 } as const;
const [FALSE, TRUE] = [20, 21];
/** An argument below this is in the first byte. From it on, the byte tells how many more hold the argument. */
const FIRST_LONG = 24;

function head(major: number, argument: number): Buffer {
  if (argument < FIRST_LONG) return Buffer.of((major << 5) | argument);
  const power = argument < 2 ** 8 ? 0 : argument < 2 ** 16 ? 1 : 2;
  const bytes = Buffer.alloc(1 + 2 ** power, (major << 5) | (FIRST_LONG + power));
  bytes.writeUIntBE(argument, 1, 2 ** power);
  return bytes;
}

export function encodeCbor(value: Cbor): Buffer {
  if (typeof value === "number") return head(MAJOR.number, value);
  if (typeof value === "boolean") return head(MAJOR.simple, value ? TRUE : FALSE);
  if (typeof value === "string") return Buffer.concat([head(MAJOR.text, Buffer.byteLength(value)), Buffer.from(value)]);
  if (Array.isArray(value)) return Buffer.concat([head(MAJOR.array, value.length), ...value.map(encodeCbor)]);
  const entries = Object.entries(value);
  return Buffer.concat([head(MAJOR.map, entries.length), ...entries.flat().map(encodeCbor)]);
}

/** Throws a RangeError for bytes that end too soon, nest too deeply, or hold anything else. */
export function decodeCbor(bytes: Buffer): Cbor {
  let offset = 0;
  const take = (length: number): number => {
    offset += length;
    return bytes.readUIntBE(offset - length, length);
  };
  const item = (): Cbor => {
    const first = take(1);
    const [major, short] = [first >> 5, first & 31];
    const argument = short < FIRST_LONG ? short : take(2 ** (short - FIRST_LONG));
    if (major === MAJOR.number) return argument;
    if (major === MAJOR.simple && (argument === TRUE || argument === FALSE)) return argument === TRUE;
    if (argument > bytes.length - offset) throw new RangeError("too short");
    if (major === MAJOR.array) return Array.from({ length: argument }, item);
    if (major === MAJOR.map) return Object.fromEntries(Array.from({ length: argument }, () => [item(), item()]));
    if (major !== MAJOR.text) throw new RangeError("unknown type");
    offset += argument;
    return bytes.toString("utf8", offset - argument, offset);
  };
  return item();
}
