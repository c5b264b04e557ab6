/** Draws stacks as one SVG file that needs nothing else. */
import { memoized } from "../../../../compiler/ir/collections.js";
import { escapeXml } from "../../../terminal/escape-xml.js";
import { makeInteractive } from "./flame-script.js";
import type { Stacks } from "./stacks.js";

const ROW = 20;
const HEADER = 64;

const STYLE = `
  text, input { font: 12px ui-monospace, Menlo, Consolas, monospace; fill: #1f2328; }
  .title { font-size: 16px; font-weight: bold; }
  .hint { fill: #59636e; }
  .frame { cursor: pointer; }
  .frame rect { stroke: white; }
  .frame:hover rect { stroke: #1f2328; }
  .instance rect { fill: #f2a65a; }
  .group rect { fill: #f7d070; }
  .primitive rect { fill: #b9dc9c; }
  .control rect { fill: #b4c7e4; }
  .match rect { fill: #e78fe3; }
  .outer { opacity: 0.5; }
  .hidden { display: none; }
  input { box-sizing: border-box; width: 100%; height: 100%; }`;

interface Box {
  readonly name: string;
  readonly children: Map<string, Box>;
  count: number;
}

function treeOf(stacks: Stacks): Box {
  const top: Box = { name: "", children: new Map(), count: 0 };
  for (const [stack, count] of stacks) {
    let box = top;
    for (const name of stack.split(";")) {
      box = memoized(box.children, name, () => ({ name, children: new Map(), count: 0 }));
      box.count += count;
    }
    top.count += count;
  }
  return top;
}

function kindOf(name: string, depth: number): string {
  const [frame] = name.split(" {");
  if (frame.endsWith("(ctrl)")) return "control";
  if (frame.includes("(primitive)")) return "primitive";
  return depth === 0 || frame.endsWith("]") ? "instance" : "group";
}

/** `cycle` is the count that stands for one cycle. */
export function flameGraph(stacks: Stacks, title: string, cycle: number): string {
  const top = treeOf(stacks);
  const placed: { box: Box; start: number; depth: number }[] = [];
  const pending = [{ box: top, start: 0, depth: -1 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.box !== top) placed.push(next);
    const children = [...next.box.children.values()];
    let start = children.reduce((end, { count }) => end + count, next.start);
    for (const box of children.reverse()) {
      start -= box.count;
      pending.push({ box, start, depth: next.depth + 1 });
    }
  }
  const rows = placed.reduce((most, { depth }) => Math.max(most, depth + 1), 0);
  const height = HEADER + ROW * rows + 10;
  const percent = (count: number, digits: number): string => `${Number(((100 * count) / top.count).toFixed(digits))}%`;
  // Each box is an SVG of its own, which cuts its text to fit at any zoom.
  const boxes = placed.map(({ box, start, depth }) => {
    const name = escapeXml(box.name);
    const place = `x="${percent(start, 4)}" y="${ROW * (rows - 1 - depth)}" width="${percent(box.count, 4)}" height="${ROW}"`;
    const data = `data-name="${name}" data-start="${start}" data-end="${start + box.count}" data-depth="${depth}"`;
    const tip = `${name} (${(box.count / cycle).toLocaleString("en-US")} cycles, ${percent(box.count, 2)})`;
    return `<svg class="frame ${kindOf(box.name, depth)}" ${place} ${data}><title>${tip}</title><rect width="100%" height="${ROW}"/><text x="4" y="14">${name}</text></svg>`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="100%" height="${height}">
<style>${STYLE}
</style>
<rect width="100%" height="100%" fill="white"/>
<text class="title" x="1%" y="24">${escapeXml(title)}</text>
<text class="hint" x="1%" y="46">Click to zoom. Press / to search, and Escape to start over.</text>
<foreignObject x="79%" y="8" width="20%" height="22"><input xmlns="http://www.w3.org/1999/xhtml" id="search" placeholder="Search"/></foreignObject>
<text id="status" x="99%" y="46" text-anchor="end"/>
<svg x="1%" y="${HEADER}" width="98%">
${boxes.join("\n")}
</svg>
<script>${escapeXml(`(${makeInteractive})(document);`)}</script>
</svg>
`;
}
