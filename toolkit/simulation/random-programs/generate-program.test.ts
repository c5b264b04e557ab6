import { expect, test } from "vitest";
import { OWN_MODELS } from "../../../suites/support/fuzz/own-models.js";
import { surround } from "../../../suites/support/fuzz/surround.js";
import { packageRoot } from "../../host/files/package-root.js";
import { BUILT_IN, compile, planSteps, runSteps } from "../../host/index.js";
import { differingWords } from "../data-format/compare-memories.js";
import { unsignedFormat } from "../data-format/number-format.js";
import { interpreter } from "../simulators/interpreter.js";
import { generateProgram } from "./generate-program.js";
import { CONSTRUCTS } from "./generator/constructs.js";

const cwd = packageRoot();
const programs = Array.from({ length: 200 }, (_, seed) => generateProgram(seed, { ownPrimitives: true }));
const load = (text) => compile({ name: "random.futil", text }, [], { cwd, primitives: OWN_MODELS });

test("a seed always gives the same program, and no two give the same", () => {
  expect(generateProgram(7, { ownPrimitives: true })).toEqual(programs[7]);
  expect(new Set(programs.map(({ text }) => text)).size).toBe(programs.length);
});

test("the options set the size and the number of components", () => {
  const [small, large] = [1, 60].map((size) => generateProgram(3, { size, callees: 0 }).text);
  expect(large.length).toBeGreaterThan(5 * small.length);
  expect(generateProgram(3, { callees: 5 }).text.match(/\bcomponent f\d\(/g)).toHaveLength(5);
});

test("a program defines no primitive unless it is allowed to", () => {
  for (let seed = 0; seed < 40; seed++) expect(generateProgram(seed).text).not.toMatch(/primitive /);
});

test("every construct occurs", () => {
  const missing = new Set(CONSTRUCTS);
  for (let seed = 0; seed < 500 && missing.size > 0; seed++)
    for (const name of (programs[seed] ?? generateProgram(seed)).constructs) missing.delete(name);
  expect([...missing]).toEqual([]);
});

test.each([
  ["@sync", /@sync(\(\d+\))? ?;/],
  ["@bound", /@bound(\(\d\))? .*while/],
  ["@fast", /@fast seq/],
  ["@new_fsm", /@new_fsm \w/],
  ["@inline", /@inline \w+ = (f|keeper|sender|receiver)\d/],
  ["@protected", /@protected .*=/],
  ["static invoke", /static(<\d+>)? invoke /],
  ["interval component", /@interval(\(\d+\))? (@go )?go/],
  ["group started by a group", /\[go\] = /],
  ["entry point that talks", /component main\(.*farewell/],
  ["part moved into a component", /component part\(/],
  ["port routed through a ref", /ref \w+ = std_wire/],
  ["ref forwarded", /\[.*= (lent|unit|mem)\d+/],
])("a program that claims %s has it in its text", (name, pattern) => {
  const claiming = programs.filter(({ constructs }) => constructs.has(name));
  expect(claiming.length).toBeGreaterThan(0);
  for (const { text, surroundings = "" } of claiming) expect(text + surroundings).toMatch(pattern);
});

const run = async (program, data) => (await interpreter().run({ program }, { env: {}, data })).memories;
const closed = ({ text, surroundings }) => (surroundings ? surround(load(text), load(surroundings)) : load(text));

test("rewrites change a program's text and not its results", async () => {
  for (let seed = 0; seed < 25; seed++) {
    const [plain, derived] = [0, 5].map((rewrites) => generateProgram(seed, { size: 3, rewrites }));
    expect(derived.text).toMatch(/component part|detour|group link/);
    expect(await run(closed(derived), plain.data), `seed ${seed}`).toEqual(await run(closed(plain), plain.data));
  }
});

test("the surroundings notice when an entry point shows two words in the other order", async () => {
  const entry = (order) => `import "primitives/core.futil"; import "primitives/memories/comb.futil";
    component main() -> (a: 8) {
      cells { @external m = comb_mem_d1(8, 1, 1); r = std_reg(8); ref b = std_reg(8); }
      wires { a = r.out; static<2> group idle {} }
      control { seq { ${order.join(" ")} idle; } }
    }`;
  const around = load(`import "primitives/core.futil"; import "primitives/memories/comb.futil";
    component main() -> () {
      cells { m = comb_mem_d1(8, 1, 1); a = std_wire(8); b = std_reg(8); }
      wires { m.addr0 = 1'd0; m.write_data = a.out; m.write_en = b.out == 8'd0 ? 1'd1; }
      control {}
    }`);
  const steps = ["invoke r(in = 8'd7)();", "invoke b(in = 8'd1)();"];
  const data = new Map([["m", { format: unsignedFormat(8), sizes: [1], words: [9n] }]]);
  for (const passes of [["none"], ["no-opt"]]) {
    const seen = async (order) => {
      const program = runSteps(load(entry(order)), planSteps(BUILT_IN, { passes }), { cwd });
      return (await run(surround(program, around), data)).get("m").words;
    };
    expect([await seen(steps), await seen(steps.toReversed())]).toEqual([[7n], [0n]]);
  }
});

test("most entry points that talk give other results when something is around them", async () => {
  const open = programs.filter(({ surroundings }) => surroundings).slice(0, 20);
  let noticed = 0;
  for (const each of open)
    if (differingWords(await run(load(each.text), each.data), await run(closed(each), each.data)).length > 0) noticed++;
  expect(noticed).toBeGreaterThan(15);
});

test("the main optimisations each change many programs", () => {
  const steps = planSteps(BUILT_IN, { passes: ["validate", "pre-opt"] });
  const changed = programs.slice(0, 40).map(({ text }) => {
    const names = new Set();
    runSteps(load(text), steps, {
      cwd,
      afterPass: ({ step, before, after }) => after === before || names.add(step.pass.name),
    });
    return names;
  });
  for (const pass of ["inline", "comb-prop", "group2seq", "static-promotion", "cell-share", "dead-cell-removal"])
    expect(changed.filter((names) => names.has(pass)).length, pass).toBeGreaterThanOrEqual(8);
});

test("the results depend on most of what the entry point computes", async () => {
  let [tried, noticed] = [0, 0];
  for (const { text, data, surroundings } of Array.from({ length: 120 }, (_, seed) =>
    generateProgram(seed, { rewrites: 0 }),
  )) {
    const adders = [...text.matchAll(/std_add\b/g)].filter(({ index }) => index > text.indexOf("component main"));
    // A loop's counter would never reach its bound.
    if (adders.length === 0 || text.includes("while") || text.includes("spin")) continue;
    const expected = await run(closed({ text, surroundings }), data);
    for (const { index } of adders) {
      tried++;
      const mutant = `${text.slice(0, index)}std_sub${text.slice(index + "std_add".length)}`;
      if (differingWords(expected, await run(closed({ text: mutant, surroundings }), data)).length > 0) noticed++;
    }
  }
  expect(tried).toBeGreaterThan(30);
  expect(noticed / tried).toBeGreaterThan(0.6);
});
