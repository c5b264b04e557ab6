import { addIfNew } from "./collections.js";

const CALYX_KEYWORDS = `import extern component primitive cells wires control group comb static ref seq par if else while
  repeat with invoke`;

const VERILOG_2001_KEYWORDS = `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default
  defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask event
  for force forever fork function generate genvar highz0 highz1 if ifnone initial inout input integer join large
  localparam macromodule medium module nand negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos
  posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release
  repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify specparam strong0 strong1
  supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned vectored wait wand
  weak0 weak1 while wire wor xnor xor`;

/** What a cell may not be called. The back end escapes any other name that Verilog would trip on. */
export const RESERVED_CELL_NAMES: ReadonlySet<string> = new Set(
  `${CALYX_KEYWORDS} ${VERILOG_2001_KEYWORDS}`.split(/\s+/),
);

/** Hands out names that are not taken: `base`, then `base0`, `base1` and so on. */
export class FreshNames {
  private readonly used: Set<string>;
  private readonly nextSuffix = new Map<string, number>();

  constructor(
    private readonly isTaken: (name: string) => boolean,
    alsoTaken?: Iterable<string>,
  ) {
    this.used = new Set(alsoTaken);
  }

  private claim(name: string): boolean {
    return !this.isTaken(name) && addIfNew(this.used, name);
  }

  take(base: string): string {
    let suffix = this.nextSuffix.get(base);
    if (suffix === undefined && this.claim(base)) return base;
    suffix ??= 0;
    let name = `${base}${suffix++}`;
    while (!this.claim(name)) name = `${base}${suffix++}`;
    this.nextSuffix.set(base, suffix);
    return name;
  }
}

/** 64-bit FNV-1a, which names a text that is too long to spell out. */
export function digest(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const character of text) hash = BigInt.asUintN(64, (hash ^ BigInt(character.charCodeAt(0))) * 0x100000001b3n);
  return hash.toString(16);
}
