import type { Diagnostic, Span } from "./diagnostic.js";
import { positionOf } from "./position.js";
import type { Remark } from "./remark.js";

const MOST_SHOWN = 50;
const WIDEST_EXCERPT = 160;
const COLORS = {
  error: "1;31",
  warning: "1;33",
  frame: "1;34",
  message: "1",
  applied: "1;32",
  missed: "1;35",
} as const;

type Paint = (role: keyof typeof COLORS, text: string) => string;

/** Keeps source text from acting on the terminal that shows it. */
function visible(text: string): string {
  return text.replaceAll("\t", "    ").replace(/[^\P{Cc}\n]/gu, "\ufffd");
}

function excerpt(span: Span, gutter: number, role: "error" | "warning" | "frame", paint: Paint): string[] {
  const { line, column } = positionOf(span);
  const { text } = span.file;
  const lead = Math.min(column - 1, WIDEST_EXCERPT / 2);
  const before = visible((lead < column - 1 ? "..." : "") + text.slice(span.start - lead, span.start));
  const rest = text.slice(span.start, span.start + WIDEST_EXCERPT).split(/[\r\n]/)[0];
  const marked = visible(rest.slice(0, span.end - span.start)).length;
  const margin = " ".repeat(gutter);
  return [
    `${margin}${paint("frame", "-->")} ${visible(span.file.name)}:${line}:${column}`,
    `${margin} ${paint("frame", "|")}`,
    `${paint("frame", `${String(line).padStart(gutter)} |`)} ${before}${visible(rest)}`.trimEnd(),
    `${margin} ${paint("frame", "|")} ${" ".repeat(before.length)}${paint(role, "^".repeat(Math.max(1, marked)))}`,
  ];
}

function render(diagnostic: Diagnostic, paint: Paint): string {
  const { severity, span, related = [], help } = diagnostic;
  const spans = [span, ...related.map((note) => note.span)].filter((each) => each !== undefined);
  const gutter = 1 + Math.max(1, ...spans.map((each) => String(positionOf(each).line).length));
  const lines = [`${paint(severity, severity)}: ${paint("message", visible(diagnostic.message))}`];
  if (span) lines.push(...excerpt(span, gutter, severity, paint));
  for (const note of related) {
    lines.push(`${paint("frame", "note")}: ${visible(note.message)}`);
    if (note.span) lines.push(...excerpt(note.span, gutter, "frame", paint));
  }
  if (help) lines.push(`${" ".repeat(gutter)} ${paint("frame", "=")} help: ${visible(help)}`);
  return `${lines.join("\n")}\n`;
}

function painter(color: boolean): Paint {
  return (role, text) => (color ? `\x1b[${COLORS[role]}m${text}\x1b[0m` : text);
}

/** One line for each remark, in the form that editors can jump from: the place, the kind, the message and the pass. */
export function renderRemarks(remarks: readonly Remark[], color = false): string {
  const paint = painter(color);
  const lines = remarks.map(({ kind, pass, message, span }) => {
    const position = span && positionOf(span);
    const place = position ? `${visible(span.file.name)}:${position.line}:${position.column}: ` : "";
    return `${place}${paint(kind, kind)}: ${visible(message).replaceAll("\n", " ")} [${pass}]\n`;
  });
  return lines.join("");
}

/** Diagnostics as a person reads them: the cause, the place, the source and the advice. */
export function renderDiagnostics(diagnostics: readonly Diagnostic[], color = false): string {
  const paint = painter(color);
  const shown = diagnostics.slice(0, MOST_SHOWN).map((diagnostic) => render(diagnostic, paint));
  if (diagnostics.length > MOST_SHOWN) shown.push(`... and ${diagnostics.length - MOST_SHOWN} more\n`);
  return shown.join("\n");
}
