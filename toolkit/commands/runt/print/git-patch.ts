/** A change to one file, in the form that `git apply` takes. */
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { diffTexts, type Hunk } from "../../../terminal/diff/diff-texts.js";

const SIGNS = { same: " ", removed: "-", added: "+" } as const;
const BASE_85 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const BYTES_IN_A_ROW = 52;
/** Aligning lines takes many times their size in memory. */
const MOST_TEXT_BYTES = 2 ** 22;

/** Whether a log would show the bytes unchanged, as it would not a carriage return or a colour. */
function isPlainText(bytes: Buffer): boolean {
  return bytes.length <= MOST_TEXT_BYTES && isUtf8(bytes) && !/(?![\t\n])\p{Cc}/u.test(bytes.toString());
}

function quotePath(path: string): string {
  if (/^[\w./+,=@-]+$/.test(path)) return path;
  const inOctal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${Buffer.from(path)
    .toString("latin1")
    .replace(/[^ -~]|["\\]/g, inOctal)}"`;
}

function hunkText(hunk: Hunk): string {
  const range = (side: "oldNumber" | "newNumber"): string => {
    const numbers = hunk.flatMap((line) => line[side] ?? []);
    return `${numbers[0] ?? 0},${numbers.length}`;
  };
  const rows = hunk.map(
    ({ kind, text, lacksNewline }) => `${SIGNS[kind]}${text}\n${lacksNewline ? "\\ No newline at end of file\n" : ""}`,
  );
  return `@@ -${range("oldNumber")} +${range("newNumber")} @@\n${rows.join("")}`;
}

function blobName(bytes: Buffer | undefined): string {
  return bytes ? createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex") : "0".repeat(40);
}

/** A letter for the row's length, then five digits for each four bytes. */
function binaryRow(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let row = BASE_85[9 + bytes.length];
  for (let offset = 0; offset < padded.length; offset += 4)
    for (let power = 4; power >= 0; power--) row += BASE_85[Math.floor(padded.readUInt32BE(offset) / 85 ** power) % 85];
  return `${row}\n`;
}

function binaryText(before: Buffer | undefined, after: Buffer): string {
  const packed = deflateSync(after);
  let rows = "";
  for (let start = 0; start < packed.length; start += BYTES_IN_A_ROW)
    rows += binaryRow(packed.subarray(start, start + BYTES_IN_A_ROW));
  return `index ${blobName(before)}..${blobName(after)}\nGIT binary patch\nliteral ${after.length}\n${rows}\n`;
}

/** With no `before`, the file is new. */
export function gitPatch(path: string, before: Buffer | undefined, after: Buffer): string {
  const [oldName, newName] = [quotePath(`a/${path}`), quotePath(`b/${path}`)];
  const header = `diff --git ${oldName} ${newName}\n${before ? "" : "new file mode 100644\n"}`;
  if (!isPlainText(after) || (before && !isPlainText(before))) return header + binaryText(before, after);
  const hunks = diffTexts(before?.toString() ?? "", after.toString());
  if (hunks.length === 0) return header;
  return `${header}--- ${before ? oldName : "/dev/null"}\n+++ ${newName}\n${hunks.map(hunkText).join("")}`;
}
