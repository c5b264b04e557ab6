/** Decides which of a program's primitives are the library's, and so get their entry in the table. */
import { Attribute } from "../ir/attribute-table.js";
import { withAttribute } from "../ir/attributes.js";
import { digest } from "../ir/names.js";
import { INLINE_BODIES, LIBRARY, type LibraryEntry } from "../ir/primitive-table.js";
import type { Primitive } from "../ir/program.js";

/** What only the loader knows. */
export interface LibraryFiles {
  /** The bundled definition. */
  original(entry: LibraryEntry): Primitive | undefined;
  /** Whether the primitive was read from the entry's file, in the bundled library or under a `-l` folder. */
  isDeclaredIn(primitive: Primitive, entry: LibraryEntry): boolean;
  /** Whether it was read from a file anywhere whose path ends as the entry's does. */
  isInCopyOf(primitive: Primitive, entry: LibraryEntry): boolean;
  /** Whether the file at `path` has the same text as the entry's Verilog in one of those folders. */
  isVerilogOf(path: string, entry: LibraryEntry): boolean;
}

/** The value of the attribute `library` on a primitive from a copy of the library whose Verilog may differ. */
const COPY = 2;

/** Where a library may keep the entry's Verilog. Calyx's own has it beside the declaration in every case. */
export function verilogFilesOf({ file, verilogFile }: LibraryEntry): string[] {
  return [file.replace(/futil$/, "sv"), ...(verilogFile ? [verilogFile] : [])];
}

/** The parameters, the ports and the timing. Hints such as `@data` differ between releases of the library. */
function signatureOf({ isComb, latency, parameters, ports }: Primitive): string {
  const described = [...ports.values()].map(({ name, direction, width, attributes }) =>
    [
      name,
      direction,
      width,
      ...[Attribute.go, Attribute.done, Attribute.interval].map((each) => attributes.get(each)),
    ].join(),
  );
  return JSON.stringify([isComb, latency, parameters, described.sort()]);
}

/** What a printed program shows of a primitive's origin: the name of its Verilog file, or its Verilog. */
function looksLike({ verilog }: Primitive, entry: LibraryEntry): boolean {
  if (verilog.kind === "extern")
    return verilogFilesOf(entry).some((file) => verilog.path.replaceAll("\\", "/").endsWith(`/${file}`));
  const known = INLINE_BODIES.get(entry.name);
  const body = verilog.body.replace(/\/\/.*|\s/g, "");
  return known !== undefined && (known === body || known === digest(body));
}

function comesFromLibrary(primitive: Primitive, entry: LibraryEntry, files: LibraryFiles): boolean {
  if (files.isDeclaredIn(primitive, entry)) return true;
  if (!looksLike(primitive, entry)) return false;
  const { verilog, span } = primitive;
  if (verilog.kind === "inline") return true;
  // A compiler prints the whole path of the library that it used, which may not be the one in use now.
  const isPrinted = span?.file.text.includes(`extern "${verilog.path}"`) === true;
  return isPrinted || files.isVerilogOf(verilog.path, entry);
}

/** `primitive` with its entry, if it is the library's. */
export function recognise(primitive: Primitive, files: LibraryFiles): Primitive {
  const mark = primitive.attributes.get(Attribute.library);
  // A copy that a pass made, because the program had taken the name, has a number behind it.
  const entry = LIBRARY.get(primitive.name) ?? (mark ? LIBRARY.get(primitive.name.replace(/_\d+$/, "")) : undefined);
  if (!entry || mark === 0) return primitive;
  const original = files.original(entry);
  if (!original || (original !== primitive && signatureOf(original) !== signatureOf(primitive))) return primitive;
  if (mark === COPY) return { ...primitive, copyOf: entry };
  if (mark || original === primitive) return { ...primitive, entry };
  const isAlike = looksLike(primitive, entry);
  if (comesFromLibrary(primitive, entry, files))
    return { ...(isAlike ? primitive : withAttribute(primitive, Attribute.library)), entry };
  if (!isAlike && !files.isInCopyOf(primitive, entry)) return primitive;
  return { ...withAttribute(primitive, Attribute.library, COPY), copyOf: entry };
}
