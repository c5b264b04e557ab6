import { expect, test } from "vitest";
import { Random } from "../../random-programs/random.js";
import { javaScriptEngine } from "./javascript.js";
import { translate } from "./translate.js";
import { webAssemblyEngine } from "./webassembly.js";

const EDGES = [0, 1, 2, 31, 32, 63, 64, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const LAYOUT = new Map([["v", { offset: 0, isSigned: false }]]);

/** Operators follow each other without brackets, so that precedence counts. */
function number(random, depth) {
  const operand = () =>
    random.oneOf(
      [4, () => `v[${random.between(0, EDGES.length - 1)}]`],
      [2, () => String(random.pick([...EDGES, 2 ** 40 + 5]))],
      [1, () => `(-${random.pick(EDGES)})`],
      [depth > 0 && 1, () => `~${operand()}`],
      [depth > 0 && 1, () => `(v[0],${number(random, depth - 1)})`],
      [depth > 0 && 1, () => `(v[${random.between(0, EDGES.length - 1)}]*1000)`],
      [depth > 0 && 1, () => `memories[0][(${number(random, depth - 1)})&3]`],
      [depth > 0 && 1, () => `Math.imul(${number(random, depth - 1)},${number(random, depth - 1)})`],
      [depth > 0 && 4, () => `(${condition(random, depth - 1)}?${number(random, depth - 1)}:${number(random, 0)})`],
    );
  const operators = ["+", "-", "&", "|", "^", "<<", ">>", ">>>"];
  return operand() + random.several(0, 2, () => random.pick(operators) + operand()).join("");
}

function condition(random, depth) {
  const side = () => `(${number(random, depth)})`;
  const term = () =>
    random.oneOf(
      [1, side],
      [1, () => `!${side()}`],
      [3, () => side() + random.pick(["===", "==", "!==", "!=", "<", ">", "<=", ">="]) + side()],
    );
  return `(${term()}${random.several(0, 2, () => random.pick(["&&", "||"]) + term()).join("")})`;
}

function memoryFor(count) {
  return {
    v: Uint32Array.from(EDGES),
    w: [],
    nv: new Uint32Array(count),
    nw: [],
    d: new Int32Array(Math.ceil(count / 30)).fill(-1),
    e: new Int32Array(0),
    open: new Int32Array(count).fill(0x0f0f),
    again: new Int32Array(1),
    tables: [],
    memories: [Uint32Array.of(7, 2 ** 32 - 2, 0, 2 ** 31)],
    models: [],
    suspects: [],
  };
}

test("random statements do the same in WebAssembly as in JavaScript", () => {
  const random = new Random(1);
  const updates = Array.from({ length: 1500 }, (_, id) =>
    random.oneOf(
      [
        3,
        () =>
          `x = ${number(random, 2)}; nv[${id}] = x; if (x < 0) open[${id}] = 1; else if (x !== nv[${id}]) open[${id}] = 2;`,
      ],
      [
        1,
        () =>
          `n = 0; if (${condition(random, 1)}) { n++; } if (${condition(random, 1)}) n++; if (n > 1) suspects.push(${id});`,
      ],
      [1, () => `open[${id}] ${random.pick(["|=", "&="])} ${number(random, 1)};`],
      [1, () => `memories[0][(${number(random, 0)})&3]=${number(random, 1)};`],
    ),
  );
  const layout = new Map(["v", "nv", "open", "memories[0]"].map((name) => [name, LAYOUT.get("v")]));
  expect(updates.filter((each) => !translate(each, layout, []))).toEqual([]);
  const expected = memoryFor(updates.length);
  javaScriptEngine({ updates, edges: [] }, expected).update();
  const [engine, found] = webAssemblyEngine({ updates, edges: [] }, memoryFor(updates.length));
  engine.update();
  expect(updates.filter((_, id) => found.nv[id] !== expected.nv[id] || found.open[id] !== expected.open[id])).toEqual(
    [],
  );
  expect([found.memories, found.suspects]).toEqual([expected.memories, expected.suspects]);
});

test.each([
  "x = 1n;",
  "x = w[1];",
  "x = v[1]/2;",
  "x = v[1]**2;",
  "x = 1.5;",
  "x = 9007199254740993;",
  "x = v[1]&&v[2];",
  "x = (v[1]<v[2])+1;",
  "x = Number(BigInt(v[1]));",
  "x = memories[0][1];",
  "v[x] |= 1;",
  "wake(tables[0]);",
  "x = 1; if (x) {",
  `x = ${"(".repeat(20_000)}1;`,
])("a statement that it does not know is left to JavaScript (%#)", (statement) => {
  const bytes = [1, 2];
  expect([translate(statement, LAYOUT, bytes), bytes]).toEqual([false, [1, 2]]);
});
