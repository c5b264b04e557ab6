import type { PseudoTerminal } from "./pseudo-terminal.js";

const [CELL_WIDTH, CELL_HEIGHT, MARGIN] = [8.4, 17, 8];
const [PAPER, INK] = ["#1b1d23", "#d7dae0"];
const BASIC =
  "000 e06c75 7ec16e e5c07b 61afef c678dd 56b6c2 d7dae0 7f848e ff7b86 a5e075 f0d399 82c4ff e2a6f5 7fdbe6 fff".split(
    " ",
  );

function paletteColor(index: number): string {
  if (index < BASIC.length) return `#${BASIC[index]}`;
  const level = (step: number): number => [0, 95, 135, 175, 215, 255][Math.floor((index - 16) / step) % 6];
  return `rgb(${level(36)},${level(6)},${level(1)})`;
}

/** One row, as runs of cells that look alike. */
function rowShapes(terminal: PseudoTerminal, row: number): string[] {
  const runs: { column: number; text: string; ink: string; paper: string; weight: string }[] = [];
  for (let column = 0; column < terminal.emulator.cols; column++) {
    const cell = terminal.emulator.buffer.active.getLine(row)?.getCell(column);
    if (!cell) continue;
    const colors = [
      cell.isFgDefault() ? INK : paletteColor(cell.getFgColor()),
      cell.isBgDefault() ? PAPER : paletteColor(cell.getBgColor()),
    ];
    const [ink, paper] = cell.isInverse() ? colors.reverse() : colors;
    const run = { column, text: cell.getChars() || " ", ink, paper, weight: cell.isBold() ? "bold" : "normal" };
    const last = runs.at(-1);
    if (last?.ink === ink && last.paper === paper && last.weight === run.weight) last.text += run.text;
    else runs.push(run);
  }
  const y = MARGIN + row * CELL_HEIGHT;
  return runs.flatMap(({ column, text, ink, paper, weight }) => {
    const at = (offset: number): string => (MARGIN + (column + offset) * CELL_WIDTH).toFixed(1);
    const box = `<rect x="${at(0)}" y="${y}" width="${(text.length * CELL_WIDTH + 0.4).toFixed(1)}" height="${CELL_HEIGHT}" fill="${paper}"/>`;
    const words = Array.from(text.matchAll(/\S+/g), ({ 0: word, index }) => {
      const escaped = word.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      return `<text x="${at(index)}" y="${y + 13}" fill="${ink}" font-weight="${weight}">${escaped}</text>`;
    });
    return paper === PAPER ? words : [box, ...words];
  });
}

/** The screen as an SVG picture. */
export function pictureOf(terminal: PseudoTerminal, title: string): string {
  const { cols, rows } = terminal.emulator;
  const shapes = Array.from({ length: rows }, (_, row) => rowShapes(terminal, row).join(""));
  const size = `width="${Math.ceil(cols * CELL_WIDTH) + 2 * MARGIN}" height="${rows * CELL_HEIGHT + 2 * MARGIN}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13.95">
<title>${title}</title>
<rect ${size} rx="6" fill="${PAPER}"/>\n${shapes.join("\n")}\n</svg>\n`;
}
