/** How to read a word's bits as a number. The type names are those of the JSON files. */
export interface NumberFormat {
  readonly type: "bitnum" | "fixed_point" | "ieee754_float";
  readonly width: number;
  readonly isSigned: boolean;
  /** 0 unless the type is `fixed_point`. */
  readonly fractionBits: number;
}

export function unsignedFormat(width: number): NumberFormat {
  return { type: "bitnum", width, isSigned: false, fractionBits: 0 };
}

export function isFloatWidth(width: number): width is 32 | 64 {
  return width === 32 || width === 64;
}

/** The extremes of a bitnum or fixed-point format, in units of its lowest bit. */
export function limitsOf({ width, isSigned }: NumberFormat): { readonly least: bigint; readonly most: bigint } {
  const bound = 1n << BigInt(isSigned ? width - 1 : width);
  return { least: isSigned ? -bound : 0n, most: bound - 1n };
}

export function describeFormat({ type, width, isSigned, fractionBits }: NumberFormat): string {
  if (type === "ieee754_float") return `a float of ${width} bits`;
  const fraction = type === "fixed_point" ? `, ${fractionBits} of them fraction` : "";
  return `${width} ${isSigned ? "signed" : "unsigned"} ${width === 1 ? "bit" : "bits"}${fraction}`;
}
