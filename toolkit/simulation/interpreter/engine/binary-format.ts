/** As much of WebAssembly's binary format as the engine needs. The names are those of its specification. */

export const Type = { none: 0x40, i32: 0x7f, i64: 0x7e } as const;

export const Op = {
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  call: 0x10,
  drop: 0x1a,
  localGet: 0x20,
  localSet: 0x21,
  i32Load: 0x28,
  i32Store: 0x36,
  i32Const: 0x41,
  i64Const: 0x42,
  i32Eqz: 0x45,
  i64Eqz: 0x50,
  i64Eq: 0x51,
  i64Ne: 0x52,
  i64LtS: 0x53,
  i64GtS: 0x55,
  i64LeS: 0x57,
  i64GeS: 0x59,
  i32Mul: 0x6c,
  i32And: 0x71,
  i32Or: 0x72,
  i32Xor: 0x73,
  i32Shl: 0x74,
  i32ShrS: 0x75,
  i32ShrU: 0x76,
  i64Add: 0x7c,
  i64Sub: 0x7d,
  i64Mul: 0x7e,
  i32WrapI64: 0xa7,
  i64ExtendI32S: 0xac,
  i64ExtendI32U: 0xad,
} as const;

export const PAGE_BYTES = 2 ** 16;

/** Appends a number from 0 up to 2³², seven bits to a byte. */
export function pushUnsigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

/** The same for any safe integer, with its sign. */
export function pushSigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest < -0x40 || rest >= 0x40; rest = Math.floor(rest / 0x80)) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
}

export function pushConstant(bytes: number[], value: number): void {
  bytes.push(Op.i32Const);
  pushSigned(bytes, value | 0);
}

/** Appends a load or a store of an aligned word, at `offset` bytes past the address on the stack. */
export function pushAccess(bytes: number[], access: typeof Op.i32Load | typeof Op.i32Store, offset: number): void {
  bytes.push(access, 2);
  pushUnsigned(bytes, offset);
}

export function pushCall(bytes: number[], index: number): void {
  bytes.push(Op.call);
  pushUnsigned(bytes, index);
}

export interface ModuleParts {
  /** How many functions it imports, as `host[0]` and on. Each takes an i32 and gives one, and they have the first indices. */
  readonly imports: number;
  /** The locals and the code of each of its own functions, which take nothing and give an i32. */
  readonly functions: readonly (readonly number[])[];
  /** Function indices, by name. */
  readonly exports: Readonly<Record<string, number>>;
}

type Bytes = readonly number[] | Uint8Array;

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

function joined(parts: readonly Bytes[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

const sized = (bytes: Bytes): Bytes => joined([unsigned(bytes.length), bytes]);
const name = (text: string): Bytes => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const section = (id: number, entries: readonly Bytes[]): Bytes =>
  joined([[id], sized(joined([unsigned(entries.length), ...entries]))]);

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;

/** A module whose memory is the import `host.memory`. */
export function encodeModule({ imports, functions, exports }: ModuleParts): Uint8Array {
  const [importedType, ownType] = [0, 1];
  const fromHost = (field: string, description: Bytes): Bytes => joined([name("host"), name(field), description]);
  return joined([
    HEADER,
    section(Section.type, [
      [FUNCTION_TYPE, 1, Type.i32, 1, Type.i32],
      [FUNCTION_TYPE, 0, 1, Type.i32],
    ]),
    section(Section.import, [
      fromHost("memory", [Kind.memory, 0, 0]),
      ...Array.from({ length: imports }, (_, index) => fromHost(String(index), [Kind.function, importedType])),
    ]),
    section(
      Section.function,
      functions.map(() => [ownType]),
    ),
    section(
      Section.export,
      Object.entries(exports).map(([field, index]) => joined([name(field), [Kind.function], unsigned(index)])),
    ),
    section(Section.code, functions.map(sized)),
  ]);
}
