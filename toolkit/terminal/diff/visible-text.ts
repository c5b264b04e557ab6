import { isUtf8 } from "node:buffer";

/** A byte that is not UTF-8 is carried as this plus its value: half a surrogate pair, which no valid text holds. */
const STRAY_BYTE_BASE = 0xdc00;
const SEQUENCE_OR_STRAY_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;
const UNPRINTABLE = /(?!\t)[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu;

/** Decodes UTF-8 so that different bytes always give different text, even where they are not valid. */
export function decodeLosslessly(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString("latin1")
    .replace(SEQUENCE_OR_STRAY_BYTE, (found) =>
      found.length > 1
        ? Buffer.from(found, "latin1").toString()
        : String.fromCharCode(STRAY_BYTE_BASE + found.charCodeAt(0)),
    );
}

/** Undoes `decodeLosslessly`. */
export function encodeLosslessly(text: string): Buffer {
  const parts = text.split(/([\udc80-\udcff])/u);
  return Buffer.concat(
    parts.map((part, index) => (index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - STRAY_BYTE_BASE))),
  );
}

/** Spells out, as `\r`, `\x1b` or `\u{feff}`, whatever a terminal would obey or hide. Tabs stay. */
export function visibleText(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    if (character === "\n") return "\\n";
    if (character === "\r") return "\\r";
    const code = character.charCodeAt(0);
    const isByte = code < 0x80 || (code >= STRAY_BYTE_BASE + 0x80 && code <= STRAY_BYTE_BASE + 0xff);
    return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`;
  });
}

/** `visibleText` for text whose line breaks are meant. */
export function visibleLines(text: string): string {
  return text.split("\n").map(visibleText).join("\n");
}
