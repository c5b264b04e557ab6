import { visibleLines } from "./diff/visible-text.js";

/** XML cannot hold most control characters even as references, so they are spelt out. */
export function escapeXml(text: string): string {
  return visibleLines(text)
    .replace(/[\ufffe\uffff]/g, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`)
    .replace(/[&<>"\t]/g, (character) => `&#${character.charCodeAt(0)};`);
}
