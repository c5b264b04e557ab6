/** What `fsm` blocks ask of the tools around the passes, and of code that was written before them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shrink } from "../toolkit/commands/flag-compare/reduce/shrink.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import * as calyx from "../toolkit/host/index.js";
import { interpret } from "../toolkit/simulation/interpreter/interpret.js";

const cwd = packageRoot();
const text = readFileSync(join(cwd, "suites/timing/fsm-rules.futil"), "utf8");
const load = (source) => calyx.compile({ name: "machine.futil", text: source }, [], { cwd });
const resultOf = async (program) => (await interpret(program, { cycleLimit: 50 })).memories.get("out")?.words[0];

function runPlugin(component) {
  const plugin = { passes: [calyx.definePass({ name: "mine", role: "optimize", summary: "", component })] };
  const steps = calyx.planSteps(calyx.withPlugin(calyx.BUILT_IN, plugin), { passes: ["mine"] });
  return calyx.runSteps(load(text), steps, { cwd, verifyEach: true });
}

test("a pass that looks only at groups and continuous assignments sees what a machine uses", () => {
  const program = runPlugin(({ name, ports, attributes, cells, groups, continuous, control, span }) => {
    const read = new Set(["out"]);
    for (const each of [...continuous, ...[...groups.values()].flatMap(({ assignments }) => assignments)])
      calyx.forEachRead(each, ({ parent }) => read.add(parent));
    const kept = new Map([...cells].filter(([cell]) => read.has(cell)));
    const signature = { kind: "component", name, ports, attributes, isComb: false, isImported: false, span };
    return { ...signature, cells: kept, groups, continuous, control };
  });
  expect(calyx.printProgram(program)).toBe(calyx.printProgram(load(text)));
});

test("a machine is a block again after a pass has read its states in another way", async () => {
  const program = runPlugin((component) => {
    const draft = new calyx.Draft(component);
    const continuous = component.continuous.map((each) =>
      calyx.withGuard(each, calyx.not(draft.nameGuard("unless", calyx.not(each.guard)))),
    );
    return draft.finish({ continuous });
  });
  expect(calyx.printProgram(program)).toMatch(/fsm walk \{\s+0 : \{\s+walk_s0_out.in = 1'd1;/);
  expect(await resultOf(program)).toBe(1012n);
});

test("a plugin's back end is given each machine as a cell", async () => {
  const emit = ({ components }) => [...components.get("main").cells.values()].map((cell) => cell.prototype).join();
  const { backends } = calyx.withPlugin(calyx.BUILT_IN, { backends: [{ name: "types", summary: "", emit }] });
  expect(await backends.at(-1).emit(load(text), {})).toContain("walk_main_def");
});

test("the reducer cuts the states and rules that do not matter", async () => {
  let smallest = load(text);
  await shrink({ program: load(text), data: new Map() }, async (candidate, data) => {
    try {
      const program = load(candidate);
      if (!((await resultOf(program)) >= 1000n) || !candidate.includes("fsm walk")) return undefined;
      smallest = program;
      return { program, data };
    } catch {
      return undefined;
    }
  });
  const { states } = calyx.entryOf(smallest).fsms.get("walk");
  expect(states.length).toBeLessThanOrEqual(2);
  expect(states.map(({ next }) => typeof next)).not.toContain("object");
});
